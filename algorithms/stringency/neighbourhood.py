"""One vertex's neighbours as a small matrix of bits, so that no COG needs a whole one."""

import numpy as np

from symbet.algorithms.lists import Lists
from symbet.core.kernels import kernel
from symbet.core.records import Ints, Longs

#: What storing a word or a member costs in steps. Through this the budget also bounds memory.
STORAGE_STEPS = 32
#: No budget buys a single array of more words or members than this.
MOST_STORED = 1 << 25


@kernel
def neighbourhood_steps(graph: Lists, around: Ints) -> int:
    """Return the cost of ``neighbourhood_rows``; more than any budget if it would not fit."""
    words = len(around) * ((len(around) + 63) >> 6)
    steps = STORAGE_STEPS * words
    for vertex in around:
        steps += graph.offsets[vertex + 1] - graph.offsets[vertex]
    return steps if words <= MOST_STORED else 1 << 62


@kernel
def neighbourhood_rows(graph: Lists, around: Ints, slot: Ints) -> Longs:
    """Return the edges among ``around``: a bitset for each, of positions in ``around``.

    ``slot`` holds -1 for every vertex, before and after.
    """
    offsets, neighbours = graph
    rows = np.zeros((len(around), (len(around) + 63) >> 6), np.int64)
    for index in range(len(around)):
        slot[around[index]] = index
    for index in range(len(around)):
        for other in neighbours[offsets[around[index]] : offsets[around[index] + 1]]:
            position = slot[other]
            if position >= 0:
                rows[index, position >> 6] |= 1 << (position & 63)
    for vertex in around:
        slot[vertex] = -1
    return rows
