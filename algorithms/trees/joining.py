"""Joining related families, since a tree can only split its own.

A family that lacks some genomes may be a fast branch of another, or the other's old root. So each
family is joined to the one that it is most alike among those whose genomes it mostly lacks, if
most of its proteins hit that family along much of their length. If the two are paralogs after all,
the tree parts them again.
"""

import numpy as np
from scipy.sparse import csr_array

from symbet.algorithms.components import component_labels
from symbet.core.catalog import DistinctProteins
from symbet.core.records import Doubles, Groups, Hits, Ints, Longs, pair_codes

#: The bits per residue that a family's proteins must score against the other family, on average.
LEAST_LIKENESS = 0.2
#: The share of the other family's genomes that must be new to it.
LEAST_NEW = 0.5
#: No join makes a family of more distinct proteins than this.
MOST_JOINED = 600
ROUNDS = 2


def join_families(
    families: Groups, proteins: DistinctProteins, genome_of: Ints, hits: Hits
) -> Groups:
    """Return the joined families of two genes or more, largest first, from the protein hits.

    Genes in no family count as families of their own. Equal proteins always end up together.
    """
    linked = families.renumber(proteins.of_gene)
    first = linked.members[linked.offsets[:-1][linked.owners()]]
    label = _components(len(proteins), first, linked.members)
    hits = hits.take(hits.a != hits.b)
    a, b = np.concatenate([hits.a, hits.b]), np.concatenate([hits.b, hits.a])
    bits = np.tile(np.maximum(hits.bits_ab, hits.bits_ba), 2).astype(np.float64)
    scores = bits / np.maximum(proteins.lengths[a], proteins.lengths[b])
    for _ in range(ROUNDS):
        across = label[a] != label[b]
        a, b, scores = a[across], b[across], scores[across]
        genomes = csr_array(
            (np.ones(len(genome_of), np.bool_), (label[proteins.of_gene], genome_of))
        )
        label = _joined(label, *_best_partners(label, genomes, a, b, scores))
    joined = Groups.from_labels(label[proteins.of_gene])
    return joined.take(np.flatnonzero(joined.sizes > 1))


def _components(count: int, a: Ints, b: Ints) -> Longs:
    links = Groups.from_pairs(count, a, b)
    return component_labels(links.offsets, links.members).astype(np.int64)


def _best_partners(
    label: Longs, genomes: "csr_array[np.bool_]", a: Ints, b: Ints, scores: Doubles
) -> tuple[Longs, Longs]:
    """Return the families that would join another, and that other, most alike first."""
    contests, contest = np.unique(pair_codes(a, label[b]), return_inverse=True)
    best = np.zeros(len(contests))
    np.maximum.at(best, contest, scores)
    pairs, pair = np.unique(
        pair_codes(label[contests >> 32], contests & 0xFFFFFFFF), return_inverse=True
    )
    own, other = pairs >> 32, pairs & 0xFFFFFFFF
    likeness = np.bincount(pair, best, len(pairs)) / np.bincount(label)[own]
    order = np.argsort(-likeness, kind="stable")[: np.count_nonzero(likeness >= LEAST_LIKENESS)]
    own, other = own[order], other[order]
    spread = np.diff(genomes.indptr)[other]
    new = spread - np.diff(genomes[own].multiply(genomes[other]).tocsr().indptr)
    own, other = own[new > LEAST_NEW * spread], other[new > LEAST_NEW * spread]
    first = np.sort(np.unique(own, return_index=True)[1])
    return own[first], other[first]


def _joined(label: Longs, own: Longs, other: Longs) -> Longs:
    sizes = np.bincount(label).tolist()
    leader = np.arange(len(sizes))
    for pair in zip(own.tolist(), other.tolist(), strict=True):
        a, b = sorted(_leader_of(leader, family) for family in pair)
        if a != b and sizes[a] + sizes[b] <= MOST_JOINED:
            leader[b], sizes[a] = a, sizes[a] + sizes[b]
    return _components(len(sizes), np.arange(len(sizes), dtype=np.int32), leader.astype(np.int32))[
        label
    ]


def _leader_of(leader: Longs, family: int) -> int:
    while leader[family] != family:
        family = int(leader[family])
    return family
