"""Banded Smith-Waterman with affine gaps, a different pair of proteins in each vector lane.

Lanes hold 16 bits, with the lowest value standing for a score of zero, so saturation does the
clamping of a local alignment. A pair that overflows them, or has too few others to share a vector
with, is aligned alone, with the same result.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from symbet.core.kernels import kernel
from symbet.core.records import Bytes, Ints
from symbet.loader.search import simd
from symbet.loader.search.proteins import Proteins, score_lanes
from symbet.loader.search.scoring import GAP_FIRST, GAP_NEXT, PAD
from symbet.loader.search.simd import LANES

_ZERO = -(1 << 15)
_FULL = (1 << 16) - 1
#: A cell of all lanes costs about as much as this many cells of a band that is aligned alone.
_VECTOR_COST = LANES * 3 // 8
_RAMP = np.arange(LANES, dtype=np.int32) * GAP_NEXT


class Bands(NamedTuple):
    """Stretches of packed residues to align, each within some diagonals (column - row).

    Rows and columns are read from their starts in the direction of ``step``, 1 or -1.
    """

    row_start: Ints
    rows: Ints
    column_start: Ints
    columns: Ints
    low: Ints
    width: Ints
    step: int


class Ends(NamedTuple):
    """Each band's best score, and the first cell, row by row, that reaches it."""

    score: Ints
    row: Ints
    column: Ints


class _Side(NamedTuple):
    """The residues of all lanes, position by position."""

    letters: Bytes
    bias: NDArray[np.int8]


class _Extent(NamedTuple):
    """A batch's rows and diagonals. Its columns are padding before ``begin`` and from ``stop``."""

    height: int
    width: int
    begin: int
    stop: int


def best_ends(proteins: Proteins, bands: Bands) -> Ends:
    """Align all bands. Those of equal width share vectors, so few widths should occur."""
    ends = Ends(*np.zeros((3, len(bands.low)), np.int32))
    first, heights = row_ranges(bands)
    order = np.argsort(bands.width.astype(np.int64) << 32 | heights)[::-1].astype(np.int32)
    edges = np.flatnonzero(np.diff(bands.width[order], prepend=-1, append=-1))
    alone = [order[:0]]
    for start, end in pairwise(edges.tolist()):
        group, width = order[start:end], int(bands.width[order[start]])
        while len(group) and _better_singly(heights[group[:LANES]], width):
            alone.append(group[:1])
            group = group[1:]
        if len(group):
            _align_group(proteins, bands, first, heights, group, ends)
    alone.append(np.flatnonzero(ends.score == _FULL).astype(np.int32))
    _align_singly(proteins, bands, np.concatenate(alone), ends)
    return ends


def row_ranges(bands: Bands) -> tuple[Ints, Ints]:
    """Return the first row in which each band meets its matrix, and in how many it does."""
    first = np.maximum(0, 1 - bands.low - bands.width)
    return first, np.maximum(0, np.minimum(bands.rows, bands.columns - bands.low) - first)


def _better_singly(heights: Ints, width: int) -> bool:
    return width > _FULL or int(heights.sum()) < _VECTOR_COST * int(heights[0])


