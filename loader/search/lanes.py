"""Smith-Waterman on bands of one width, a different pair of proteins in each vector lane."""

from typing import NamedTuple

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
from symbet.loader.search.proteins import Proteins, score_lanes
from symbet.loader.search.scoring import GAP_FIRST, GAP_NEXT
from symbet.loader.search.simd import LANES
from symbet.loader.search.starts import Trail, find_start, new_trail, wants_start


class _Extent(NamedTuple):
    """A batch's rows and diagonals. Its columns are padding before ``begin`` and from ``stop``."""

    height: int
    width: int
    begin: int
    stop: int


class _Batch(NamedTuple):
    """Room for one vector of bands.

    Attributes:
        cells: For each diagonal the last row's score, then that of a gap going down from it.
        peaks: Each row's best score.
        found: The best score of all, its row and its diagonal.
    """

    rows: Side
    columns: Side
    cells: NDArray[np.int16]
    peaks: NDArray[np.int16]
    found: Ints


def align_in_lanes(proteins: Proteins, bands: Bands, group: Ints, ends: Ends) -> None:
    """Align bands of one width, the tallest first. A score that overflows is left as `FULL`."""
    first, heights = row_ranges(bands)
    height, width = int(heights[group[0]]), int(bands.width[group[0]])
    batch = _Batch(
        new_side(height),
        new_side(height + width),
        simd.aligned(2 * (width + 1) * LANES, np.int16),
        simd.aligned(height * LANES, np.int16),
        np.empty((3, LANES), np.int32),
    )
    trail = new_trail(int(bands.rows[group].max()), width)
    _align_batches(proteins, bands, first, heights, group, batch, trail, ends)


@kernel
def _align_batches(
    proteins: Proteins,
    bands: Bands,
    first: Ints,
    heights: Ints,
    group: Ints,
    batch: _Batch,
    trail: Trail,
    ends: Ends,
) -> None:
    width, found = simd.wide(bands.width[group[0]]), batch.found
    for start in range(0, len(group), LANES):
        height, lanes = simd.wide(heights[group[start]]), min(LANES, len(group) - start)
        clear(batch.rows, height)
        clear(batch.columns, height + width)
        begin, stop = width, simd.wide(0)
        for lane in range(lanes):
            band = group[start + lane]
            top, left = simd.wide(first[band]), first[band] + bands.low[band]
            end = min(bands.rows[band], top + height)
            fill_lane(proteins, bands.row_start[band], bands.step, top, end, batch.rows, lane)
            end = min(bands.columns[band], left + height + width)
            fill_lane(
                proteins, bands.column_start[band], bands.step, left, end, batch.columns, lane
            )
            begin, stop = min(begin, -left), max(stop, end - left)
        _align_batch(batch, _Extent(height, width, begin, stop))
        for lane in range(lanes):
            band = group[start + lane]
            ends.score[band] = found[0, lane] - ZERO
            ends.row[band] = first[band] + found[1, lane]
            ends.column[band] = ends.row[band] + bands.low[band] + found[2, lane]
            if ends.score[band] < FULL and wants_start(bands, band, ends):
                trail.peaks[first[band]] = 0
                for row in range(found[1, lane]):
                    peak = batch.peaks[np.uint64(row * LANES + lane)] - ZERO
                    trail.peaks[np.uint64(first[band] + row + 1)] = peak
                find_start(proteins, bands, band, trail, ends)


@kernel
def _align_batch(batch: _Batch, extent: _Extent) -> None:
    rows, columns, cells, peaks, found = batch
    height, width, begin, stop = extent
    zero = best = simd.splat(ZERO, np.int16, LANES)
    best_row = simd.splat(0, np.int32, LANES)
    best_diagonal = simd.splat(0, np.uint16, LANES)
    for cell in range(2 * (width + 1)):
        simd.store(cells, cell * LANES, zero)
    for row in range(height):
        letter = simd.load(rows.letters, row * LANES, LANES)
        bias = simd.load(rows.bias, row * LANES, LANES)
        peak, peak_diagonal, across = zero, best_diagonal, zero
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
            peak_diagonal = simd.where_greater(score, peak, diagonal, peak_diagonal)
            peak = simd.maximum(peak, score)
        simd.store(peaks, row * LANES, peak)
        best_row = simd.where_greater(peak, best, row, best_row)
        best_diagonal = simd.where_greater(peak, best, peak_diagonal, best_diagonal)
        best = simd.maximum(best, peak)
    simd.store(found, 0, simd.convert(best, np.int32))
    simd.store(found, LANES, best_row)
    simd.store(found, 2 * LANES, simd.convert(best_diagonal, np.int32))
