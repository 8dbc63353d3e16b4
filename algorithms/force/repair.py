"""Vertex moves that can be taken back, and the repair of the places that they upset.

A vertex's *margin* is how much its best move would lose. Each move nearby lowers the margin by
the most that it could have changed it, and only a vertex whose margin falls below 0 is looked at
again. A repair therefore costs about as much as the moves that it makes.
"""

from typing import NamedTuple

import numpy as np

from symbet.algorithms.force.clusters import NONE, Clusters, relabel
from symbet.algorithms.force.component import Component
from symbet.algorithms.force.postprocess import Tally, best_move, empty_cluster
from symbet.core.kernels import kernel
from symbet.core.records import Longs

#: The places in ``Journal.counts``. ``GAIN`` is that of all moves since the journal was closed.
STEPS, GAIN, _NOTED, _HEAD, _TAIL = range(5)

#: A vertex's columns in ``Journal.vertices``. ``_OLD_LABEL`` is NONE until the vertex is noted.
_MARGIN, _QUEUED, _OLD_LABEL, _OLD_MARGIN = range(4)


class Journal(NamedTuple):
    """The vertices that the open trial has touched, and a ring of those to look at again."""

    vertices: Longs
    noted: Longs
    queue: Longs
    counts: Longs


def journal_for(count: int) -> Journal:
    vertices = np.zeros((count, 4), np.int64)
    vertices[:, _OLD_LABEL] = NONE
    ring = np.empty(1 << count.bit_length(), np.int64)
    return Journal(vertices, np.empty(count, np.int64), ring, np.zeros(5, np.int64))


@kernel
def _shift_margin(journal: Journal, vertex: int, label: int, change: int) -> None:
    vertices, noted, queue, counts = journal
    if vertices[vertex, _OLD_LABEL] == NONE:
        vertices[vertex, _OLD_LABEL] = label
        vertices[vertex, _OLD_MARGIN] = vertices[vertex, _MARGIN]
        noted[counts[_NOTED]] = vertex
        counts[_NOTED] += 1
    if not vertices[vertex, _QUEUED]:
        vertices[vertex, _MARGIN] += change
        if vertices[vertex, _MARGIN] < 0:
            vertices[vertex, _QUEUED] = 1
            queue[counts[_TAIL] & (len(queue) - 1)] = vertex
            counts[_TAIL] += 1


@kernel
def move(
    component: Component, clusters: Clusters, journal: Journal, vertex: int, target: int
) -> None:
    """Move a vertex to another cluster (NONE for a new one), and queue those it may have upset."""
    offsets, neighbours, weights, penalty = component
    labels, sizes = clusters.labels, clusters.sizes
    source = np.int64(labels[vertex])
    target = empty_cluster(clusters, vertex) if target == NONE else target
    gain = penalty * (sizes[source] - 1 - sizes[target])
    for entry in range(offsets[vertex], offsets[vertex + 1]):
        other, weight = np.int64(neighbours[entry]), weights[entry]
        label, change = np.int64(labels[other]), -abs(weight)
        if label == source:
            gain -= weight + penalty
            change = -2 * weight if weight > 0 else -weight
        elif label == target:
            gain += weight + penalty
            # This takes back what the loop below charges every member of the target.
            change = (weight if weight > 0 else 2 * weight) + 2 * penalty
        _shift_margin(journal, other, label, change)
    member = clusters.first[target]
    while member != NONE:
        _shift_margin(journal, member, target, -2 * penalty)
        member = clusters.after[member]
    _shift_margin(journal, vertex, source, -1 - journal.vertices[vertex, _MARGIN])
    relabel(clusters, vertex, target)
    journal.counts[GAIN] += gain
    journal.counts[STEPS] += offsets[vertex + 1] - offsets[vertex] + sizes[target]


@kernel
def repair(component: Component, clusters: Clusters, journal: Journal, tally: Tally) -> None:
    """Give each queued vertex its best move if that gains, until none is left."""
    vertices, _, queue, counts = journal
    while counts[_HEAD] < counts[_TAIL]:
        vertex = queue[counts[_HEAD] & (len(queue) - 1)]
        counts[_HEAD] += 1
        counts[STEPS] += component.offsets[vertex + 1] - component.offsets[vertex]
        target, gain = best_move(component, clusters, tally, vertex)
        if gain > 0:
            move(component, clusters, journal, vertex, target)
        vertices[vertex, _MARGIN] = -gain if gain < 0 else 0
        vertices[vertex, _QUEUED] = 0


@kernel
def close(clusters: Clusters, journal: Journal, keep: bool) -> None:
    """End a trial, keeping its moves or taking them back."""
    vertices, noted, _, counts = journal
    for index in range(counts[_NOTED]):
        vertex = noted[index]
        if not keep:
            vertices[vertex, _MARGIN] = vertices[vertex, _OLD_MARGIN]
            if clusters.labels[vertex] != vertices[vertex, _OLD_LABEL]:
                relabel(clusters, vertex, vertices[vertex, _OLD_LABEL])
        vertices[vertex, _OLD_LABEL] = NONE
    counts[_NOTED] = counts[GAIN] = 0
