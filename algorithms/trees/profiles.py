"""Aligning two alignments by their profiles, with affine gaps (Gotoh 1982).

Two columns score the mean of BLOSUM62 over their pairs of residues. A column that is mostly gaps
scores little and is cheap to pass over. Gaps at either end are free, and count as missing data in a
profile, so that a fragment or a fused gene leaves the other proteins' columns as they are.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from symbet.algorithms.trees.anchors import band_between
from symbet.algorithms.trees.residues import BLANK, BLOSUM62
from symbet.core.kernels import kernel
from symbet.core.records import Bytes, Floats, Ints, Longs, offsets_of

GAP_OPEN, GAP_EXTEND = 11.0, 0.75
#: Added to every pair of residues, so that remote proteins still align from end to end.
BONUS = 0.5

#: Shares and scores are each counted in such parts, so that all sums are exact.
PARTS = 32
_IMPOSSIBLE = -(1 << 30)
_SCORES = BLOSUM62 + np.float32(BONUS)
# A cell's trace: where its best path comes from, and whether each kind of gap goes on.
_FROM_ABOVE, _FROM_LEFT, _ABOVE_GOES_ON, _LEFT_GOES_ON = 1, 2, 4, 8


@dataclass(frozen=True)
class Profile:
    """For each column, the weight of each amino acid, and then that of gaps inside proteins."""

    weights: Floats
    proteins: int = 1

    def __len__(self) -> int:
        return len(self.weights)

    @classmethod
    def of(cls, residues: Bytes) -> Self:
        return cls(np.eye(BLANK + 1, dtype=np.float32)[residues])


@dataclass(frozen=True)
class Merger:
    """Two profiles as one, with the new place of each one's columns."""

    profile: Profile
    first: Longs
    second: Longs
    narrowed: bool


def merge(first: Profile, second: Profile) -> Merger:
    """Align two profiles. Each weighs the square root of its number of proteins."""
    shares, first_gaps, first_letters = _summary(first.weights, np.eye(BLANK, dtype=np.float32))
    scores, second_gaps, second_letters = _summary(second.weights, _SCORES)
    band = band_between(first_letters, second_letters)
    rows = offsets_of(band.ends - band.starts)
    trace = np.empty(rows[-1], np.uint8)
    end = _fill(shares, scores, first_gaps, second_gaps, band.starts, rows, trace)
    a, b = _trace_back(trace, band.starts, rows, len(second), *end)
    weights = np.zeros((max(a[-1], b[-1]) + 1, BLANK + 1), np.float32)
    total = first.proteins**0.5 + second.proteins**0.5
    _add(weights, first.weights, a, first.proteins**0.5 / total)
    _add(weights, second.weights, b, second.proteins**0.5 / total)
    return Merger(Profile(weights, first.proteins + second.proteins), a, b, band.narrowed)


@kernel
def _summary(weights: Floats, matrix: Floats) -> tuple[Ints, Ints, Bytes]:
    """Return the shares times a matrix, a row a letter; the gap costs; and the consensus."""
    table, gaps = np.empty((BLANK, len(weights)), np.int32), np.empty((2, len(weights)), np.int32)
    letters, sums = np.empty(len(weights), np.uint8), np.empty(BLANK, np.float32)
    for column in range(len(weights)):
        filled, commonest = 0.0, 0
        sums[:] = 0
        for letter in range(BLANK):
            weight = weights[column, letter]
            if weight > 0:
                filled += weight
                commonest = letter if weight > weights[column, commonest] else commonest
                for other in range(BLANK):
                    sums[other] += weight * matrix[letter, other]
        scale = PARTS / (filled + weights[column, BLANK])
        for letter in range(BLANK):
            table[letter, column] = np.rint(sums[letter] * scale)
        gaps[0, column] = GAP_OPEN * PARTS * scale * filled
        gaps[1, column] = GAP_EXTEND * PARTS * scale * filled
        letters[column] = commonest
    return table, gaps, letters


