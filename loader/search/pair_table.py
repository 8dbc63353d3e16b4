"""A hash table that sums up the good windows of each pair of proteins, met in any order."""

import numpy as np

from symbet.core.kernels import kernel
from symbet.core.records import Ints
from symbet.loader.search import simd

#: The columns of a table of candidates. Of the windows that passed, BEST is the best score and
#: TOTAL the sum of scores. LOW and HIGH bound their diagonals: target position - query position.
QUERY, TARGET, BEST, TOTAL, LOW, HIGH = range(6)
COLUMNS = 6

_MOST_TOTAL = 1 << 30
_GOLDEN = 0x61C8864680B583EB


def new_table() -> Ints:
    return np.zeros((1024, COLUMNS), np.int32)


def filled_rows(table: Ints) -> Ints:
    rows = table[table[:, BEST] > 0]
    return rows[np.argsort(rows[:, QUERY].astype(np.int64) << 32 | rows[:, TARGET])]


@kernel
def with_room(table: Ints, pairs: int) -> Ints:
    """Return the table, or a larger copy of it, so that this many pairs fill at most half."""
    size = len(table)
    if 2 * pairs <= size:
        return table
    while 2 * pairs > size:
        size *= 2
    larger = np.zeros((size, COLUMNS), np.int32)
    add_rows(larger, table, len(table))
    return larger


@kernel
def first_slot(table: Ints, query: int, target: int) -> int:
    return (simd.wide(query) << 24 ^ target) * _GOLDEN >> 32 & len(table) - 1


@kernel
def add_rows(table: Ints, rows: Ints, count: int) -> int:
    """Merge the first rows into the table, and return how many pairs were new. Skip empty rows."""
    new = 0
    for row in range(count):
        if not rows[row, BEST]:
            continue
        query, target = rows[row, QUERY], rows[row, TARGET]
        slot = first_slot(table, query, target)
        while table[slot, BEST] and (table[slot, QUERY] != query or table[slot, TARGET] != target):
            slot = slot + 1 & len(table) - 1
        if table[slot, BEST]:
            table[slot, BEST] = max(table[slot, BEST], rows[row, BEST])
            table[slot, TOTAL] = min(table[slot, TOTAL] + rows[row, TOTAL], _MOST_TOTAL)
            table[slot, LOW] = min(table[slot, LOW], rows[row, LOW])
            table[slot, HIGH] = max(table[slot, HIGH], rows[row, HIGH])
        else:
            simd.store(table, slot * COLUMNS, simd.load(rows, row * COLUMNS, COLUMNS))
            new += 1
    return new
