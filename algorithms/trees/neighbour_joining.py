"""Neighbour joining that trusts each distance by its variance: BIONJ (Gascuel 1997).

It takes O(n^3) steps for n leaves. Of equally good pairs it joins the first.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from symbet.core.kernels import kernel
from symbet.core.records import Doubles, Longs
from symbet.core.tree import Tree


@dataclass(frozen=True)
class Joins:
    """A binary tree for kernels. With n leaves, join j is node n + j, and the last is the root.

    Attributes:
        pairs: The two children of each join.
        lengths: The length of the branch above each node.
    """

    pairs: Longs
    lengths: Doubles

    @property
    def leaves(self) -> int:
        return len(self.pairs) + 1

    def masks(self, of_leaves: Sequence[int] = ()) -> list[int]:
        """Return for each node the union of its leaves' bits, which are their own by default."""
        masks = list(of_leaves) or [1 << leaf for leaf in range(self.leaves)]
        for a, b in self.pairs.tolist():
            masks.append(masks[a] | masks[b])
        return masks


def neighbour_joining(
    distances: Doubles, variances: Doubles, within: Tree | None = None, names: Sequence[str] = ()
) -> Joins:
    """Return the tree, with its root on the last branch that was made.

    Args:
        within: A tree whose clades and root are kept, so that only its polytomies are resolved.
        names: The leaf of that tree for each row.
    """
    count = len(distances)
    pairs, lengths = np.zeros((count - 1, 2), np.int64), np.zeros(2 * count - 1)
    # For each row, its node and the clade that it is a child of; for each clade, its parent and
    # how many children it has left.
    rows, clades = np.array([range(count), [0] * count]), np.array([[-1], [count]])
    if within:
        clade_of = {within.names[tip]: within.parents[tip] for tip in within.tips}
        rows[1] = [clade_of[name] for name in names]
        clades = np.array([within.parents, [len(below) for below in within.children]])
    _join_all(np.stack([distances, variances]), distances.sum(axis=1), rows, clades, pairs, lengths)
    return Joins(pairs, np.maximum(lengths, 0))


@kernel
def _join_all(
    tables: Doubles, sums: Doubles, rows: Longs, clades: Longs, pairs: Longs, lengths: Doubles
) -> None:
    """The first ``count`` rows are the subtrees that are left."""
    d, v, nodes, homes = tables[0], tables[1], rows[0], rows[1]
    for count in range(len(d), 1, -1):
        a, b = _closest_pair(d, sums, homes, count)
        others, apart, doubt = max(count - 2, 1), d[a, b], v[a, b]
        to_a = (apart + (sums[a] - sums[b]) / others) / 2
        lengths[nodes[a]], lengths[nodes[b]] = to_a, apart - to_a
        pairs[len(d) - count, 0], pairs[len(d) - count, 1] = nodes[a], nodes[b]
        excess = 0.0
        for k in range(count):
            excess += v[b, k] - v[a, k]
        share = min(max(0.5 + excess / (2 * others * doubt), 0.0), 1.0) if doubt > 0 else 0.5
        sums[a] = 0.0
        for k in range(count):
            if k != a and k != b:
                new = share * (d[a, k] - to_a) + (1 - share) * (d[b, k] - apart + to_a)
                sums[k] += new - d[a, k] - d[b, k]
                sums[a] += new
                d[a, k] = d[k, a] = new
                v[a, k] = v[k, a] = share * v[a, k] + (1 - share) * (v[b, k] - share * doubt)
        clades[1, homes[a]] -= 1
        nodes[a] = 2 * len(d) - count
        homes[a] = homes[a] if clades[1, homes[a]] > 1 else clades[0, homes[a]]
        last = count - 1
        for k in range(last):
            d[b, k] = d[k, b] = d[last, k] if k != b else 0.0
            v[b, k] = v[k, b] = v[last, k] if k != b else 0.0
        nodes[b], homes[b], sums[b] = nodes[last], homes[last], sums[last]


@kernel
def _closest_pair(d: Doubles, sums: Doubles, homes: Longs, count: int) -> tuple[int, int]:
    least, pair = np.inf, (0, 1)
    for b in range(1, count):
        for a in range(b):
            value = (count - 2) * d[b, a] - sums[a] - sums[b]
            if value < least and homes[a] == homes[b]:
                least, pair = value, (a, b)
    return pair
