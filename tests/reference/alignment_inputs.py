"""Seeded proteins for the search's tests, and a short way to search them."""

import numpy as np

from symbet.core.progress import Reporter
from symbet.core.records import Hits, Proteome
from symbet.core.settings import Settings
from symbet.core.workers import Workers
from symbet.loader.search.run import search_pairs
from symbet.loader.search.scoring import AMINO_ACIDS, BACKGROUND


def protein(random, length):
    return "".join(random.choice(list(AMINO_ACIDS), length, p=BACKGROUND))


def mutated(random, sequence, rate, indels=0.02):
    """Replace this share of residues, and insert or delete at a few places."""
    letters = list(sequence)
    for position in np.flatnonzero(random.random(len(letters)) < rate):
        letters[position] = protein(random, 1)
    for position in np.flatnonzero(random.random(len(letters)) < indels)[::-1]:
        letters[position : position + random.integers(5)] = protein(random, random.integers(5))
    return "".join(letters)


def biases(proteins, index):
    return proteins.bias[proteins.starts[index] :][: proteins.lengths[index]].tolist()


def genomes(*sequence_lists):
    return [
        Proteome(f"g{g:03}", [f"{i:05}" for i in range(len(genes))], [""] * len(genes), genes)
        for g, genes in enumerate(sequence_lists)
    ]


def genome_of(proteomes):
    return np.repeat(np.arange(len(proteomes), dtype=np.int32), list(map(len, proteomes)))


def all_pairs(count):
    return np.array(np.triu_indices(count), np.int32).T


def search(proteomes, pairs=None, threads=1, **settings):
    """Return the hits of some pairs of genomes, by default of all, in the order of their genes."""
    pairs = all_pairs(len(proteomes)) if pairs is None else np.array(pairs, np.int32)
    parts = search_pairs(proteomes, pairs, Settings(**settings), Workers(threads), Reporter())
    hits = Hits.concatenate(part.hits for part in parts)
    return hits.take(np.lexsort((hits.b, hits.a)))


def gene_pairs(hits):
    return set(zip(hits.a.tolist(), hits.b.tolist(), strict=True))


def rows(hits):
    return sorted(zip(*(column.tolist() for column in hits.columns().values()), strict=True))
