"""MCL's matrix and the operations on it.

The papers' columns are rows here. Probabilities are whole multiples of 1 / ``ONE``, so every sum is
exact: sparse or dense, whole or in blocks, and in any order of vertices, the matrix is the same.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from symbet.core.kernels import kernel
from symbet.core.records import Doubles, Flags, Graph, Ints, Longs, offsets_of

#: The square of this fits a double, so that a plain matrix product reproduces ours exactly.
ONE = 1 << 26

#: An entry within this factor of its row's largest is never pruned, however wide the row is.
SPARED = 16

_LARGEST_DENSE = 1024
_DENSE_SPEEDUP = 5


class Flow(NamedTuple):
    """A stochastic matrix as CSR, with each row's entries in any order."""

    offsets: Longs
    targets: Ints
    shares: Ints

    @property
    def size(self) -> int:
        return len(self.offsets) - 1


class Step(NamedTuple):
    """Some rows of a matrix to expand, prune below ``cutoff`` and inflate.

    ``bounds`` holds the first row of each block, and then the matrix's size.
    """

    flow: Flow
    bounds: Longs
    start: int
    end: int
    inflation: float
    cutoff: float


def initial_flow(graph: Graph, power: float, loops: Doubles | None = None) -> Flow:
    """Give each vertex a loop, by default as heavy as its heaviest edge, and inflate the rows."""
    weights = np.ones(len(graph.neighbours)) if graph.weights is None else graph.weights
    heaviest = np.zeros(graph.vertex_count) if loops is None else loops.copy()
    sources = graph.sources()
    np.maximum.at(heaviest, sources, weights)
    heaviest[heaviest <= 0] = 1
    relative = np.maximum(weights, 0) / heaviest[sources]
    own = 1 if loops is None else np.where(loops > 0, loops / heaviest, 1)
    starts = graph.offsets[:-1]
    return _normalised(
        graph.offsets + np.arange(len(graph.offsets)),
        np.insert(graph.neighbours, starts, np.arange(graph.vertex_count)),
        np.insert(np.rint(relative**power * ONE), starts, np.rint(own**power * ONE)),
    )


def advance(step: Step) -> tuple[int, Flow]:
    """Return the step's first row, and its rows of the next matrix."""
    return step.start, Flow(*_advance(step))


def symmetrised(flow: Flow, threshold: float) -> Flow:
    """Replace opposite entries by their geometric mean, drop the small ones, and normalise."""
    shape = flow.size, flow.size
    matrix = csr_array((flow.shares.astype(np.float64), flow.targets, flow.offsets), shape)
    means = csr_array(matrix.multiply(matrix.T))
    offsets, values = means.indptr.astype(np.int64), np.rint(np.sqrt(means.data))
    values[values < threshold * ONE] = 0
    # A vertex that is left with nothing keeps its flow to itself.
    starts = offsets[:-1]
    empty = np.diff(offsets_of(values)[offsets]) == 0
    return _normalised(
        offsets + np.arange(len(offsets)),
        np.insert(means.indices.astype(np.int32), starts, np.arange(flow.size)),
        np.insert(values, starts, empty),
    )


def select(flow: Flow, vertices: Longs) -> Flow:
    """Return the matrix of some whole blocks, with their vertices numbered in this order."""
    offsets = offsets_of(flow.offsets[vertices + 1] - flow.offsets[vertices])
    part = Flow(offsets, np.empty(offsets[-1], np.int32), np.empty(offsets[-1], np.int32))
    number = np.empty(flow.size, np.int32)
    number[vertices] = np.arange(len(vertices))
    _copy_rows(flow, vertices, number, part)
    return part


def changed_rows(before: Flow, after: Flow) -> Flags:
    changed: Flags = np.diff(before.offsets) != np.diff(after.offsets)
    _compare_rows(before, after, np.zeros(before.size, np.int32), changed)
    return changed


def _normalised(offsets: Longs, targets: Ints, values: Doubles) -> Flow:
    totals = np.repeat(np.add.reduceat(values, offsets[:-1]), np.diff(offsets))
    shares = np.rint(values * (ONE / totals)).astype(np.int32)
    kept = shares > 0
    return Flow(offsets_of(kept)[offsets], targets[kept], shares[kept])


@kernel
def _copy_rows(flow: Flow, vertices: Longs, number: Ints, part: Flow) -> None:
    for row, vertex in enumerate(vertices):
        shift = part.offsets[row] - flow.offsets[vertex]
        for entry in range(flow.offsets[vertex], flow.offsets[vertex + 1]):
            part.targets[entry + shift] = number[flow.targets[entry]]
            part.shares[entry + shift] = flow.shares[entry]


