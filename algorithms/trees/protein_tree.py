"""The unrooted tree of a family's distinct proteins, from their alignment alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from symbet.algorithms.trees.alignment import Alignment, representatives
from symbet.algorithms.trees.distances import protein_distances
from symbet.algorithms.trees.neighbour_joining import Joins, neighbour_joining
from symbet.algorithms.trees.residues import BLANK, encode
from symbet.algorithms.trees.support import branch_firmness
from symbet.core.records import Doubles, Longs

#: A column is a site of the tree if it is this full, as a share of the fullest column.
FULLNESS = 0.3
_MOST_SITES = 3000


@dataclass(frozen=True)
class ProteinTree(Joins):
    """A tree whose root means nothing.

    Attributes:
        firmness: How firmly the alignment holds the branch above each node.
        sites: The number of columns that it was made from.
    """

    firmness: Doubles
    sites: int


def protein_tree(sequences: Sequence[str], alignment: Alignment) -> ProteinTree:
    """Join the proteins. In a huge family, each of the rest becomes its representative's sister."""
    residues = [encode(sequence) for sequence in sequences]
    matrix = alignment.matrix(np.concatenate(residues), BLANK, _sites(alignment))
    nearest = representatives(residues)
    chosen = np.unique(nearest)
    joins = neighbour_joining(*protein_distances(matrix[chosen]))
    firmness = branch_firmness(joins.pairs, matrix[chosen])
    # A leaf's branch is an inner one once the protein's genes hang from it.
    firmness[: len(chosen)] = np.sqrt(joins.lengths[: len(chosen)] * matrix.shape[1])
    tree = ProteinTree(joins.pairs, joins.lengths, firmness, matrix.shape[1])
    return tree if len(chosen) == len(nearest) else _with_the_rest(tree, chosen, nearest)


def _sites(alignment: Alignment) -> Longs:
    """Leave out what few proteins have: insertions, and the other half of a fused gene."""
    filled = np.bincount(alignment.columns)
    sites = np.flatnonzero(filled >= max(FULLNESS * filled.max(), min(2, filled.max())))
    return np.sort(sites[np.argsort(-filled[sites], kind="stable")[:_MOST_SITES]])


def _with_the_rest(tree: ProteinTree, chosen: Longs, nearest: Longs) -> ProteinTree:
    top, pairs = np.arange(len(nearest)), []
    for protein in np.flatnonzero(nearest != top).tolist():
        pairs.append([top[nearest[protein]], protein])
        top[nearest[protein]] = len(nearest) + len(pairs) - 1
    node = np.concatenate([top[chosen], len(nearest) + len(pairs) + np.arange(len(tree.pairs))])
    lengths, firmness = np.zeros((2, 2 * len(nearest) - 1))
    lengths[node], firmness[node] = tree.lengths, tree.firmness
    return ProteinTree(np.vstack([pairs, node[tree.pairs]]), lengths, firmness, tree.sites)
