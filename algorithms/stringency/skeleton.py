"""From bundles to a small graph with the same COGs, without listing the pairs of genes.

Vertices with the same bundles are of one *kind*, and those of one kind and lineage are one *site*:
they have the same neighbours. A site is *plain* if no other site of its lineage has a kind that is
linked to its own. The plain sites of one kind are twins, and if that kind is linked to itself they
form a clique. Three vertices stand for such a clique, as three make a triangle.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from symbet.core.bundles import Bundles
from symbet.core.records import Graph, Groups, Ints, Longs, pair_codes

_TRIANGLE = 3


@dataclass(frozen=True)
class Skeleton:
    """A graph whose vertices are sets of twins, in the order of their first members.

    Attributes:
        twins: The vertices of the SymBet graph that each stands for.
        cliques: A largest clique among each one's twins.
    """

    graph: Graph
    lineage_of: Ints
    twins: Groups
    cliques: Groups


def skeleton_of(bundles: Bundles, lineage_of: Ints, vertex_of: Ints) -> Skeleton:
    """Reduce the SymBet graph of some genes, given each one's bundle, lineage and vertex."""
    vertices, first_gene, vertex = np.unique(vertex_of, return_index=True, return_inverse=True)
    kind, linked = _kinds(Groups.from_pairs(len(vertices), vertex, bundles.of_gene), bundles)
    site, leader = _numbered(pair_codes(kind, lineage_of[first_gene]))
    kind, lineage = kind[leader], lineage_of[first_gene[leader]]
    looped = linked.diagonal()[kind]
    rivals = _incidence(lineage, kind, lineage.max() + 1, linked.shape[0]) @ linked
    rivals.sort_indices()
    plain = rivals[lineage, kind] == looped
    copy = np.minimum(_rank(np.where(plain, kind, -1)), _TRIANGLE - 1) * looped
    stand_in, first = _numbered(np.where(plain, kind * _TRIANGLE + copy, -1 - np.arange(len(kind))))
    kinds = _incidence(np.arange(len(first)), kind[first], len(first), linked.shape[0])
    edges = (kinds @ linked @ kinds.T).tocoo()
    a, b = edges.row, edges.col
    apart = (a < b) & (lineage[first][a] != lineage[first][b])
    counts = looped.astype(np.bool_)
    counts[first] = True
    return Skeleton(
        Graph.from_edges(len(first), a[apart], b[apart]),
        lineage[first],
        Groups.from_pairs(len(first), stand_in[site], vertices),
        Groups.from_pairs(len(first), stand_in[counts], vertices[leader[counts]]),
    )


def _kinds(sets: Groups, bundles: Bundles) -> tuple[Longs, "csr_array[np.int32]"]:
    """Number the distinct sets of bundles, and mark with 1 the pairs that have a link."""
    count = len(bundles)
    codes = sets.members[sets.offsets[:-1]].astype(np.int64)
    mixed: dict[bytes, int] = {}
    for vertex in np.flatnonzero(sets.sizes > 1).tolist():
        codes[vertex] = mixed.setdefault(sets[vertex].tobytes(), count + len(mixed))
    kind, first = _numbered(codes)
    kinds = sets.take(first)
    holds = _incidence(kinds.owners(), kinds.members, len(kinds), count)
    links = _incidence(bundles.a, bundles.b, count, count)
    linked = holds @ (links + links.T) @ holds.T
    linked.data[:] = 1
    return kind, linked


def _incidence(
    rows: Ints | Longs, columns: Ints | Longs, height: int, width: int
) -> "csr_array[np.int32]":
    return csr_array((np.ones(len(rows), np.int32), (rows, columns)), (height, width))


def _numbered(codes: Longs) -> tuple[Longs, Longs]:
    """Number the distinct codes as they first appear, and return these first places too."""
    _, first, inverse = np.unique(codes, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return np.argsort(order)[inverse], first[order]


def _rank(codes: Longs) -> Longs:
    """Count the earlier entries that equal each."""
    order = np.argsort(codes, kind="stable")
    rank = np.empty(len(codes), np.int64)
    rank[order] = np.arange(len(codes)) - np.searchsorted(codes[order], codes[order])
    return rank
