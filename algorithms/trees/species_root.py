"""Where the species tree's root is, by duplications and by the clock.

Two copies of a gene in just the genomes on one side of a branch show that this side is a clade, so
the root is not inside it (as in STRIDE, Emms and Kelly 2017). Each duplication that a root
contradicts makes it less likely. Where duplications leave a choice, the root goes where the genomes
are most equally far from it.
"""

from dataclasses import dataclass

import numpy as np

from symbet.algorithms.trees.neighbour_joining import Joins
from symbet.algorithms.trees.rooting import clock_misfit
from symbet.algorithms.trees.shared_duplications import Duplications, support
from symbet.core.records import Doubles, Longs

#: The factor by which a duplication speaks against the roots that it contradicts.
_ODDS = 3.0
#: The clock's weight, as so many duplications for each unit of `clock_misfit`.
_CLOCK = 10.0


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


def judge_roots(tree: Joins, duplicated: Duplications) -> tuple[list[Root], int]:
    """Return a root for each node but the last, and the best one's node."""
    masks = tree.masks()
    below, above = np.split(support([*masks, *(m ^ masks[-1] for m in masks)], duplicated), 2)
    # Above one child of the present root lies the other.
    above[tree.pairs[-1]] = 0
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
