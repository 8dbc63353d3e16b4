"""The pangenome graph: which families follow each other on contigs, and in how many genomes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from symbet.core.positions import Positions
from symbet.core.records import Flags, Ints, Longs, pair_codes


@dataclass(frozen=True)
class Adjacency:
    """Pairs of families, sorted, and the number of genomes in which they are neighbours."""

    a: Longs
    b: Longs
    genomes: Longs


def adjacent_families(family_of: Ints, genome_of: Ints, positions: Positions) -> Adjacency:
    """Return each two different families that are neighbours somewhere, with ``a < b``."""
    first, second = _steps(family_of, positions)
    a, b = family_of[first], family_of[second]
    return _count(np.minimum(a, b), np.maximum(a, b), genome_of[first])


def oriented_links(family_of: Ints, genome_of: Ints, positions: Positions) -> Adjacency:
    """Return the same by strand: family f is 2f where it is read forwards, and 2f + 1 backwards."""
    first, second = _steps(family_of, positions)
    oriented = 2 * family_of + (positions.strand < 0)
    a, b = oriented[first], oriented[second]
    # The other strand reads the same link from its other end.
    return _count(np.where(a < b, a, b ^ 1), np.where(a < b, b, a ^ 1), genome_of[first])


def linear_order(wanted: Flags, adjacency: Adjacency) -> tuple[Longs, Longs]:
    """Return each wanted family's connected component and its place there from 1, and else 0.

    The order walks the tree of the commonest adjacencies from one end, and takes side branches
    first, so that an island is listed where it inserts.
    """
    families = len(wanted)
    ranks = np.argsort(np.argsort(-adjacency.genomes, kind="stable")) + 1.0
    ends = adjacency.a.astype(np.int32), adjacency.b.astype(np.int32)
    forest = minimum_spanning_tree(csr_array((ranks, ends), (families, families)))
    forest = csr_array(forest + forest.T)
    component, place = np.zeros((2, families), np.int64)
    count = 0
    for family in np.flatnonzero(wanted).tolist():
        if not component[family]:
            count += 1
            lone = forest.indptr[family] == forest.indptr[family + 1]
            walk = [family] if lone else _walk(forest, family)
            component[walk], place[walk] = count, np.arange(1, len(walk) + 1)
    return component, place


def _walk(forest: "csr_array[Any]", member: int) -> list[int]:
    end = int(breadth_first_order(forest, member)[0][-1])
    order, parents = breadth_first_order(forest, end)
    size = dict.fromkeys(order.tolist(), 1)
    children: dict[int, list[int]] = {family: [] for family in size}
    for family in order[:0:-1].tolist():
        size[int(parents[family])] += size[family]
        children[int(parents[family])].append(family)
    walk, waiting = [], [end]
    while waiting:
        walk.append(waiting.pop())
        waiting += sorted(children[walk[-1]], key=lambda child: -size[child])
    return walk


def _steps(family_of: Ints, positions: Positions) -> tuple[Longs, Ints]:
    """Return the genes that a gene of another family follows, and those genes."""
    first = np.flatnonzero((positions.next >= 0) & (family_of[positions.next] != family_of))
    return first, positions.next[first]


def _count(a: Ints, b: Ints, genomes: Ints) -> Adjacency:
    pairs, pair = np.unique(pair_codes(a, b), return_inverse=True)
    seen = np.unique(pair_codes(pair, genomes))
    return Adjacency(pairs >> 32, pairs & 0xFFFFFFFF, np.bincount(seen >> 32, minlength=len(pairs)))
