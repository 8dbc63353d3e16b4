"""Which candidates are aligned: those in which one protein leads for the other in some genome.

A protein's partners in a genome are ranked by their best window, and by the sum of their windows.
The leaders have one of the first few distinct scores of either ranking, or are near the first.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from symbet.core.kernels import kernel
from symbet.core.protein_hits import Leads, Occurrences
from symbet.core.records import Flags, Ints, Longs, pair_codes
from symbet.loader.search.pair_table import BEST, QUERY, TARGET, TOTAL

#: A partner leads whatever its rank if its windows score this share of the best partner's.
NEAR_BEST = 0.9

_NEVER = np.iinfo(np.int32).max


class _Contests(NamedTuple):
    """The candidates, each protein's sides of them, and the genome pairs to decide."""

    rows: Ints
    offsets: Longs
    sides: Ints
    wanted: Flags
    all_wanted: bool
    places: int


def find_leaders(
    rows: Ints, occurrences: Occurrences, wanted: Flags, places: int, threads: int = 1
) -> tuple[Leads, Longs]:
    """Return the candidates' leads, and the candidates with any, in the order of their proteins.

    ``rows`` must hold all candidates of the genome pairs that ``wanted`` flags, the lower protein
    as the query. A pair may be repeated.
    """
    count = len(occurrences.offsets) - 1
    leads = Leads.blank(rows[:, QUERY], rows[:, TARGET], occurrences)
    sides = leads.sides(count, np.ones(len(rows), np.bool_))
    contests = _Contests(rows, sides.offsets, sides.members, wanted, bool(wanted.all()), places)
    led = np.zeros(2 * len(rows), np.bool_)
    cuts = np.linspace(0, count, 4 * threads + 1).astype(np.int64).tolist()
    with ThreadPoolExecutor(threads) as pool:
        decide = partial(_decide, contests, occurrences)
        list(pool.map(lambda start, end: decide(start, end, leads, led), cuts, cuts[1:]))
    chosen = np.flatnonzero(led[::2] | led[1::2])
    codes = pair_codes(rows[chosen, QUERY], rows[chosen, TARGET])
    order = np.argsort(codes)
    return leads, chosen[order[np.diff(codes[order], prepend=-1) != 0]]


@kernel
def _decide(
    contests: _Contests, occurrences: Occurrences, first: int, end: int, leads: Leads, led: Flags
) -> None:
    """Write the leads of some proteins' sides, and flag the sides that have any."""
    ranks = np.empty((len(contests.wanted), contests.places, 2), np.int32)
    limits = np.empty((len(contests.wanted), 2), np.int32)
    for protein in range(first, end):
        sides = contests.sides[contests.offsets[protein] : contests.offsets[protein + 1]]
        entries = np.empty((len(sides), 3), np.int32)
        for entry, side in enumerate(sides):
            entries[entry, 0] = leads.proteins[side ^ 1]
            entries[entry, 1] = contests.rows[side >> 1, BEST]
            entries[entry, 2] = contests.rows[side >> 1, TOTAL]
        _rank(entries, occurrences, ranks)
        _set_limits(contests, occurrences, protein, ranks, limits)
        for entry, side in enumerate(sides):
            other, best, total = entries[entry, 0], entries[entry, 1], entries[entry, 2]
            start, size = occurrences.offsets[other], 0
            for place in range(occurrences.offsets[other + 1] - start):
                genome = np.uint32(occurrences.genomes[np.uint64(start + place)])
                bit = (
                    (best >= limits[genome, 0]) | (total >= limits[genome, 1]) | (other == protein)
                )
                leads.bits[np.uint64(leads.starts[side] + (place >> 3))] |= bit << (place & 7)
                size += bit
            led[side] = size > 0


@kernel
def _rank(entries: Ints, occurrences: Occurrences, ranks: Ints) -> None:
    """Find each genome's top distinct scores of both kinds, from rows (protein, best, total)."""
    ranks[:] = 0
    for entry in range(len(entries)):
        other = entries[entry, 0]
        for occurrence in range(occurrences.offsets[other], occurrences.offsets[other + 1]):
            genome = np.uint32(occurrences.genomes[np.uint64(occurrence)])
            best, total = entries[entry, 1], entries[entry, 2]
            for place in range(ranks.shape[1]):
                held = ranks[genome, place, 0]
                ranks[genome, place, 0], best = max(held, best), min(held, best) * (held != best)
                held = ranks[genome, place, 1]
                ranks[genome, place, 1], total = (
                    max(held, total),
                    min(held, total) * (held != total),
                )


@kernel
def _set_limits(
    contests: _Contests, occurrences: Occurrences, protein: int, ranks: Ints, limits: Ints
) -> None:
    """Write the least scores of a leader in each genome."""
    own = occurrences.genomes[occurrences.offsets[protein] : occurrences.offsets[protein + 1]]
    for genome in range(len(limits)):
        asked, place = contests.all_wanted, 0
        while not asked and place < len(own):
            asked, place = contests.wanted[own[place], genome], place + 1
        for kind in range(2):
            near = math.ceil(NEAR_BEST * ranks[genome, 0, kind])
            limits[genome, kind] = min(near, ranks[genome, -1, kind]) if asked else _NEVER
