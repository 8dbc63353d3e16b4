"""A protein's *form*: itself and the homologs that match it from end to end.

How widespread a form is tells a gene in its own right from the remains of one.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from symbet.algorithms.similarity import bit_score
from symbet.core.catalog import DistinctProteins
from symbet.core.records import Doubles, Flags, Graph, Hits, Ints, Longs

#: The share of both proteins that a hit from end to end covers.
END_TO_END = 0.8

#: A fragment has at least this share inside a protein that is at least this many times as long.
_INSIDE, _LONGER = 0.7, 1.25
#: Bits per residue at about 90% identity, and at about 40%.
_NEARLY_IDENTICAL, _SIMILAR = 1.7, 0.7

Bitsets = NDArray[np.uint64]


@dataclass(frozen=True)
class Forms:
    """What is known of each distinct protein before any is aligned again.

    Attributes:
        homologs: The hits from end to end, weighted by their bits.
        carriers: The genomes that have the protein itself, as a row of bits.
        genomes: How many genomes have its form.
        genes: How many genes have its form.
        best: Its best score with another protein.
    """

    lengths: Ints
    homologs: Graph
    carriers: Bitsets
    genomes: Longs
    genes: Longs
    best: Doubles

    def genomes_with(self, proteins: Ints) -> int:
        """Count the genomes that have any of some proteins."""
        return int(_count(np.bitwise_or.reduce(self.carriers[proteins], keepdims=True))[0])


def find_forms(proteins: DistinctProteins, genome_of: Ints, hits: Hits) -> Forms:
    hits = hits.take(hits.a != hits.b)
    bits, whole = bit_score(hits), is_end_to_end(hits)
    homologs = Graph.from_edges(len(proteins), hits.a[whole], hits.b[whole], bits[whole])
    carriers = np.zeros((len(proteins), genome_of.max(initial=0) // 64 + 1), np.uint64)
    own_bit = np.uint64(1) << (genome_of % 64).astype(np.uint64)
    np.bitwise_or.at(carriers, (proteins.of_gene, genome_of // 64), own_bit)
    genomes = np.column_stack([_over_form(np.bitwise_or, word, homologs) for word in carriers.T])
    genes = _over_form(np.add, proteins.genes.sizes, homologs)
    best = np.zeros(len(proteins))
    np.maximum.at(best, np.concatenate([hits.a, hits.b]), np.tile(bits, 2))
    return Forms(proteins.lengths, homologs, carriers, _count(genomes), genes, best)


def is_end_to_end(hits: Hits) -> Flags:
    return hits.coverage >= np.float32(END_TO_END)


def aligned_residues(hits: Hits, lengths: Ints) -> Doubles:
    """Estimate each hit's length. Its coverage is nearly always that of the longer protein."""
    return hits.coverage.astype(np.float64) * np.maximum(lengths[hits.a], lengths[hits.b])


def find_fragments(hits: Hits, forms: Forms) -> Flags:
    """Mark the proteins that are a piece of a broken gene, or begin at too late a start.

    Such a protein lies inside a longer one whose form more genomes have. Either no other genome has
    the short form and the long one is its best hit, or the two are nearly identical and the short
    form has not had the time to diverge.
    """
    lengths, aligned, bits = forms.lengths, aligned_residues(hits, forms.lengths), bit_score(hits)
    swap = lengths[hits.a] > lengths[hits.b]
    short, long = np.where(swap, hits.b, hits.a), np.where(swap, hits.a, hits.b)
    inside = (
        (aligned >= _INSIDE * lengths[short])
        & (lengths[long] >= _LONGER * lengths[short])
        & (forms.genomes[long] > forms.genomes[short])
    )
    alone = (forms.genomes[short] == 1) & (bits == forms.best[short]) & (bits >= _SIMILAR * aligned)
    recent = (bits >= _NEARLY_IDENTICAL * aligned) & ~_has_diverged(forms)[short]
    return np.bincount(short[inside & (alone | recent)], minlength=len(lengths)) > 0


def _has_diverged(forms: Forms) -> Flags:
    """Mark the proteins whose homologs are mostly not nearly identical to them."""
    graph, count = forms.homologs, len(forms.lengths)
    protein = graph.sources()
    shorter = np.minimum(forms.lengths[protein], forms.lengths[graph.neighbours])
    remote = np.asarray(graph.weights) < _NEARLY_IDENTICAL * shorter
    return 2 * np.bincount(protein[remote], minlength=count) > np.diff(graph.offsets)


def _over_form(combine: np.ufunc, values: NDArray[np.integer], homologs: Graph) -> Longs:
    """Combine each protein's value with those of its homologs."""
    result = values.copy()
    some = np.flatnonzero(np.diff(homologs.offsets))
    theirs = combine.reduceat(values[homologs.neighbours], homologs.offsets[some])
    result[some] = combine(result[some], theirs)
    return result.view(np.int64)


def _count(sets: NDArray[np.integer]) -> Longs:
    counts: Longs = np.unpackbits(sets.view(np.uint8), axis=1).sum(axis=1, dtype=np.int64)
    return counts
