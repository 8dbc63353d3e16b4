"""Graphs and groups in the one form that kernels take."""

from typing import NamedTuple

import numpy as np

from symbet.core.kernels import kernel
from symbet.core.records import Graph, Groups, Ints, Longs, offsets_of


class Lists(NamedTuple):
    """List ``i`` is ``items[offsets[i]:offsets[i + 1]]``."""

    offsets: Longs
    items: Ints


def lists_of(source: Graph | Groups) -> Lists:
    """Return writable, contiguous arrays, as Numba compiles anew for any other kind."""
    items = source.neighbours if isinstance(source, Graph) else source.members
    return Lists(
        np.require(source.offsets, np.int64, ["C", "W"]), np.require(items, np.int32, ["C", "W"])
    )


def holders_of(groups: Groups, vertex_count: int) -> Lists:
    """Return the groups that hold each vertex, in ascending order."""
    offsets = offsets_of(np.bincount(groups.members, minlength=vertex_count))
    holders = Lists(offsets, np.empty(len(groups.members), np.int32))
    _transpose(lists_of(groups), offsets.copy(), holders.items)
    return holders


@kernel
def _transpose(groups: Lists, cursor: Longs, holders: Ints) -> None:
    offsets, members = groups
    for group in range(len(offsets) - 1):
        for entry in range(offsets[group], offsets[group + 1]):
            holders[cursor[members[entry]]] = group
            cursor[members[entry]] += 1
