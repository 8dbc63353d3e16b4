"""Vertex moves that can be taken back, and the repair of the places that they upset.

A vertex's *margin* is how much its best move would lose. A move nearby lowers the margin by the
most that it could have changed it, and only a vertex whose margin falls below 0 is looked at again.
A repair therefore costs about as much as the moves that it makes. One effect is not followed: a
cluster that loses a member becomes more inviting to vertices that are no neighbours of that member.
"""

from typing import NamedTuple

import numpy as np

from symbet.algorithms.force.clusters import Clusters, empty_cluster, relabel
from symbet.algorithms.force.component import Component
from symbet.algorithms.force.postprocess import NEW, Tally, best_move
from symbet.core.kernels import kernel
from symbet.core.records import Longs

#: The places in ``Journal.counts``. ``GAIN`` is that of all the open trial's moves.
STEPS, GAIN, _NOTES, _HEAD, _TAIL = range(5)

#: A vertex's columns in ``Journal.vertices``. The old values date from before the open trial.
_MARGIN, _IS_NOTED, _OLD_MARGIN, _OLD_LABEL = range(4)

#: A change that takes any margin below 0, as all weights together are less than 2^60.
_UNSETTLING = -(2**62)


class Journal(NamedTuple):
    """The state of a search.

    Attributes:
        shifts: Scratch space for one move: rows of a vertex and a change to its margin.
        noted: The vertices that the open trial has touched.
        queue: A ring, of a power of two places, that holds the vertices with a margin below 0.
    """

    vertices: Longs
    shifts: Longs
    noted: Longs
    queue: Longs
    counts: Longs


def journal_for(labels: Longs) -> Journal:
    """Start from a clustering that no single move improves, so that every margin is at least 0."""
    vertices = np.zeros((len(labels), 4), np.int64)
    vertices[:, _OLD_LABEL] = labels
    noted, queue = np.empty((2, 1 << len(labels).bit_length()), np.int64)
    shifts = np.empty((2 * len(labels), 2), np.int64)
    return Journal(vertices, shifts, noted, queue, np.zeros(5, np.int64))


@kernel
def _shift_margins(journal: Journal, count: int) -> None:
    """Apply the first rows of ``shifts``, noting and queueing their vertices as needed."""
    vertices, shifts, noted, queue, counts = journal
    notes, tail = counts[_NOTES], counts[_TAIL]
    for row in range(count):
        vertex = shifts[row, 0]
        if not vertices[vertex, _IS_NOTED]:
            vertices[vertex, _IS_NOTED] = 1
            noted[notes] = vertex
            notes += 1
        if vertices[vertex, _MARGIN] >= 0:
            vertices[vertex, _MARGIN] += shifts[row, 1]
            if vertices[vertex, _MARGIN] < 0:
                queue[tail & (len(queue) - 1)] = vertex
                tail += 1
    counts[_NOTES], counts[_TAIL] = notes, tail
    counts[STEPS] += count


@kernel
def move(
    component: Component, clusters: Clusters, journal: Journal, vertex: int, target: int
) -> None:
    """Move a vertex to another cluster, and queue it after those that this may have upset."""
    offsets, neighbours, weights, penalty = component
    labels, sizes, after, _ = clusters
    source, shifts, row = labels[vertex], journal.shifts, 0
    gain = penalty * (sizes[source] - 1 - sizes[target])
    for entry in range(offsets[vertex], offsets[vertex + 1]):
        other, weight = neighbours[entry], weights[entry]
        change = -abs(weight)
        if labels[other] == source:
            gain -= weight + penalty
            change = min(-weight, -2 * weight)
        elif labels[other] == target:
            gain += weight + penalty
            # This makes up for what the next loop charges every member of the target.
            change = min(weight, 2 * weight) + 2 * penalty
        shifts[row, 0], shifts[row, 1] = other, change
        row += 1
    member = after[~target]
    while member >= 0:
        shifts[row, 0], shifts[row, 1] = member, -2 * penalty
        member, row = after[member], row + 1
    shifts[row, 0], shifts[row, 1] = vertex, _UNSETTLING
    _shift_margins(journal, row + 1)
    relabel(clusters, vertex, target)
    journal.counts[GAIN] += gain


@kernel
def repair(component: Component, clusters: Clusters, journal: Journal, tally: Tally) -> None:
    """Give each queued vertex its best move if that gains, until none is left."""
    vertices, _, _, queue, counts = journal
    while counts[_HEAD] < counts[_TAIL]:
        vertex = queue[counts[_HEAD] & (len(queue) - 1)]
        counts[_HEAD] += 1
        counts[STEPS] += component.offsets[vertex + 1] - component.offsets[vertex]
        target, gain = best_move(component, clusters, tally, vertex)
        if gain > 0:
            target = empty_cluster(clusters.sizes, vertex) if target == NEW else target
            move(component, clusters, journal, vertex, target)
        vertices[vertex, _MARGIN] = max(-gain, 0)


@kernel
def close(clusters: Clusters, journal: Journal) -> None:
    """End a trial: take its moves back if they lost, and otherwise keep them."""
    vertices, _, noted, _, counts = journal
    for index in range(counts[_NOTES]):
        vertex = noted[index]
        vertices[vertex, _IS_NOTED] = 0
        if counts[GAIN] >= 0:
            vertices[vertex, _OLD_MARGIN] = vertices[vertex, _MARGIN]
            vertices[vertex, _OLD_LABEL] = clusters.labels[vertex]
        else:
            vertices[vertex, _MARGIN] = vertices[vertex, _OLD_MARGIN]
            if clusters.labels[vertex] != vertices[vertex, _OLD_LABEL]:
                relabel(clusters, vertex, vertices[vertex, _OLD_LABEL])
    counts[_NOTES] = counts[GAIN] = 0
