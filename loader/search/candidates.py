"""The seed filter: which pairs of proteins are worth aligning, and along which diagonals.

What it finds for two proteins depends on those two alone. The windows of one seed are fetched from
memory once, and then compared with each other in the cache. Each step is a loop over a buffer, so
that few branches are guessed.
"""

import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from symbet.core.kernels import kernel
from symbet.core.records import Bytes, Ints, Longs
from symbet.loader.search import simd
from symbet.loader.search.pair_table import PairTable
from symbet.loader.search.presets import SHAPES, SHORT, Preset
from symbet.loader.search.proteins import Proteins, score_lanes
from symbet.loader.search.seed_index import Tile, sorted_entries
from symbet.loader.search.seeds import NO_SEED, Codes, shape_offsets

#: A window's residues, and those of them that come before the seed's start.
WINDOW, LEAD = 64, 28

_AHEAD = 16
_POSITION = 0xFFFFFFFF
#: The matches that wait to be scored, and the good windows that wait to be summed up.
_MATCHES, _WINDOWS = 1024, 1 << 20


class _Seeds(NamedTuple):
    """Sorted entries. Each seed's run ends at its place in ``ends``.

    Positions before ``target_limit`` are targets', and those from ``query_limit`` on are queries'.
    """

    entries: Longs
    ends: Longs
    target_limit: int
    query_limit: int


class _Buffers(NamedTuple):
    """Room for the windows of one run, and for what is found among them.

    Attributes:
        kinds: For each window, the place of the first in a row of equal ones, as alleles have.
        known: For each kind, the entry of the kind that it was last scored against, and that score.
        matches: Two places in the run, the query's above the 32 bits of the target's.
        good: Rows of the query's position, the target's, and their window's score.
    """

    letters: Bytes
    bias: NDArray[np.int8]
    kinds: Longs
    known: Longs
    matches: Longs
    good: Ints


class SeedFilter:
    """Finds candidates among some proteins. ``matches`` counts the seed matches so far."""

    def __init__(self, proteins: Proteins, codes: Codes, preset: Preset) -> None:
        self.matches = 0
        self._proteins, self._codes, self._preset = proteins, codes, preset
        # A letter lies beside its bias, so that a window is one trip to memory.
        self._residues = proteins.bias.astype(np.uint16)
        self._residues <<= 8
        self._residues |= proteins.letters

    def candidates(self, targets: range, queries: range) -> Ints:
        """Return a row for each query and earlier target that share a good window."""
        proteins, preset, table = self._proteins, self._preset, PairTable(self._proteins)
        residues = sum(int(proteins.lengths[s.start : s.stop].sum()) for s in (targets, queries))
        room = np.empty((2, residues + 1), np.int64)
        limits = int(proteins.starts[targets.stop]), int(proteins.starts[queries.start])
        for number, shape in enumerate(shape_offsets(SHAPES[: preset.short_shapes])):
            longest = sys.maxsize if number < preset.shapes else SHORT
            tile = Tile(targets.start, targets.stop, queries.start, queries.stop, longest)
            entries = sorted_entries(proteins, self._codes, shape, tile, room)
            self._match(_Seeds(entries, _run_ends(entries), *limits), table)
        return table.rows()

    def _match(self, seeds: _Seeds, table: PairTable) -> None:
        longest, entry = int(np.diff(seeds.ends, prepend=0).max()), 0
        buffers = _Buffers(
            simd.aligned(longest * WINDOW, np.uint8),
            simd.aligned(longest * WINDOW, np.int8),
            np.empty(longest, np.int64),
            np.full((longest, 2), -1, np.int64),
            np.empty(_MATCHES + longest, np.int64),
            np.empty((_WINDOWS + _MATCHES + longest, 3), np.int32),
        )
        while entry < len(seeds.entries):
            entry, good, compared = _match_runs(self._residues, seeds, entry, self._preset, buffers)
            table.add(buffers.good[:good])
            self.matches += compared


@kernel
def _run_ends(entries: Longs) -> Longs:
    """Return where each seed's entries end. A seed with none ends where the last one did."""
    ends = np.zeros(NO_SEED, np.int64)
    for entry in range(len(entries)):
        ends[np.uint64(entries[entry] >> 32)] = entry + 1
    for seed in range(1, NO_SEED):
        ends[seed] = max(ends[seed], ends[seed - 1])
    return ends


