"""Where a tree's root may be, judged by a molecular clock and by duplications and losses.

Every branch is tried, in O(n) steps in all. What lies beyond each end of each branch is summed up
once from the leaves, and once from the old root.
"""

import numpy as np

from symbet.algorithms.trees.clades import Clades, join_cost
from symbet.algorithms.trees.neighbour_joining import Joins
from symbet.core.kernels import kernel
from symbet.core.records import Doubles, Ints, Longs


def clock_misfit(tree: Joins) -> tuple[Doubles, Doubles]:
    """Return, for a root on the branch above each node, how unequal the leaves' depths are at best.

    That is their standard deviation over their mean (Mai, Sayyari and Mirarab 2017). The second
    array has the best root's distance from the node. The old root's two branches count as one.
    """
    lengths = through_root(tree)
    below, above = sums = np.zeros((2, len(lengths), 3))
    _sum_depths(tree.pairs, lengths, sums)
    count = tree.leaves
    lower, upper = below[:, 1] / below[:, 0], above[:, 1] / np.maximum(above[:, 0], 1)
    offsets = np.clip((upper + lengths - lower) / 2, 0, lengths)
    total = _moved(below.T, offsets) + _moved(above.T, lengths - offsets)
    mean = total[1] / count
    misfit = np.sqrt(np.maximum(total[2] / count - mean**2, 0)) / np.maximum(mean, 1e-9)
    return misfit[:-1], offsets[:-1]


def event_costs(tree: Joins, genomes: Longs, clades: Clades) -> Doubles:
    """Return the cost of all duplications and losses, for a root above each node."""
    spans, costs = np.zeros((2, len(tree.lengths)), np.int64), np.zeros((3, len(tree.lengths)))
    spans[0, : tree.leaves] = genomes
    _sum_events(tree.pairs, clades.meet, clades.depths, spans, costs)
    return costs[2, :-1]


def through_root(tree: Joins) -> Doubles:
    """Return the branch lengths, with the sum of the root's two branches for each of them."""
    lengths = tree.lengths.copy()
    lengths[tree.pairs[-1]] = lengths[tree.pairs[-1]].sum()
    return lengths


def _moved(sums: Doubles, by: Doubles) -> Doubles:
    count, first, second = sums
    return np.array([count, first + count * by, second + 2 * by * first + count * by * by])


@kernel
def _sum_depths(pairs: Longs, lengths: Doubles, sums: Doubles) -> None:
    """Sum 1, the depth and its square over the leaves below each branch, and over those above."""
    leaves = len(pairs) + 1
    for leaf in range(leaves):
        sums[0, leaf, 0] = 1
    for join in range(leaves - 1):
        for child in pairs[join]:
            _add_depths(sums[0, leaves + join], sums[0, child], lengths[child])
    for join in range(leaves - 2, -1, -1):
        for side in range(2):
            child, sister, root = pairs[join, side], pairs[join, 1 - side], join == leaves - 2
            _add_depths(sums[1, child], sums[0, sister], 0.0 if root else lengths[sister])
            _add_depths(sums[1, child], sums[1, leaves + join], lengths[leaves + join])


@kernel
def _add_depths(total: Doubles, sums: Doubles, by: float) -> None:
    total[0] += sums[0]
    total[1] += sums[1] + sums[0] * by
    total[2] += sums[2] + 2 * by * sums[1] + sums[0] * by * by


@kernel
def _sum_events(pairs: Longs, meet: Ints, depths: Longs, spans: Longs, costs: Doubles) -> None:
    """Row 0 is for what is below each branch, row 1 for what is above, and row 2 for both."""
    leaves = len(pairs) + 1
    for join in range(leaves - 1):
        a, b = pairs[join, 0], pairs[join, 1]
        spans[0, leaves + join] = meet[spans[0, a], spans[0, b]]
        here = join_cost(meet, depths, spans[0, a], spans[0, b])
        costs[0, leaves + join] = costs[0, a] + costs[0, b] + here
    for join in range(leaves - 2, -1, -1):
        for side in range(2):
            child, sister = pairs[join, side], pairs[join, 1 - side]
            span, cost = spans[0, sister], costs[0, sister]
            if join < leaves - 2:
                cost += costs[1, leaves + join]
                cost += join_cost(meet, depths, span, spans[1, leaves + join])
                span = meet[span, spans[1, leaves + join]]
            spans[1, child], costs[1, child] = span, cost
            here = join_cost(meet, depths, spans[0, child], span)
            costs[2, child] = costs[0, child] + cost + here
