"""The positions of some proteins, sorted by their seeds for one shape."""

from typing import NamedTuple

import numpy as np

from symbet.core.kernels import kernel
from symbet.core.records import Longs
from symbet.loader.search import simd
from symbet.loader.search.proteins import Proteins
from symbet.loader.search.seeds import NO_SEED, SEED_BITS, Codes, Unsigned, write_seeds

#: The seed is sorted on in two digits, so that each pass stays in the cache.
_HIGH_BITS = 7
_LOW_BITS = SEED_BITS - _HIGH_BITS


class Tile(NamedTuple):
    """The proteins to compare with one shape. Those longer than ``longest`` sit it out."""

    first_target: int
    end_target: int
    first_query: int
    end_query: int
    longest: int


def sorted_entries(
    proteins: Proteins, codes: Codes, shape: Unsigned, tile: Tile, room: Longs
) -> Longs:
    """Return an entry for each position that can match: its seed, above its own 32 bits.

    ``room`` has two rows, each longer than the tile has residues. The entries lie in the first.
    """
    seeds = np.empty(proteins.lengths.max(initial=0) + 16, np.uint32)
    entries = room[0, : _list_entries(proteins, codes, shape, tile, seeds, room[0])]
    _sort(entries, room[1])
    return entries


@kernel
def _list_entries(
    proteins: Proteins, codes: Codes, shape: Unsigned, tile: Tile, seeds: Unsigned, entries: Longs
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
            entries[np.uint64(count)] = simd.wide(seeds[position]) << 32 | start + position
            count += in_targets[seeds[position]]
    return count


@kernel
def _sort(entries: Longs, spare: Longs) -> None:
    start = 0
    for end in _sort_by_digit(entries, _LOW_BITS, _HIGH_BITS, spare):
        _sort_by_digit(spare[start:end], 0, _LOW_BITS, entries[start:end])
        start = end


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
