"""The seed filter: which pairs of proteins are worth aligning, and along which diagonals.

What it finds for two proteins depends on those two alone. For each shape it sorts the positions by
their seeds, so that a window comes from memory once and is then compared with many others in the
cache. Each step is a loop over a buffer, so that few branches are guessed.
"""

import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from symbet.core.kernels import kernel
from symbet.core.records import Bytes, Ints, Longs
from symbet.loader.search import simd
from symbet.loader.search.pair_table import (
    BEST,
    COLUMNS,
    HIGH,
    LOW,
    QUERY,
    TARGET,
    TOTAL,
    add_rows,
    filled_rows,
    first_slot,
    new_table,
    with_room,
)
from symbet.loader.search.presets import SHAPES, SHORT, Preset
from symbet.loader.search.proteins import SPACING, Proteins, score_lanes
from symbet.loader.search.seeds import (
    NO_SEED,
    SEED_BITS,
    Codes,
    Unsigned,
    shape_offsets,
    write_seeds,
)

#: A window's residues, and those of them that come before the seed's start.
WINDOW, LEAD = 64, 28

#: An entry is a seed above the 32 bits of its window's start. The seed has two digits.
_HIGH_BITS = 7
_LOW_BITS = SEED_BITS - _HIGH_BITS
_AHEAD = 24
_BUFFERED = 1024


class _Tile(NamedTuple):
    """The proteins to compare with one shape. Those longer than ``longest`` sit it out."""

    first_target: int
    end_target: int
    first_query: int
    end_query: int
    longest: int


class _Part(NamedTuple):
    """The entries of some seeds, in order. Each seed's run stops at its place in ``ends``.

    Windows before ``target_limit`` are targets', and those from ``query_limit`` on are queries'.
    """

    entries: Longs
    ends: Longs
    target_limit: int
    query_limit: int


class _Buffers(NamedTuple):
    """Where the windows of some seed matches start, and a row for each that scores well."""

    in_query: Unsigned
    in_target: Unsigned
    rows: Ints