@kernel
def _match_runs(
    residues: NDArray[np.uint16], seeds: _Seeds, entry: int, preset: Preset, buffers: _Buffers
) -> tuple[int, int, int]:
    """Fill the buffer of good windows. Return the next entry, their number, and the matches."""
    entries, good, compared = seeds.entries, 0, 0
    while entry < len(entries) and good < _WINDOWS:
        seed = entries[np.uint64(entry)] >> 32
        first, end = seeds.ends[seed - 1] if seed else 0, seeds.ends[seed]
        targets = _fetch_windows(residues, seeds, first, end, buffers)
        while entry < end and good < _WINDOWS:
            kept = 0
            while entry < end and kept < _MATCHES:
                if entries[np.uint64(entry)] & _POSITION >= seeds.query_limit:
                    earlier = min(targets, entry - first)
                    kept = _keep_similar(buffers, entry - first, earlier, preset.identities, kept)
                    compared += earlier
                entry += 1
            good = _score_windows(buffers, kept, entries, first, preset.window_score, good)
    return entry, good, compared


@kernel
def _fetch_windows(
    residues: NDArray[np.uint16], seeds: _Seeds, first: int, end: int, buffers: _Buffers
) -> int:
    """Copy a run's windows into the buffers, and count those of targets, which come first."""
    entries, targets = seeds.entries, 0
    for entry in range(first, end):
        coming = (entries[np.uint64(min(entry + _AHEAD, len(entries) - 1))] & _POSITION) - LEAD
        for part in (0, WINDOW // 2, WINDOW - 1):
            simd.prefetch(residues, coming + part)
        position = entries[np.uint64(entry)] & _POSITION
        window, place = simd.load(residues, position - LEAD, WINDOW), (entry - first) * WINDOW
        simd.store(buffers.letters, place, simd.convert(window, np.uint8))
        simd.store(buffers.bias, place, simd.convert(simd.shift_right(window, 8), np.int8))
        targets += position < seeds.target_limit
        here = np.uint64(entry - first)
        repeats = (
            entry > first and _repeats(buffers.letters, place) and _repeats(buffers.bias, place)
        )
        buffers.kinds[here] = buffers.kinds[entry - first - 1] if repeats else entry - first
    return targets


@kernel
def _repeats(windows: NDArray[Any], place: int) -> bool:
    last, before = simd.load(windows, place, WINDOW), simd.load(windows, place - WINDOW, WINDOW)
    return bool(simd.count_equal(last, before) == WINDOW)


@kernel
def _keep_similar(buffers: _Buffers, query: int, targets: int, identities: int, kept: int) -> int:
    """Add a query's matches with enough identities to those kept, and return their number."""
    window = simd.load(buffers.letters, query * WINDOW, WINDOW)
    for target in range(targets):
        buffers.matches[np.uint64(kept)] = (query << 32) + target
        other = simd.load(buffers.letters, target * WINDOW, WINDOW)
        kept += simd.count_equal(window, other) >= identities
    return kept


@kernel
def _score_windows(
    buffers: _Buffers, kept: int, entries: Longs, first: int, least: int, good: int
) -> int:
    """Add the matches that score well to the good windows, and return their number."""
    for match in range(kept):
        query, target = buffers.matches[match] >> 32, buffers.matches[match] & _POSITION
        kind = np.uint64(buffers.kinds[np.uint64(target)])
        against, score = first + buffers.kinds[np.uint64(query)], buffers.known[kind, 1]
        if buffers.known[kind, 0] != against:
            score = simd.best_segment(
                score_lanes(
                    simd.load(buffers.letters, query * WINDOW, WINDOW),
                    simd.load(buffers.letters, target * WINDOW, WINDOW),
                    simd.load(buffers.bias, query * WINDOW, WINDOW),
                    simd.load(buffers.bias, target * WINDOW, WINDOW),
                )
            )
            buffers.known[kind, 0], buffers.known[kind, 1] = against, score
        row = np.uint64(good)
        buffers.good[row, 0] = entries[np.uint64(first + query)]
        buffers.good[row, 1] = entries[np.uint64(first + target)]
        buffers.good[row, 2] = score
        good += score >= least
    return good
