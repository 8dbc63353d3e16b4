"""Aligning given pairs of proteins again, for the coordinates that stored hits lack."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from symbet.algorithms.domains import Spans
from symbet.core.records import Doubles, Floats, Ints, Longs
from symbet.core.workers import Workers
from symbet.loader.search.alignment import align
from symbet.loader.search.proteins import pack
from symbet.loader.search.scoring import bits_of

#: The diagonals aligned beyond those where an alignment of the known coverage can start or end.
_MARGIN = 28
_TASK_CELLS = 4_000_000_000


class _Task(NamedTuple):
    """Some pairs from the ``first`` on, numbered within the sequences that they need."""

    first: int
    sequences: list[str]
    a: Ints
    b: Ints
    coverage: Floats


def realign(
    sequences: Sequence[str], a: Ints, b: Ints, coverage: Floats, *, workers: Workers
) -> Spans:
    """Align each pair with the search's scoring. With its workers, this is an `Aligner`."""
    places = np.zeros((4, len(a)), np.int32)
    columns: list[Any] = [*places, np.zeros(len(a), np.float32), np.full(len(a), math.inf)]
    for rows, found in workers.run(_align, _tasks(sequences, a, b, coverage)):
        for column, values in zip(columns, found, strict=True):
            column[rows] = values
    return Spans(a, b, *columns)


def _tasks(sequences: Sequence[str], a: Ints, b: Ints, coverage: Floats) -> Iterator[_Task]:
    lengths = np.fromiter(map(len, sequences), np.int64, len(sequences))
    task = np.cumsum(lengths[a] * lengths[b]) // _TASK_CELLS
    for first, end in pairwise(np.flatnonzero(np.diff(task, prepend=-1, append=-1)).tolist()):
        used, numbers = np.unique(np.r_[a[first:end], b[first:end]], return_inverse=True)
        own_a, own_b = numbers.astype(np.int32).reshape(2, -1)
        yield _Task(first, [sequences[p] for p in used.tolist()], own_a, own_b, coverage[first:end])


def _align(task: _Task) -> tuple[Longs, tuple[Ints | Floats | Doubles, ...]]:
    proteins, share = pack(task.sequences), task.coverage.astype(np.float64)
    of_a, of_b = proteins.lengths[task.a], proteins.lengths[task.b]
    low = np.minimum(share * of_a, share * of_b).astype(np.int32) - of_a - _MARGIN
    high = of_b - np.minimum(share * of_a, share * of_b).astype(np.int32) + _MARGIN
    found = align(proteins, task.a, task.b, low, high, math.inf)
    places = found.start_a, found.end_a, found.start_b, found.end_b
    return task.first + found.pair, (*places, bits_of(found.score), found.evalue)
