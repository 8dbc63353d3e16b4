"""Where an alignment starts, found by walking back from its end through few cells.

A cell lies on a best alignment only if its score from the end, with the best score of the row
before it, makes up the whole. The forward pass has left each row's best, so most cells are skipped.
"""

from typing import NamedTuple

import numpy as np

from symbet.core.kernels import kernel
from symbet.core.records import Ints
from symbet.loader.search import simd
from symbet.loader.search.bands import Bands, Ends
from symbet.loader.search.proteins import Proteins
from symbet.loader.search.scoring import GAP_FIRST, GAP_NEXT, SCORES, evalue_of

_DEAD = -(1 << 30)
#: The walk is given up once it has cost more than a pass in vectors, this many cells at a time.
_CELLS_IN_VECTORS = 12
_CELLS_OF_ANY_ROW = 6


class Trail(NamedTuple):
    """Room for one walk. ``peaks`` has, for each row, the best score in the row before it."""

    peaks: Ints
    scores: Ints
    downs: Ints


def new_trail(rows: int, width: int) -> Trail:
    return Trail(np.empty(rows + 1, np.int32), *np.empty((2, width + 2), np.int32))


@kernel
def wants_start(bands: Bands, band: int, ends: Ends) -> bool:
    rows, columns, score = bands.rows[band], bands.columns[band], ends.score[band]
    if bands.evalue < 0 or score == 0:
        return False
    return evalue_of(score, min(rows, columns), max(rows, columns)) <= bands.evalue


@kernel
def find_start(proteins: Proteins, bands: Bands, band: int, trail: Trail, ends: Ends) -> None:
    """Walk back a row at a time. Places count the band's diagonals from its highest, from 1."""
    peaks, scores, downs = trail
    whole, width = ends.score[band], simd.wide(bands.width[band])
    corner, step = bands.low[band] + width, bands.step
    first = last = ends.row[band] + corner - ends.column[band]
    scores[first], downs[first] = 0, _DEAD
    budget = (ends.row[band] + 1) * (_CELLS_OF_ANY_ROW + width // _CELLS_IN_VECTORS)
    for row in range(ends.row[band], -1, -1):
        at, left = bands.row_start[band] + step * row, row + corner
        letter, bias = np.uint64(proteins.letters[at]), proteins.bias[at]
        scores[first - 1] = scores[last + 1] = downs[last + 1] = _DEAD
        limit, across = min(width, left), simd.wide(_DEAD)
        first, last = max(first - 1, 1), min(last, limit)
        for place in range(first, last + 1):
            here, above = np.uint64(place), np.uint64(place + 1)
            other = np.uint64(bands.column_start[band] + step * (left - place))
            gain = SCORES[letter, np.uint64(proteins.letters[other])] - bias - proteins.bias[other]
            down = max(downs[above] - GAP_NEXT, scores[above] - GAP_FIRST)
            score = max(scores[here] + gain, down, across)
            if score == whole:
                ends.start_row[band], ends.start_column[band] = row, left - place
                return
            scores[here], downs[here] = score, down
            across = max(across - GAP_NEXT, score - GAP_FIRST)
        needed = max(whole - peaks[row], 1)
        while last < limit and across >= needed:
            last += 1
            scores[last], downs[last], across = across, _DEAD, across - GAP_NEXT
        budget -= last - first + 1
        if budget < 0:
            return
        # A gap that goes on into the row before has been charged for its opening on both sides.
        in_gap = max(needed - (GAP_FIRST - GAP_NEXT), 1)
        while first < last and scores[first] < needed and downs[first] < in_gap:
            first += 1
        while first < last and scores[last] < needed and downs[last] < in_gap:
            last -= 1
