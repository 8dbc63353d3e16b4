"""The seed filter: which pairs of proteins are worth aligning, and along which diagonals.

What it finds for two proteins depends on those two alone. It takes one shape at a time, so that the
index stays in the cache, and each step is a loop over a buffer, so that few branches are guessed.
"""

import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from symbet.core.kernels import kernel
from symbet.core.records import Bytes, Ints
from symbet.loader.search import simd
from symbet.loader.search.presets import SHAPES, SHORT, Preset
from symbet.loader.search.proteins import SPACING, Proteins, score_lanes
from symbet.loader.search.seeds import (
    NO_SEED,
    Codes,
    SeedIndex,
    Unsigned,
    count_seeds,
    insert_seeds,
    lay_out,
    shape_offsets,
    write_seeds,
)

#: The columns of a table of candidates. Of the windows that passed, BEST is the best score and
#: TOTAL the sum of scores. LOW and HIGH bound their diagonals: target position - query position.
QUERY, TARGET, BEST, TOTAL, LOW, HIGH = range(6)
COLUMNS = 6

#: A window's residues, and those of them that come before the seed's start.
WINDOW, LEAD = 64, 28

_COPIED = 16
_AHEAD = 24
_BUFFERED = 2048
_MOST_TOTAL = 1 << 30


class _Tile(NamedTuple):
    """The proteins to compare with one shape. Those longer than ``longest`` sit it out."""

    first_target: int
    end_target: int
    first_query: int
    end_query: int
    longest: int


class _Matches(NamedTuple):
    """Where the windows of some seed matches start."""

    in_query: Unsigned
    in_target: Unsigned


class _Scratch(NamedTuple):
    """``owners`` has the protein at every `SPACING` positions, ``slots`` each target's last row."""

    seeds: Unsigned
    owners: Ints
    slots: Ints


