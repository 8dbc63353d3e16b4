"""A rooted binary species tree, as the tables that reconciliation looks things up in."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from symbet.core.kernels import kernel
from symbet.core.records import Doubles, Ints, Longs
from symbet.core.tree import Tree

#: Counted in losses.
DUPLICATION_COST = 2.0
#: No branch costs more losses than this, since one transfer would explain them all.
MOST_LOSSES = 4


@dataclass(frozen=True)
class Clades:
    """Clades are the tree's nodes, in preorder. A genome is a clade too.

    Attributes:
        meet: The lowest clade that holds each two.
        depths: The branches between the root and each clade.
        distances: The sum of their lengths.
    """

    meet: Ints
    depths: Longs
    parents: Longs
    ends: Longs
    distances: Doubles

    @classmethod
    def of(cls, tree: Tree) -> Self:
        meet, depths = np.zeros((len(tree), len(tree)), np.int32), np.zeros(len(tree), np.int64)
        distances = np.zeros(len(tree))
        for node in range(1, len(tree)):
            distances[node] = distances[tree.parents[node]] + (tree.length(node) or 0.0)
            meet[node], depths[node] = meet[tree.parents[node]], depths[tree.parents[node]] + 1
            meet[node, node : tree.ends[node]] = node
        return cls(meet, depths, np.array(tree.parents), np.array(tree.ends), distances)


@kernel
def join_cost(meet: Ints, depths: Longs, a: int, b: int) -> float:
    """Return the cost of a gene tree's node whose children span the clades a and b."""
    clade = meet[a, b]
    speciation = clade != a and clade != b
    level = depths[clade] + speciation
    losses = min(depths[a] - level, MOST_LOSSES) + min(depths[b] - level, MOST_LOSSES)
    return float(losses + DUPLICATION_COST * (not speciation))
