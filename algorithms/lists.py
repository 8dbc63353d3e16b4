"""Graphs and groups in the one form that kernels take."""

from typing import NamedTuple

import numpy as np

from symbet.core.records import Graph, Groups, Ints, Longs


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