class SeedFilter:
    """Finds candidates among some proteins. ``matches`` counts the seed matches so far."""

    def __init__(self, proteins: Proteins, codes: Codes, preset: Preset) -> None:
        self.matches = 0
        self._proteins, self._codes, self._preset = proteins, codes, preset
        spans = np.diff(proteins.starts // SPACING, prepend=0)
        self._scratch = _Scratch(
            np.empty(proteins.lengths.max(initial=0) + WINDOW, np.uint32),
            np.repeat(np.arange(-1, len(proteins.lengths), dtype=np.int32), spans),
            np.empty(len(proteins.lengths), np.int32),
        )

    def candidates(self, targets: range, queries: range) -> Ints:
        """Return a row for each query and earlier target that share a good window."""
        proteins, codes, scratch = self._proteins, self._codes, self._scratch
        residues = proteins.starts[targets.stop] - proteins.starts[targets.start]
        index = SeedIndex(
            np.empty((NO_SEED + 1, 2), np.uint32), np.empty(residues + _COPIED, np.uint32)
        )
        rows = np.empty((0, COLUMNS), np.int32)
        for number, shape in enumerate(shape_offsets(SHAPES[: self._preset.short_shapes])):
            longest = sys.maxsize if number < self._preset.shapes else SHORT
            tile = _Tile(targets.start, targets.stop, queries.start, queries.stop, longest)
            index.buckets.fill(0)
            scratch.slots.fill(-1)
            largest = _index_targets(proteins, codes, shape, tile, index, scratch.seeds)
            matches = _Matches(*np.empty((2, _BUFFERED + largest + _AHEAD), np.uint32))
            rows, seen = _scan_queries(
                proteins, codes, shape, tile, index, self._preset, scratch, matches, rows
            )
            self.matches += seen
        return rows


@kernel
def _seeded_span(proteins: Proteins, protein: int, tile: _Tile) -> tuple[int, int]:
    length = proteins.lengths[protein]
    return proteins.starts[protein], length if length <= tile.longest else 0


@kernel
def _index_targets(
    proteins: Proteins,
    codes: Codes,
    shape: Unsigned,
    tile: _Tile,
    index: SeedIndex,
    seeds: Unsigned,
) -> int:
    """Make room for all targets, and insert those that come before the queries."""
    for target in range(tile.first_target, tile.end_target):
        start, length = _seeded_span(proteins, target, tile)
        write_seeds(codes, start, length, shape, seeds)
        count_seeds(index, seeds, length)
    largest = lay_out(index)
    for target in range(tile.first_target, min(tile.end_target, tile.first_query)):
        start, length = _seeded_span(proteins, target, tile)
        write_seeds(codes, start, length, shape, seeds)
        insert_seeds(index, seeds, start - LEAD, length)
    return largest


@kernel
def _scan_queries(
    proteins: Proteins,
    codes: Codes,
    shape: Unsigned,
    tile: _Tile,
    index: SeedIndex,
    preset: Preset,
    scratch: _Scratch,
    matches: _Matches,
    earlier: Ints,
) -> tuple[Ints, int]:
    """Return the rows of earlier shapes with this shape's windows added, and its seed matches.

    A query that is a target too joins the index after its turn, so each pair is met once.
    """
    targets = tile.end_target - tile.first_target
    rows = np.empty((2 * len(earlier) + 8 * targets, COLUMNS), np.int32)
    count = taken = seen = 0
    for query in range(tile.first_query, tile.end_query):
        if count + targets > len(rows):
            rows = _doubled(rows, count)
        first = count
        while taken < len(earlier) and earlier[taken, QUERY] == query:
            _copy_row(earlier, taken, rows, count)
            scratch.slots[earlier[taken, TARGET]] = count
            count, taken = count + 1, taken + 1
        start, length = _seeded_span(proteins, query, tile)
        write_seeds(codes, start, length, shape, scratch.seeds)
        position = simd.wide(0)
        while position < length:
            position, listed = _list_matches(index, scratch.seeds, start, position, length, matches)
            kept = _keep_similar(proteins.letters, matches, listed, preset.identities)
            count = _score_windows(proteins, matches, kept, preset, scratch, rows, first, count)
            seen += listed
        if tile.first_target <= query < tile.end_target:
            insert_seeds(index, scratch.seeds, start - LEAD, length)
    return rows[:count], seen


@kernel
def _copy_row(source: Ints, row: int, rows: Ints, to: int) -> None:
    simd.store(rows, to * COLUMNS, simd.load(source, row * COLUMNS, COLUMNS))


@kernel
def _doubled(rows: Ints, count: int) -> Ints:
    larger = np.empty((2 * len(rows), COLUMNS), np.int32)
    for row in range(count):
        _copy_row(rows, row, larger, row)
    return larger


@kernel
def _list_matches(
    index: SeedIndex, seeds: Unsigned, start: int, position: int, length: int, matches: _Matches
) -> tuple[int, int]:
    """Fill the buffer from a position of the query on. Return the next position and the count."""
    count = 0
    while position < length and count < _BUFFERED:
        simd.prefetch(index.buckets, 2 * seeds[np.uint32(position + _AHEAD)])
        soon = min(seeds[np.uint32(position + _AHEAD // 2)], NO_SEED)
        simd.prefetch(index.positions, index.buckets[soon, 0])
        seed = seeds[np.uint32(position)]
        first, end = simd.wide(index.buckets[seed, 0]), simd.wide(index.buckets[seed, 1])
        window = simd.splat(start + position - LEAD, np.uint32, _COPIED)
        done = 0
        while True:
            copied = simd.load(index.positions, first + done, _COPIED)
            simd.store(matches.in_target, count + done, copied)
            simd.store(matches.in_query, count + done, window)
            done += _COPIED
            if first + done >= end:
                break
        count += end - first
        position += 1
    return position, count


@kernel
def _prefetch_window(residues: NDArray[Any], start: int) -> None:
    simd.prefetch(residues, start)
    simd.prefetch(residues, start + WINDOW - 1)


@kernel
def _keep_similar(letters: Bytes, matches: _Matches, count: int, identities: int) -> int:
    """Move the matches whose windows have enough identities to the front, and count them."""
    kept = 0
    for match in range(count):
        _prefetch_window(letters, matches.in_target[match + _AHEAD])
        in_query, in_target = matches.in_query[match], matches.in_target[match]
        matches.in_query[np.uint32(kept)], matches.in_target[np.uint32(kept)] = in_query, in_target
        query, target = simd.load(letters, in_query, WINDOW), simd.load(letters, in_target, WINDOW)
        kept += simd.count_equal(query, target) >= identities
    return kept


@kernel
def _score_windows(
    proteins: Proteins,
    matches: _Matches,
    kept: int,
    preset: Preset,
    scratch: _Scratch,
    rows: Ints,
    first: int,
    count: int,
) -> int:
    """Add each good window to its pair's row. This query's rows start at ``first``."""
    for match in range(kept):
        _prefetch_window(proteins.bias, matches.in_target[match])
    for match in range(kept):
        in_query, in_target = (
            simd.wide(matches.in_query[match]),
            simd.wide(matches.in_target[match]),
        )
        scores = score_lanes(
            simd.load(proteins.letters, in_query, WINDOW),
            simd.load(proteins.letters, in_target, WINDOW),
            simd.load(proteins.bias, in_query, WINDOW),
            simd.load(proteins.bias, in_target, WINDOW),
        )
        score = simd.best_segment(scores)
        if score < preset.window_score:
            continue
        query = scratch.owners[(in_query + LEAD) // SPACING]
        target = scratch.owners[(in_target + LEAD) // SPACING]
        diagonal = in_target - proteins.starts[target] - (in_query - proteins.starts[query])
        row = scratch.slots[target]
        if row < first:
            row = scratch.slots[target] = count
            rows[row, QUERY], rows[row, TARGET] = query, target
            rows[row, BEST] = rows[row, TOTAL] = 0
            rows[row, LOW] = rows[row, HIGH] = diagonal
            count += 1
        rows[row, BEST] = max(rows[row, BEST], score)
        rows[row, TOTAL] = min(rows[row, TOTAL] + score, _MOST_TOTAL)
        rows[row, LOW] = min(rows[row, LOW], diagonal)
        rows[row, HIGH] = max(rows[row, HIGH], diagonal)
    return count