@kernel
def _compare_rows(before: Flow, after: Flow, spread: Ints, changed: Flags) -> None:
    for row in range(len(changed)):
        if not changed[row]:
            for entry in range(before.offsets[row], before.offsets[row + 1]):
                spread[before.targets[entry]] = before.shares[entry]
            for entry in range(after.offsets[row], after.offsets[row + 1]):
                changed[row] |= spread[after.targets[entry]] != after.shares[entry]
            for entry in range(before.offsets[row], before.offsets[row + 1]):
                spread[before.targets[entry]] = 0


class _Row(NamedTuple):
    """Room for one row. ``spread`` is indexed by target, and is all zero between rows."""

    spread: Longs
    targets: Ints
    values: Longs


@kernel
def _advance(step: Step) -> tuple[Longs, Ints, Ints]:
    flow, size = step.flow, step.bounds[-1]
    work = _Row(np.zeros(size, np.int64), np.empty(size + 1, np.int32), np.empty(size, np.int64))
    offsets = np.zeros(step.end - step.start + 1, np.int64)
    room = 2 * (flow.offsets[step.end] - flow.offsets[step.start]) + size
    targets, shares = np.empty(room, np.int32), np.empty(room, np.int32)
    used = 0
    for block in range(len(step.bounds) - 1):
        first, last = step.bounds[block], step.bounds[block + 1]
        if last <= step.start or first >= step.end:
            continue
        dense = _dense_block(flow, first, last)
        for row in range(max(first, step.start), min(last, step.end)):
            if len(dense):
                count = _expand_dense(dense, row - first, first, work)
            else:
                count = _expand_sparse(flow, row, work)
            if used + count > len(targets):
                targets, shares = _doubled(targets), _doubled(shares)
            count = _prune(work, count, step.cutoff)
            used += _inflate(work, count, step.inflation, targets[used:], shares[used:])
            offsets[row - step.start + 1] = used
    return offsets, targets[:used], shares[:used]


@kernel
def _doubled(array: Ints) -> Ints:
    larger = np.empty(2 * len(array), np.int32)
    for index, value in enumerate(array):
        larger[index] = value
    return larger


@kernel
def _dense_block(flow: Flow, first: int, last: int) -> Ints:
    """Return a block as a square array, or an empty one if it is better kept sparse."""
    size = last - first
    entries = flow.offsets[last] - flow.offsets[first]
    if size > _LARGEST_DENSE or entries * _DENSE_SPEEDUP < size * size:
        size = 0
    dense = np.zeros((size, size), np.int32)
    for row in range(size):
        for entry in range(flow.offsets[first + row], flow.offsets[first + row + 1]):
            dense[row, flow.targets[entry] - first] = flow.shares[entry]
    return dense


@kernel
def _expand_dense(dense: Ints, row: int, first: int, work: _Row) -> int:
    """Put a row of the squared block into ``work``, and return its length."""
    values = work.values
    for column in range(len(dense)):
        work.targets[column] = first + column
        values[column] = 0
    for via in range(len(dense)):
        share = dense[row, via]
        if share:
            for column in range(len(dense)):
                values[column] += share * dense[via, column]
    return len(dense)


@kernel
def _expand_sparse(flow: Flow, row: int, work: _Row) -> int:
    """The same by Gustavson's method. Unsigned indices spare Numba's test for negative ones."""
    offsets, targets, shares = flow
    spread, found, values = work
    count = np.uint64(0)
    for entry in range(offsets[row], offsets[row + 1]):
        via, share = targets[entry], shares[entry]
        for onward in range(np.uint64(offsets[via]), np.uint64(offsets[via + 1])):
            target = np.uint32(targets[onward])
            earlier = spread[target]
            spread[target] = earlier + share * shares[onward]
            found[count] = target
            count += np.uint64(earlier == 0)
    for index in range(count):
        values[index] = spread[found[index]]
        spread[found[index]] = 0
    return int(np.int64(count))


@kernel
def _prune(work: _Row, count: int, cutoff: float) -> int:
    """Keep the entries that reach ``cutoff``, or that are close to the largest."""
    targets, values = work.targets, work.values
    least = max(min(cutoff * ONE * ONE, _largest(values, count) / SPARED), 1.0)
    kept = 0
    for index in range(count):
        value = values[index]
        targets[kept], values[kept] = targets[index], value
        kept += value >= least
    return kept


@kernel
def _largest(values: Longs, count: int) -> int:
    largest = 0
    for index in range(count):
        largest = max(largest, values[index])
    return largest


@kernel
def _inflate(work: _Row, count: int, inflation: float, targets: Ints, shares: Ints) -> int:
    """Write the row's powers, normalised, and return how many are not zero."""
    values = work.values
    largest = _largest(values, count)
    total = 0
    for index in range(count):
        ratio = values[index] / largest
        power = ratio * np.sqrt(ratio) if inflation == 1.5 else ratio**inflation
        values[index] = np.rint(power * ONE)
        total += values[index]
    kept, scale = 0, ONE / total
    for index in range(count):
        targets[kept], shares[kept] = work.targets[index], np.rint(values[index] * scale)
        kept += shares[kept] > 0
    return kept
