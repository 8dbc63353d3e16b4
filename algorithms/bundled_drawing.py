"""The vertices and edges with which one COG's SymBet graph is drawn.

Hundreds of strains make a ball of edges in which nothing can be seen. Their in-paralog sets are
then drawn as one vertex wherever they have the same partners and the same groups.

>>> genes = np.arange(60, dtype=np.int32)
>>> clique = Bundles(np.zeros(60, np.int32), *np.zeros((2, 1), np.int32))
>>> drawn = drawn_graph(clique, genes, genes, [range(60)])
>>> drawn.bundled, drawn.edges
(True, [(0, 0)])
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from symbet.algorithms.bundling.merging import merge_bundles
from symbet.core.bundles import Bundles
from symbet.core.records import Ints

#: So many in-paralog sets are always drawn one by one.
FEW_SETS = 50


class DrawnGraph(NamedTuple):
    """Each gene's vertex, and the edges as sorted pairs.

    An edge says that any two in-paralog sets at its ends are joined, if their lineages differ.
    Only a ``bundled`` graph has several sets in a vertex, and so can have loops.
    """

    vertex_of: list[int]
    edges: list[tuple[int, int]]
    bundled: bool


def drawn_graph(
    bundles: Bundles, lineage_of: Ints, set_of: Ints, groups: Iterable[Sequence[int]]
) -> DrawnGraph:
    """Draw by bundle if the sets are many, and that at least halves them.

    The result depends on the SymBets alone, and not on the bundles that they come in.
    """
    vertex_of = _numbered(set_of.tolist())
    sets = max(vertex_of) + 1
    if sets > FEW_SETS:
        bundles = merge_bundles(bundles, lineage_of)
        folded = _fold(vertex_of, bundles.of_gene, groups)
        if 2 * (max(folded) + 1) <= sets:
            return DrawnGraph(folded, _edges(bundles, lineage_of, folded), True)
    return DrawnGraph(vertex_of, _edges(bundles, lineage_of, vertex_of), False)


def _numbered(values: Iterable[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(value, len(numbers)) for value in values]


def _fold(set_of: list[int], bundle_of: Ints, groups: Iterable[Sequence[int]]) -> list[int]:
    held = defaultdict(set)
    for own, bundle in zip(set_of, bundle_of.tolist(), strict=True):
        held[own].add(bundle)
    labels = np.array(_numbered(frozenset(held[own]) for own in set_of))
    for members in groups:
        if len(members):
            inside = np.unique(labels[members], return_inverse=True)[1]
            labels[members] = labels.max() + 1 + inside
    return _numbered(labels.tolist())


def _edges(bundles: Bundles, lineage_of: Ints, vertex_of: list[int]) -> list[tuple[int, int]]:
    vertices, lineages = defaultdict(set), defaultdict(set)
    rows = zip(vertex_of, bundles.of_gene.tolist(), lineage_of.tolist(), strict=True)
    for vertex, bundle, lineage in rows:
        vertices[bundle].add(vertex)
        lineages[vertex].add(lineage)
    ends = {
        (u, v) if u < v else (v, u)
        for a, b in zip(bundles.a.tolist(), bundles.b.tolist(), strict=True)
        for u, v in product(vertices[a], vertices[b])
    }
    return sorted((u, v) for u, v in ends if len(lineages[u]) > 1 or lineages[u] != lineages[v])
