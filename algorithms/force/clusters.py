"""A clustering in which a vertex changes its cluster in constant time."""

from typing import NamedTuple

import numpy as np

from symbet.algorithms.force.component import Component
from symbet.core.kernels import kernel
from symbet.core.records import Ints, Longs

#: Ends a list of members, and stands for a new cluster as a move's target.
NONE = -1


class Clusters(NamedTuple):
    """Each cluster's members as a doubly linked list.

    There are twice as many cluster numbers as vertices, so that an empty one is soon found.
    """

    labels: Ints
    sizes: Longs
    first: Longs
    after: Longs
    before: Longs


def clusters_of(labels: Ints) -> Clusters:
    count = len(labels)
    sizes, first = np.zeros(2 * count, np.int64), np.full(2 * count, NONE, np.int64)
    clusters = Clusters(labels.copy(), sizes, first, *np.empty((2, count), np.int64))
    _enter_all(clusters)
    return clusters


@kernel
def _enter_all(clusters: Clusters) -> None:
    for vertex in range(len(clusters.labels)):
        _enter(clusters, vertex, np.int64(clusters.labels[vertex]))


@kernel
def _enter(clusters: Clusters, vertex: int, cluster: int) -> None:
    labels, sizes, first, after, before = clusters
    after[vertex], before[vertex] = first[cluster], NONE
    if first[cluster] != NONE:
        before[first[cluster]] = vertex
    first[cluster], labels[vertex] = vertex, cluster
    sizes[cluster] += 1


@kernel
def relabel(clusters: Clusters, vertex: int, cluster: int) -> None:
    labels, sizes, first, after, before = clusters
    if before[vertex] == NONE:
        first[labels[vertex]] = after[vertex]
    else:
        after[before[vertex]] = after[vertex]
    if after[vertex] != NONE:
        before[after[vertex]] = before[vertex]
    sizes[labels[vertex]] -= 1
    _enter(clusters, vertex, cluster)


@kernel
def merge(clusters: Clusters, source: int, target: int) -> None:
    while clusters.first[source] != NONE:
        relabel(clusters, clusters.first[source], target)


@kernel
def union_gain(component: Component, clusters: Clusters, source: int, target: int) -> int:
    """Return the sum of s - t between two clusters, by reading the lists of the first."""
    offsets, neighbours, weights, penalty = component
    gain = -penalty * clusters.sizes[source] * clusters.sizes[target]
    member = clusters.first[source]
    while member != NONE:
        for entry in range(offsets[member], offsets[member + 1]):
            if clusters.labels[neighbours[entry]] == target:
                gain += weights[entry] + penalty
        member = clusters.after[member]
    return int(gain)
