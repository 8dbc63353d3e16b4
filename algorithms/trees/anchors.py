"""The band of the alignment matrix that two similar proteins can be aligned in.

An *anchor* is a word of eight residues that each protein has once. The alignment must pass near the
longest chain of anchors, and is free between them. Proteins without such a chain get the whole
matrix.
"""

from dataclasses import dataclass

import numpy as np

from symbet.core.kernels import kernel
from symbet.core.records import Bytes, Longs

_WORD = 8
_FEWEST_ANCHORS = 8
#: The rows by which the alignment may miss an anchor.
_MARGIN = 24

#: The cells of one alignment, each of which takes a byte.
MOST_CELLS = 1 << 28


@dataclass(frozen=True)
class Band:
    """Row i has the columns from ``starts[i]`` up to ``ends[i]``. Neither ever falls.

    Attributes:
        narrowed: Whether cells between the anchors were left out, to stay within `MOST_CELLS`.
    """

    starts: Longs
    ends: Longs
    narrowed: bool


def band_between(first: Bytes, second: Bytes) -> Band:
    """Return the band whose rows are the residues of ``first``."""
    rows, columns = _chain(_partners(first, second))
    if len(rows) < _FEWEST_ANCHORS:
        rows, columns = rows[:0], columns[:0]
    every, stops = np.arange(len(first)), np.concatenate([[0], columns, [len(second)]])
    starts = stops[np.searchsorted(rows, every - _MARGIN)]
    ends = stops[np.searchsorted(rows, every + _MARGIN) + 1]
    if (ends - starts).sum() <= MOST_CELLS:
        return Band(starts, ends, False)
    middle = np.interp(every, np.concatenate([[-1], rows, [len(first)]]), stops).astype(np.int64)
    reach = max(MOST_CELLS // len(first) // 2, 1)
    ends = np.minimum(ends, middle + reach)
    # Each row must touch the one before, however steep the line between two anchors.
    starts = np.minimum(np.maximum(starts, middle - reach), np.concatenate([[0], ends[:-1] - 1]))
    ends[-1] = len(second)
    return Band(starts, ends, True)


@kernel
def _partners(first: Bytes, second: Bytes) -> Longs:
    """Return, for the word that ends at each row, the column at which it ends, or -1."""
    slots = 4 * (len(first) + len(second)) + 1
    # Each slot has a word, and then its end in each protein: -1 for none and -2 for several.
    table = np.full((slots, 3), -1, np.int64)
    for side in range(1, 3):
        residues, word = first if side == 1 else second, 0
        for end in range(len(residues)):
            word = (word << 5 | residues[end]) & ((1 << 5 * _WORD) - 1)
            if end >= _WORD - 1:
                slot = word * 2_654_435 % slots
                while table[slot, 0] != word and table[slot, 0] != -1:
                    slot = (slot + 1) % slots
                table[slot, 0] = word
                table[slot, side] = end if table[slot, side] == -1 else -2
    partners = np.full(len(first), -1, np.int64)
    for slot in range(slots):
        if table[slot, 1] >= 0 and table[slot, 2] >= 0:
            partners[table[slot, 1]] = table[slot, 2]
    return partners


@kernel
def _chain(partners: Longs) -> tuple[Longs, Longs]:
    """Return the rows and columns of a longest chain in which both rise."""
    last, before = np.full(len(partners) + 1, -1, np.int64), np.full(len(partners), -1, np.int64)
    longest = 0
    for row in range(len(partners)):
        if partners[row] >= 0:
            low, high = 0, longest
            while low < high:
                middle = (low + high + 1) // 2
                if partners[last[middle]] < partners[row]:
                    low = middle
                else:
                    high = middle - 1
            before[row], last[low + 1] = last[low], row
            longest = max(longest, low + 1)
    rows, columns = np.full(longest, -1, np.int64), np.full(longest, -1, np.int64)
    row = last[longest]
    for place in range(longest - 1, -1, -1):
        rows[place], columns[place], row = row, partners[row], before[row]
    return rows, columns
