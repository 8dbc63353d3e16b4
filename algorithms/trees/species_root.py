"""Where the species tree's root is, by duplications and by the clock.

Two copies of a gene in just the genomes on one side of a branch show that this side is a clade, so
the root is not inside it (as in STRIDE, Emms and Kelly 2017). Each duplication that a root
contradicts makes it less likely. Where duplications leave a choice, the root goes where the genomes
are most equally far from it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from symbet.algorithms.trees.family import Family
from symbet.algorithms.trees.neighbour_joining import Joins
from symbet.algorithms.trees.rooting import clock_misfit
from symbet.core.records import Doubles, Longs

#: The factor by which a duplication speaks against the roots that it contradicts.
_ODDS = 3.0
#: The clock's weight, as so many duplications for each unit of `clock_misfit`.
_CLOCK = 10.0
#: The firmness that the branch of a duplication must have.
_FIRM = 1.0


@dataclass(frozen=True)
class Root:
    """A root on the branch above a node.

    Attributes:
        confidence: Its share of the likelihood of all roots, by the duplications alone.
        agreeing: The duplications that it fits. ``contradicting`` are the others.
    """

    node: int
    confidence: float
    agreeing: int
    contradicting: int


def judge_roots(tree: Joins, families: Sequence[Family]) -> tuple[list[Root], int]:
    """Return a root for each node but the last, and the best one's node."""
    below, above = _duplications(tree, families)
    against = _contradicted(tree, below, above)
    likelihood = _ODDS ** (against.min() - against)
    # The two branches at the tree's present root are one.
    shares: Doubles = likelihood / (likelihood.sum() - likelihood[tree.pairs[-1, 0]])
    total = int(below.sum() + above.sum())
    roots = [
        Root(node, float(shares[node]), total - count, count)
        for node, count in enumerate(against.tolist())
    ]
    return roots, int(np.argmin(np.round(against + _CLOCK * clock_misfit(tree)[0], 6)))


def _duplications(tree: Joins, families: Sequence[Family]) -> tuple[Longs, Longs]:
    """Count the duplications of the genomes below each node, and of all the other genomes."""
    masks, counts = tree.masks(), np.zeros((2, 2 * tree.leaves - 1), np.int64)
    sides = {}
    for node, (a, b) in enumerate(tree.pairs[:-1].tolist(), tree.leaves):
        sides[masks[-1] ^ masks[a]] = 1, a, masks[b]
        sides[masks[-1] ^ masks[b]] = 1, b, masks[a]
        sides[masks[node]] = 0, node, masks[a]
    for family in families:
        if len(np.unique(family.genomes)) + 1 < len(family.genomes):
            for first, second in _sister_copies(family):
                if (side := sides.get(first | second)) is not None:
                    row, node, half = side
                    counts[row, node] += all(m & half and m & ~half for m in (first, second))
    return counts[0], counts[1]


def _sister_copies(family: Family) -> Iterator[tuple[int, int]]:
    """Yield the genomes of each two subtrees that share some, and have others beside them."""
    tree, leaves = family.tree, [0] * family.tree.leaves
    for protein, genome in zip(family.proteins.tolist(), family.genomes.tolist(), strict=True):
        leaves[protein] |= 1 << genome
    below, firm = tree.masks(leaves), (tree.firmness >= _FIRM).tolist()
    above = [0] * len(below)
    for node, (a, b) in reversed(list(enumerate(tree.pairs.tolist(), tree.leaves))):
        above[a], above[b] = above[node] | below[b], above[node] | below[a]
        around = below[a], below[b], above[node]
        for third, branch in enumerate((a, b, node)):
            first, second = around[third - 1], around[third - 2]
            if first & second and around[third] & ~(first | second) and firm[branch]:
                yield first, second


def _contradicted(tree: Joins, below: Longs, above: Longs) -> Longs:
    """Count, for each root, the duplicated sides that it lies within."""
    inside = above.copy()
    for node, pair in enumerate(tree.pairs, tree.leaves):
        inside[node] += inside[pair].sum()
    against = np.zeros(len(below), np.int64)
    against[-1] = inside[-1]
    for node in range(len(below) - 1, tree.leaves - 1, -1):
        pair = tree.pairs[node - tree.leaves]
        against[pair] = against[node] + below[node] - above[pair]
    return against[:-1]