@kernel
def _fill(
    shares: Ints, scores: Ints, down: Ints, across: Ints, starts: Longs, rows: Longs, trace: Bytes
) -> tuple[int, int]:
    """Fill the trace row by row, and return the cell in which the best alignment ends."""
    width = scores.shape[1]
    # The best score in each cell of the last row, after a column for the free start.
    best, above = np.empty(width + 1, np.int32), np.empty(width, np.int32)
    work = np.empty(width, np.int32)
    best[:], above[:] = _IMPOSSIBLE, _IMPOSSIBLE
    best[: rows[1] + 1] = 0
    top, end = _IMPOSSIBLE, (0, 0)
    for row in range(len(starts)):
        start, marks = starts[row], trace[rows[row] : rows[row + 1]]
        stop = start + len(marks)
        cells, diagonal = work[: len(marks)], best[start:stop]
        for cell in range(len(cells)):
            cells[cell] = diagonal[cell]
        for letter in range(BLANK):
            share = shares[letter, row]
            if share:
                against = scores[letter, start:stop]
                for cell in range(len(cells)):
                    cells[cell] += share * against[cell]
        result = best[start + 1 : stop + 1]
        _gaps_from_above(cells, result, above[start:stop], down[0, row], down[1, row], marks)
        _gaps_from_left(cells, result, across[0, start:stop], across[1, start:stop], marks)
        best[start] = _IMPOSSIBLE if start else 0
        for column in range(start if row == len(starts) - 1 else width - 1, stop):
            if best[column + 1] > top:
                top, end = best[column + 1], (row, column)
    return end


@kernel
def _gaps_from_above(
    cells: Ints, before: Ints, above: Ints, opening: int, extending: int, marks: Bytes
) -> None:
    for cell in range(len(cells)):
        opened, extended = np.int32(before[cell] - opening), np.int32(above[cell] - extending)
        gap = max(opened, extended)
        marks[cell] = _FROM_ABOVE * (gap > cells[cell]) | _ABOVE_GOES_ON * (extended > opened)
        above[cell], cells[cell] = gap, max(gap, cells[cell])


@kernel
def _gaps_from_left(
    cells: Ints, result: Ints, opening: Ints, extending: Ints, marks: Bytes
) -> None:
    gap = before = _IMPOSSIBLE
    for cell in range(len(cells)):
        opened, extended = before - opening[cell], gap - extending[cell]
        gap, before = max(opened, extended), cells[cell]
        marks[cell] |= _FROM_LEFT * (gap > before) | _LEFT_GOES_ON * (extended > opened)
        result[cell] = max(gap, before)


@kernel
def _trace_back(
    trace: Bytes, starts: Longs, rows: Longs, width: int, row: int, column: int
) -> tuple[Longs, Longs]:
    """Return the merged column of each row and of each column."""
    partner = np.full(len(starts), -1, np.int64)
    state, may_go_left = 0, True
    while row >= 0 and column >= 0:
        mark = trace[rows[row] + column - starts[row]]
        if state == 0:
            state = _FROM_LEFT if may_go_left and mark & _FROM_LEFT else mark & _FROM_ABOVE
        may_go_left = state != _FROM_LEFT
        if state == _FROM_LEFT:
            state, column = _FROM_LEFT if mark & _LEFT_GOES_ON else 0, column - 1
        elif state == _FROM_ABOVE:
            state, row = _FROM_ABOVE if mark & _ABOVE_GOES_ON else 0, row - 1
        else:
            partner[row], row, column = column, row - 1, column - 1
    first, second = np.full(len(starts), -1, np.int64), np.full(width, -1, np.int64)
    place = column = 0
    for row in range(len(starts) + 1):
        while column < (partner[row] if row < len(starts) else width):
            second[column], column, place = place, column + 1, place + 1
        if row < len(starts):
            first[row] = place
            if partner[row] >= 0:
                second[column], column = place, column + 1
            place += 1
    return first, second


@kernel
def _add(merged: Floats, weights: Floats, places: Longs, share: float) -> None:
    spanning = 0.0
    for column in range(len(places)):
        before, spanning = spanning, 0.0
        for letter in range(BLANK + 1):
            merged[places[column], letter] += share * weights[column, letter]
            spanning += weights[column, letter]
        for skipped in range(places[max(column - 1, 0)] + 1, places[column]):
            merged[skipped, BLANK] += share * min(before, spanning)
