"""Smith-Waterman on one band at a time, with a stripe of its diagonals in each vector lane.

All lanes share a row's letter, so a score is one small lookup (Farrar 2007). A gap along the row
that leaves its stripe is carried to the later ones once a row, and counted as the next row reads
them. The stripes are cut anew every so many rows, to follow the matrix's edges, and have 16 bits
for as long as no score can overflow those.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from symbet.core.kernels import kernel
from symbet.core.records import Ints
from symbet.loader.search import simd
from symbet.loader.search.bands import (
    FULL,
    ZERO,
    Bands,
    Ends,
    Side,
    clear,
    fill_lane,
    new_side,
    row_ranges,
)
from symbet.loader.search.proteins import Proteins
from symbet.loader.search.scoring import GAP_FIRST, GAP_NEXT, PAD, SCORES
from symbet.loader.search.simd import LANES
from symbet.loader.search.starts import Trail, find_start, new_trail, wants_start

_ROW = 32
_SCORE_ROWS = np.pad(SCORES, ((0, 0), (0, _ROW - PAD - 1))).ravel()
_LANE_NUMBERS = np.arange(LANES, dtype=np.int8)
#: No pair of residues scores more, whatever their bias.
_MOST_GAIN = 64


class _Block(NamedTuple):
    """Some rows of a band, and ``lanes`` stripes of ``length`` diagonals from ``begin`` on."""

    band: int
    top: int
    height: int
    begin: int
    length: int
    lanes: int


class _Room(NamedTuple):
    """The stripes' columns, and their cells in both sizes: a score, then that of a gap down to it.

    Between blocks the cells rest in the trail, diagonal by diagonal.
    """

    columns: Side
    narrow: NDArray[np.int16]
    wide: Ints
    trail: Trail


def align_in_stripes(proteins: Proteins, bands: Bands, chosen: Ints, ends: Ends) -> None:
    width = int(bands.width[chosen].max())
    length = max(each // _most_lanes(each) for each in np.unique(bands.width[chosen]).tolist())
    room = _Room(
        new_side(_block_height(width) + length),
        simd.aligned(2 * length * LANES, np.int16),
        simd.aligned(2 * length * LANES, np.int32),
        new_trail(int(bands.rows[chosen].max()), width),
    )
    _align_bands(proteins, bands, *row_ranges(bands), chosen, room, ends)


@kernel
def _most_lanes(width: int) -> int:
    """Return the most stripes of equal length that a band can be cut into."""
    lanes = LANES
    while width % lanes:
        lanes -= 1
    return lanes


@kernel
def _block_height(width: int) -> int:
    """Balance the work of cutting stripes against the cells that lie beyond the matrix."""
    return min(32 + int(4 * math.sqrt(width)), 512)


@kernel
def _align_bands(
    proteins: Proteins,
    bands: Bands,
    first: Ints,
    heights: Ints,
    chosen: Ints,
    room: _Room,
    ends: Ends,
) -> None:
    trail = room.trail
    for band in chosen:
        width, end = simd.wide(bands.width[band]), first[band] + heights[band]
        trail.scores[:width] = trail.downs[:width] = ZERO
        ends.score[band] = trail.peaks[min(first[band], bands.rows[band])] = 0
        step = _block_height(width)
        for top in range(first[band], end, step):
            block = _cut(bands, band, top, min(step, end - top))
            _fill_columns(proteins, bands, block, room.columns)
            if ends.score[band] + step * _MOST_GAIN < FULL:
                _align_block(proteins, bands, block, room, room.narrow, ends)
            else:
                _align_block(proteins, bands, block, room, room.wide, ends)
        if wants_start(bands, band, ends):
            find_start(proteins, bands, band, trail, ends)


@kernel
def _cut(bands: Bands, band: int, top: int, height: int) -> _Block:
    """Cover the diagonals that meet the matrix in some rows, or in the row before them."""
    low, width = bands.low[band], simd.wide(bands.width[band])
    begin = max(0, 1 - top - height - low)
    length = (min(width, bands.columns[band] + 1 - top - low) - begin + LANES - 1) // LANES
    lanes = LANES if length * LANES <= width else _most_lanes(width)
    length = length if length * LANES <= width else width // lanes
    return _Block(simd.wide(band), top, height, min(begin, width - lanes * length), length, lanes)


@kernel
def _fill_columns(proteins: Proteins, bands: Bands, block: _Block, columns: Side) -> None:
    size, band = block.height + block.length - 1, block.band
    clear(columns, size)
    for lane in range(block.lanes):
        left = block.top + bands.low[band] + block.begin + lane * block.length
        end = min(bands.columns[band], left + size)
        fill_lane(proteins, bands.column_start[band], bands.step, left, end, columns, lane)


@kernel
def _align_block(
    proteins: Proteins, bands: Bands, block: _Block, room: _Room, cells: NDArray[Any], ends: Ends
) -> None:
    band, length, trail = block.band, block.length, room.trail
    _into_stripes(trail, block, cells)
    carry, lanes = simd.splat(ZERO, cells.dtype, LANES), np.empty(LANES, cells.dtype)
    for row in range(block.top, block.top + block.height):
        at = bands.row_start[band] + bands.step * row
        gains = simd.load(_SCORE_ROWS, proteins.letters[at] * _ROW, _ROW)
        gains = simd.subtract(gains, proteins.bias[at])
        peaks, carry = _align_row(gains, room.columns, row - block.top, block, cells, carry)
        peak = simd.largest(peaks)
        trail.peaks[row + 1] = peak - ZERO
        if peak - ZERO > ends.score[band]:
            simd.store(lanes, 0, peaks)
            diagonal = block.begin + _first_place(peak, lanes, cells, length)
            ends.score[band], ends.row[band] = peak - ZERO, row
            ends.column[band] = row + bands.low[band] + diagonal
    for place in range(length):
        simd.store(cells, 2 * place * LANES, simd.maximum(_score_at(cells, place), carry))
        carry = simd.subtract_saturating(carry, GAP_NEXT)
    _out_of_stripes(cells, block, trail)


@kernel
def _score_at(cells: NDArray[Any], place: int) -> Any:
    return simd.load(cells, 2 * place * LANES, LANES)


@kernel
def _align_row(
    gains: Any, columns: Side, row: int, block: _Block, cells: NDArray[Any], carry: Any
) -> tuple[Any, Any]:
    """Return each stripe's best score, and the gap that enters it from the earlier ones."""
    zero = peaks = across = simd.splat(ZERO, cells.dtype, LANES)
    numbers, last = simd.load(_LANE_NUMBERS, 0, LANES), block.length - 1
    before = simd.maximum(_score_at(cells, 0), carry)
    # The next diagonal after a stripe's last is the first of the next stripe, if there is one.
    beyond = simd.where_greater(numbers, block.lanes - 2, zero, simd.from_next(before, zero))
    gap = simd.from_next(simd.load(cells, LANES, LANES), zero)
    gap = simd.where_greater(numbers, block.lanes - 2, zero, gap)
    for place in range(last):
        carry = simd.subtract_saturating(carry, GAP_NEXT)
        above = simd.maximum(_score_at(cells, place + 1), carry)
        down = _gap(simd.load(cells, (2 * place + 3) * LANES, LANES), above)
        paired = _paired(before, gains, columns, row + place, cells)
        across, peaks = _settle(paired, down, across, peaks, cells, place)
        before = above
    paired = _paired(before, gains, columns, row + last, cells)
    across, peaks = _settle(paired, _gap(gap, beyond), across, peaks, cells, last)
    carry = simd.fading_maximum(across, zero, GAP_NEXT * block.length)
    return simd.where_greater(numbers, block.lanes - 1, zero, peaks), carry


