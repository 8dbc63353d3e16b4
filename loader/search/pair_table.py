"""A hash table that sums up the good windows of each pair of proteins, met in any order."""

import numpy as np

from symbet.core.kernels import kernel
from symbet.core.records import Ints, pair_codes
from symbet.loader.search import simd
from symbet.loader.search.proteins import SPACING, Proteins

#: The columns of a table of candidates. Of the windows that passed, BEST is the best score and
#: TOTAL the sum of scores. LOW and HIGH bound their diagonals: target position - query position.
QUERY, TARGET, BEST, TOTAL, LOW, HIGH = range(6)
COLUMNS = 6

_MOST_TOTAL = 1 << 30
_GOLDEN = 0x61C8864680B583EB
_AHEAD = 16


class PairTable:
    """The candidates among some packed proteins. At most half of its slots are ever filled."""

    def __init__(self, proteins: Proteins) -> None:
        self._starts, self._pairs = proteins.starts, 0
        self._table = np.zeros((1 << 12, COLUMNS), np.int32)
        spans = np.diff(proteins.starts // SPACING, prepend=0)
        self._owners = np.repeat(np.arange(-1, len(proteins.lengths), dtype=np.int32), spans)

    def add(self, windows: Ints) -> None:
        """Take rows of a position in the query, one in the target, and a score."""
        rows = np.empty((len(windows), COLUMNS), np.int32)
        self._add_rows(rows[: _as_rows(windows, self._owners, self._starts, rows)])

    def rows(self) -> Ints:
        rows = self._filled()
        return rows[np.argsort(pair_codes(rows[:, QUERY], rows[:, TARGET]))]

    def _filled(self) -> Ints:
        return np.compress(self._table[:, BEST] > 0, self._table, axis=0)

    def _add_rows(self, rows: Ints) -> None:
        while len(rows):
            if 2 * self._pairs >= len(self._table):
                filled = self._filled()
                self._table = np.zeros((2 * len(self._table), COLUMNS), np.int32)
                _merge(self._table, filled, 0)
            done, self._pairs = _merge(self._table, rows, self._pairs)
            rows = rows[done:]


@kernel
def _as_rows(windows: Ints, owners: Ints, starts: Ints, rows: Ints) -> int:
    """Write a row for each window between two proteins. ``owners`` has one every `SPACING`."""
    count = 0
    for window in range(len(windows)):
        in_query, in_target, score = windows[window, 0], windows[window, 1], windows[window, 2]
        query = np.uint32(owners[np.uint32(in_query) // np.uint32(SPACING)])
        target = np.uint32(owners[np.uint32(in_target) // np.uint32(SPACING)])
        row = np.uint64(count)
        rows[row, QUERY], rows[row, TARGET] = query, target
        rows[row, BEST] = rows[row, TOTAL] = score
        rows[row, LOW] = rows[row, HIGH] = in_target - starts[target] - (in_query - starts[query])
        count += query != target
    return count


@kernel
def _first_slot(slots: int, query: int, target: int) -> int:
    return (simd.wide(query) << 24 ^ target) * _GOLDEN >> 32 & slots - 1


@kernel
def _merge(table: Ints, rows: Ints, pairs: int) -> tuple[int, int]:
    """Merge rows into the table until it is half full. Return how many, and its pairs."""
    for row in range(len(rows)):
        if 2 * pairs >= len(table):
            return row, pairs
        coming = np.uint64(min(row + _AHEAD, len(rows) - 1))
        cell = _first_slot(len(table), rows[coming, QUERY], rows[coming, TARGET]) * COLUMNS
        simd.prefetch(table, cell)
        simd.prefetch(table, cell + 2 * COLUMNS - 1)
        query, target = rows[row, QUERY], rows[row, TARGET]
        slot = np.uint64(_first_slot(len(table), query, target))
        while table[slot, BEST] and (table[slot, QUERY] != query or table[slot, TARGET] != target):
            slot = np.uint64(simd.wide(slot) + 1 & len(table) - 1)
        if table[slot, BEST]:
            table[slot, BEST] = max(table[slot, BEST], rows[row, BEST])
            table[slot, TOTAL] = min(table[slot, TOTAL] + rows[row, TOTAL], _MOST_TOTAL)
            table[slot, LOW] = min(table[slot, LOW], rows[row, LOW])
            table[slot, HIGH] = max(table[slot, HIGH], rows[row, HIGH])
        else:
            cell = simd.wide(slot) * COLUMNS
            simd.store(table, cell, simd.load(rows, row * COLUMNS, COLUMNS))
            pairs += 1
    return len(rows), pairs