def _aligned(size: int, dtype: type[np.generic]) -> NDArray[Any]:
    """Return an array that starts a cache line, so that no vector straddles two."""
    spare = np.empty(size + 64, dtype)
    return spare[-spare.ctypes.data % 64 // spare.itemsize :][:size]


def _align_group(
    proteins: Proteins, bands: Bands, first: Ints, heights: Ints, group: Ints, ends: Ends
) -> None:
    """Align bands of one width, the tallest first."""
    height, width = int(heights[group[0]]), int(bands.width[group[0]])
    rows, columns = (
        _Side(_aligned(size * LANES, np.uint8), _aligned(size * LANES, np.int8))
        for size in (height, height + width)
    )
    cells = _aligned(2 * (width + 1) * LANES, np.int16)
    found = np.empty((3, LANES), np.int32)
    _align_batches(proteins, bands, first, heights, group, rows, columns, cells, found, ends)


@kernel
def _align_batches(
    proteins: Proteins,
    bands: Bands,
    first: Ints,
    heights: Ints,
    group: Ints,
    rows: _Side,
    columns: _Side,
    cells: NDArray[np.int16],
    found: Ints,
    ends: Ends,
) -> None:
    width = simd.wide(bands.width[group[0]])
    for batch in range(0, len(group), LANES):
        height, lanes = simd.wide(heights[group[batch]]), min(LANES, len(group) - batch)
        _clear(rows, height)
        _clear(columns, height + width)
        begin, stop = width, simd.wide(0)
        for lane in range(lanes):
            band = group[batch + lane]
            top, left = simd.wide(first[band]), first[band] + bands.low[band]
            end = min(bands.rows[band], top + height)
            _fill_lane(proteins, bands.row_start[band], bands.step, top, end, rows, lane)
            end = min(bands.columns[band], left + height + width)
            _fill_lane(proteins, bands.column_start[band], bands.step, left, end, columns, lane)
            begin, stop = min(begin, -left), max(stop, end - left)
        _align_lanes(rows, columns, _Extent(height, width, begin, stop), cells, found)
        for lane in range(lanes):
            band = group[batch + lane]
            ends.score[band] = found[0, lane] - _ZERO
            ends.row[band] = first[band] + found[1, lane]
            ends.column[band] = ends.row[band] + bands.low[band] + found[2, lane]


@kernel
def _clear(side: _Side, size: int) -> None:
    for position in range(size):
        simd.store(side.letters, position * LANES, simd.splat(PAD, np.uint8, LANES))
        simd.store(side.bias, position * LANES, simd.splat(0, np.int8, LANES))


@kernel
def _fill_lane(
    proteins: Proteins, start: int, step: int, first: int, end: int, side: _Side, lane: int
) -> None:
    """Copy the residues from ``first``, which may lie before the stretch, up to ``end``."""
    for position in range(max(first, 0), end):
        source = np.uint64(start + step * position)
        target = np.uint64((position - first) * LANES + lane)
        side.letters[target] = proteins.letters[source]
        side.bias[target] = proteins.bias[source]


@kernel
def _align_lanes(
    rows: _Side, columns: _Side, extent: _Extent, cells: NDArray[np.int16], found: Ints
) -> None:
    """Write each lane's best score, its row and its diagonal to ``found``.

    For each diagonal ``cells`` holds the last row's score, then that of a gap going down from it.
    """
    height, width, begin, stop = extent
    zero = best = simd.splat(_ZERO, np.int16, LANES)
    best_row = simd.splat(0, np.int32, LANES)
    best_diagonal = simd.splat(0, np.uint16, LANES)
    for cell in range(2 * (width + 1)):
        simd.store(cells, cell * LANES, zero)
    for row in range(height):
        letter = simd.load(rows.letters, row * LANES, LANES)
        bias = simd.load(rows.bias, row * LANES, LANES)
        before, across = best, zero
        for diagonal in range(max(0, begin - row), min(width, stop - row)):
            column, cell = (row + diagonal) * LANES, 2 * diagonal * LANES
            other = simd.load(columns.letters, column, LANES)
            gain = score_lanes(letter, other, bias, simd.load(columns.bias, column, LANES))
            down = simd.load(cells, cell + 3 * LANES, LANES)
            score = simd.add_saturating(simd.load(cells, cell, LANES), simd.convert(gain, np.int16))
            score = simd.maximum(simd.maximum(score, down), across)
            opened = simd.subtract_saturating(score, GAP_FIRST)
            down = simd.maximum(simd.subtract_saturating(down, GAP_NEXT), opened)
            across = simd.maximum(simd.subtract_saturating(across, GAP_NEXT), opened)
            simd.store(cells, cell, score)
            simd.store(cells, cell + LANES, down)
            best_diagonal = simd.where_greater(score, best, diagonal, best_diagonal)
            best = simd.maximum(best, score)
        best_row = simd.where_greater(best, before, row, best_row)
    simd.store(found, 0, simd.convert(best, np.int32))
    simd.store(found, LANES, best_row)
    simd.store(found, 2 * LANES, simd.convert(best_diagonal, np.int32))


@kernel
def _align_singly(proteins: Proteins, bands: Bands, chosen: Ints, ends: Ends) -> None:
    """Align one band at a time, in 32 bits, with neighbouring diagonals in the lanes."""
    for band in chosen:
        low, width, count = bands.low[band], bands.width[band], bands.columns[band]
        columns = _Side(np.full(count + LANES, PAD, np.uint8), np.zeros(count + LANES, np.int8))
        for column in range(count):
            at = bands.column_start[band] + bands.step * column
            columns.letters[column], columns.bias[column] = proteins.letters[at], proteins.bias[at]
        scores, downs = np.zeros(width + LANES, np.int32), np.zeros(width + LANES + 1, np.int32)
        best = 0
        for row in range(bands.rows[band]):
            at = bands.row_start[band] + bands.step * row
            residue = proteins.letters[at], proteins.bias[at]
            begin, stop = max(0, -row - low), min(width, count - row - low)
            top, diagonal = _align_row(residue, columns, row + low, begin, stop, scores, downs)
            if top > best:
                while scores[diagonal] < top:
                    diagonal += 1
                best, ends.row[band], ends.column[band] = top, row, row + low + diagonal
        ends.score[band] = best


@kernel
def _align_row(
    residue: tuple[int, int],
    columns: _Side,
    offset: int,
    begin: int,
    stop: int,
    scores: Ints,
    downs: Ints,
) -> tuple[int, int]:
    """Advance some diagonals by a row. Return its best score, and the first vector that has it.

    A gap along the row costs the same for each step. So once a ramp of that slope is added to the
    scores, the best cell to open a gap from is their running maximum.
    """
    letter, bias = simd.splat(residue[0], np.uint8, LANES), simd.splat(residue[1], np.int8, LANES)
    top, first, opening = simd.wide(0), begin, simd.wide(0)
    for diagonal in range(begin, stop, LANES):
        other = simd.load(columns.letters, offset + diagonal, LANES)
        gain = score_lanes(letter, other, bias, simd.load(columns.bias, offset + diagonal, LANES))
        down = simd.load(downs, diagonal + 1, LANES)
        paired = simd.add(simd.load(scores, diagonal, LANES), simd.convert(gain, np.int32))
        direct = simd.maximum(simd.maximum(paired, down), 0)
        ramp = simd.add(simd.load(_RAMP, 0, LANES), GAP_NEXT * diagonal)
        raised = simd.maximum(simd.add(direct, ramp), opening)
        opening = simd.largest(raised)
        across = simd.subtract(simd.running_maximum(raised), simd.add(ramp, GAP_FIRST - GAP_NEXT))
        score = simd.where_greater(ramp, GAP_NEXT * (stop - 1), 0, simd.maximum(direct, across))
        opened = simd.subtract(score, GAP_FIRST)
        simd.store(scores, diagonal, score)
        simd.store(downs, diagonal, simd.maximum(simd.subtract(down, GAP_NEXT), opened))
        highest = simd.largest(score)
        if highest > top:
            top, first = highest, diagonal
    return top, first
