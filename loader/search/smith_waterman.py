"""Banded Smith-Waterman with affine gaps.

Narrow bands of one width share vectors, a band in each lane. A band that is wide, has too few
others to share with, or overflows 16 bits is aligned alone, in stripes. The results are the same.
"""

from itertools import pairwise

import numpy as np

from symbet.core.records import Ints, pair_codes
from symbet.loader.search.bands import FULL, Bands, Ends, row_ranges
from symbet.loader.search.lanes import align_in_lanes
from symbet.loader.search.proteins import Proteins
from symbet.loader.search.simd import LANES
from symbet.loader.search.stripes import align_in_stripes

#: A row in stripes costs about as much as this many cells in full lanes, beyond its own cells.
_ROW_COST = LANES * LANES // 4


def best_ends(proteins: Proteins, bands: Bands) -> Ends:
    """Align all bands. Those of equal width share vectors, so few widths should occur."""
    ends = Ends(*np.zeros((5, len(bands.low)), np.int32))
    ends.start_row[:] = -1
    heights = row_ranges(bands)[1]
    order = np.argsort(pair_codes(bands.width, heights))[::-1].astype(np.int32)
    edges = np.flatnonzero(np.diff(bands.width[order], prepend=-1, append=-1))
    alone = []
    for start, end in pairwise(edges.tolist()):
        group, width = order[start:end], int(bands.width[order[start]])
        lone = _count_better_alone(heights[group], width)
        alone.append(group[:lone])
        if lone < len(group):
            align_in_lanes(proteins, bands, group[lone:], ends)
    alone.append(np.flatnonzero(ends.score == FULL).astype(np.int32))
    if len(chosen := np.concatenate(alone)):
        align_in_stripes(proteins, bands, chosen, ends)
    return ends


def _count_better_alone(heights: Ints, width: int) -> int:
    """Count the first of some bands, the tallest first, that would leave too many lanes idle."""
    sums = np.cumsum(np.concatenate([[0], heights, np.zeros(LANES - 1, np.int64)]))
    alone = (sums[LANES:] - sums[:-LANES]) * (_ROW_COST + width // 2)
    shared = np.append(heights.astype(np.int64) * LANES * width < alone, True)
    return int(shared.argmax())