@kernel
def _gap(gap: Any, score: Any) -> Any:
    """Return the better of a gap that goes on and one that opens after a score."""
    longer = simd.subtract_saturating(gap, GAP_NEXT)
    return simd.maximum(longer, simd.subtract_saturating(score, GAP_FIRST))


@kernel
def _paired(before: Any, gains: Any, columns: Side, column: int, cells: NDArray[Any]) -> Any:
    gain = simd.lookup(gains, simd.load(columns.letters, column * LANES, LANES))
    gain = simd.subtract(gain, simd.load(columns.bias, column * LANES, LANES))
    return simd.maximum(simd.add_saturating(before, simd.convert(gain, cells.dtype)), ZERO)


@kernel
def _settle(
    paired: Any, down: Any, across: Any, peaks: Any, cells: NDArray[Any], place: int
) -> tuple[Any, Any]:
    """Store a cell. Return the gap that leaves it along the row, and the best score so far."""
    direct = simd.maximum(paired, down)
    simd.store(cells, 2 * place * LANES, simd.maximum(direct, across))
    simd.store(cells, (2 * place + 1) * LANES, down)
    return _gap(across, direct), simd.maximum(peaks, direct)


@kernel
def _first_place(score: int, peaks: NDArray[Any], cells: NDArray[Any], length: int) -> int:
    lane = place = 0
    while peaks[np.uint64(lane)] != score:
        lane += 1
    while cells[np.uint64(2 * place * LANES + lane)] != score:
        place += 1
    return lane * length + place


@kernel
def _into_stripes(trail: Trail, block: _Block, cells: NDArray[Any]) -> None:
    for lane in range(block.lanes):
        for place in range(block.length):
            diagonal = np.uint64(block.begin + lane * block.length + place)
            cells[np.uint64(2 * place * LANES + lane)] = trail.scores[diagonal]
            cells[np.uint64((2 * place + 1) * LANES + lane)] = trail.downs[diagonal]


@kernel
def _out_of_stripes(cells: NDArray[Any], block: _Block, trail: Trail) -> None:
    for lane in range(block.lanes):
        for place in range(block.length):
            diagonal = np.uint64(block.begin + lane * block.length + place)
            trail.scores[diagonal] = cells[np.uint64(2 * place * LANES + lane)]
            trail.downs[diagonal] = cells[np.uint64((2 * place + 1) * LANES + lane)]