class SeedFilter:
    """Finds candidates among some proteins. ``matches`` counts the seed matches so far."""

    def __init__(self, proteins: Proteins, codes: Codes, preset: Preset) -> None:
        self.matches = 0
        self._proteins, self._codes, self._preset = proteins, codes, preset
        spans = np.diff(proteins.starts // SPACING, prepend=0)
        self._owners = np.repeat(np.arange(-1, len(proteins.lengths), dtype=np.int32), spans)

    def candidates(self, targets: range, queries: range) -> Ints:
        """Return a row for each query and earlier target that share a good window."""
        proteins, preset = self._proteins, self._preset
        lengths = proteins.lengths
        seeds = np.empty(lengths.max(initial=0) + WINDOW, np.uint32)
        residues = sum(int(lengths[side.start : side.stop].sum()) for side in (targets, queries))
        listed, parted = np.empty((2, residues + _AHEAD), np.int64)
        table = new_table()
        for number, shape in enumerate(shape_offsets(SHAPES[: preset.short_shapes])):
            longest = sys.maxsize if number < preset.shapes else SHORT
            tile = _Tile(targets.start, targets.stop, queries.start, queries.stop, longest)
            count = _list_entries(proteins, self._codes, shape, tile, seeds, listed)
            ends = _sort_by_digit(listed[:count], _LOW_BITS, _HIGH_BITS, parted)
            table, seen = _match_parts(
                proteins, self._owners, preset, tile, parted, ends, listed, table
            )
            self.matches += seen
        return filled_rows(table)


@kernel
def _list_entries(
    proteins: Proteins, codes: Codes, shape: Unsigned, tile: _Tile, seeds: Unsigned, entries: Longs
) -> int:
    """List the targets' seeds, then those of the queries that some target has too."""
    in_targets, count = np.zeros(NO_SEED + 1, np.bool_), 0
    for protein in range(tile.first_target, tile.end_query):
        start, length = proteins.starts[protein], proteins.lengths[protein]
        if length > tile.longest or tile.end_target <= protein < tile.first_query:
            continue
        write_seeds(codes, start, length, shape, seeds)
        if protein < tile.end_target:
            for position in range(length):
                in_targets[seeds[position]] = True
            in_targets[NO_SEED] = False
        for position in range(length):
            entries[np.uint64(count)] = simd.wide(seeds[position]) << 32 | start + position - LEAD
            count += in_targets[seeds[position]]
    return count


@kernel
def _sort_by_digit(entries: Longs, shift: int, bits: int, result: Longs) -> Longs:
    """Sort stably by some bits of the seed, and return where each of their values ends."""
    places, mask = np.zeros(1 << bits, np.int64), (1 << bits) - 1
    for entry in entries:
        places[np.uint64(entry >> 32 + shift & mask)] += 1
    start = 0
    for value in range(len(places)):
        places[value], start = start, start + places[value]
    for entry in entries:
        digit = np.uint64(entry >> 32 + shift & mask)
        result[np.uint64(places[digit])] = entry
        places[digit] += 1
    return places


@kernel
def _match_parts(
    proteins: Proteins,
    owners: Ints,
    preset: Preset,
    tile: _Tile,
    parted: Longs,
    ends: Longs,
    spare: Longs,
    table: Ints,
) -> tuple[Ints, int]:
    """Add one shape's good windows to the table. Return that, and the number of seed matches."""
    pairs, seen, start = simd.wide(np.count_nonzero(table[:, BEST])), 0, 0
    limits = proteins.starts[tile.end_target] - LEAD, proteins.starts[tile.first_query] - LEAD
    for end in ends:
        part = _Part(spare, _sort_by_digit(parted[start:end], 0, _LOW_BITS, spare), *limits)
        room = _BUFFERED + end - start
        buffers = _Buffers(
            np.empty(room, np.uint32),
            np.empty(room, np.uint32),
            np.empty((room, COLUMNS), np.int32),
        )
        entry = simd.wide(0)
        while entry < end - start:
            entry, kept, compared = _keep_similar(
                proteins.letters, part, entry, preset.identities, buffers
            )
            table = with_room(table, pairs + kept)
            good = _score_windows(proteins, owners, buffers, kept, preset.window_score, table)
            pairs += add_rows(table, buffers.rows, good)
            seen += compared
        start = end
    return table, seen


@kernel
def _prefetch_window(residues: NDArray[Any], start: int) -> None:
    simd.prefetch(residues, start)
    simd.prefetch(residues, start + WINDOW - 1)


@kernel
def _keep_similar(
    letters: Bytes, part: _Part, entry: int, identities: int, buffers: _Buffers
) -> tuple[int, int, int]:
    """Fill the buffers with the matches whose windows have enough identities, from an entry on.

    Return the next entry, the number kept and the number compared.
    """
    entries, kept, compared = part.entries, 0, 0
    while entry < part.ends[-1] and kept < _BUFFERED:
        digit = entries[np.uint64(entry)] >> 32 & (1 << _LOW_BITS) - 1
        first = last = part.ends[digit - 1] if digit else 0
        while entry < part.ends[digit] and kept < _BUFFERED:
            _prefetch_window(letters, entries[np.uint64(entry + _AHEAD)] & 0xFFFFFFFF)
            in_query = np.uint32(entries[np.uint64(entry)])
            if in_query >= part.query_limit:
                while last < entry and np.uint32(entries[np.uint64(last)]) < part.target_limit:
                    last += 1
                query = simd.load(letters, in_query, WINDOW)
                for other in range(first, last):
                    in_target, slot = np.uint32(entries[np.uint64(other)]), np.uint64(kept)
                    buffers.in_query[slot], buffers.in_target[slot] = in_query, in_target
                    target = simd.load(letters, in_target, WINDOW)
                    kept += simd.count_equal(query, target) >= identities
                compared += last - first
            entry += 1
    return entry, kept, compared


@kernel
def _score_windows(
    proteins: Proteins, owners: Ints, buffers: _Buffers, kept: int, least: int, table: Ints
) -> int:
    """Write a row for each good window between two proteins, and count them.

    ``owners`` has the protein at every `SPACING` positions.
    """
    rows, good = buffers.rows, 0
    for match in range(kept):
        _prefetch_window(proteins.bias, buffers.in_query[match])
        _prefetch_window(proteins.bias, buffers.in_target[match])
    for match in range(kept):
        in_query = simd.wide(buffers.in_query[match])
        in_target = simd.wide(buffers.in_target[match])
        scores = score_lanes(
            simd.load(proteins.letters, in_query, WINDOW),
            simd.load(proteins.letters, in_target, WINDOW),
            simd.load(proteins.bias, in_query, WINDOW),
            simd.load(proteins.bias, in_target, WINDOW),
        )
        score = simd.best_segment(scores)
        if score < least:
            continue
        query, target = owners[(in_query + LEAD) // SPACING], owners[(in_target + LEAD) // SPACING]
        simd.prefetch(table, first_slot(table, query, target) * COLUMNS)
        diagonal = in_target - proteins.starts[target] - (in_query - proteins.starts[query])
        rows[good, QUERY], rows[good, TARGET] = query, target
        rows[good, BEST] = rows[good, TOTAL] = score
        rows[good, LOW] = rows[good, HIGH] = diagonal
        good += query != target
    return good
