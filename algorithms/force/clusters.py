"""A clustering in which a vertex changes its cluster in constant time."""

from typing import NamedTuple

import numpy as np

from symbet.algorithms.force.component import Component
from symbet.core.kernels import kernel
from symbet.core.records import Longs


class Clusters(NamedTuple):
    """Each cluster's members as a doubly linked ring.

    The ring of cluster ``c`` starts and ends at the negative index ``~c``. There are twice as many
    cluster numbers as vertices, so that an empty one is soon found.
    """

    labels: Longs
    sizes: Longs
    after: Longs
    before: Longs


def singletons(count: int) -> Clusters:
    """Put each vertex alone in the cluster of its own number."""
    vertices = np.arange(count)
    ring = np.concatenate([~vertices, np.arange(-2 * count, -count), vertices[::-1]])
    return Clusters(vertices, np.repeat([1, 0], count), ring, ring.copy())


def clusters_of(labels: Longs) -> Clusters:
    clusters = singletons(len(labels))
    _relabel_all(clusters, labels)
    return clusters


@kernel
def _relabel_all(clusters: Clusters, labels: Longs) -> None:
    for vertex in range(len(labels)):
        relabel(clusters, vertex, labels[vertex])


@kernel
def relabel(clusters: Clusters, vertex: int, cluster: int) -> None:
    labels, sizes, after, before = clusters
    after[before[vertex]], before[after[vertex]] = after[vertex], before[vertex]
    after[vertex], before[vertex] = after[~cluster], ~cluster
    before[after[vertex]] = after[~cluster] = vertex
    sizes[labels[vertex]] -= 1
    sizes[cluster] += 1
    labels[vertex] = cluster


@kernel
def merge(clusters: Clusters, source: int, target: int) -> None:
    for _ in range(clusters.sizes[source]):
        relabel(clusters, clusters.after[~source], target)


@kernel
def empty_cluster(sizes: Longs, vertex: int) -> int:
    """Return the number of a cluster without members."""
    cluster = 2 * vertex
    while sizes[cluster]:
        # A prime above any count of clusters: the probes reach every one, far apart.
        cluster = (cluster + 2654435761) % len(sizes)
    return cluster


@kernel
def union_gain(component: Component, clusters: Clusters, source: int, target: int) -> int:
    """Return the sum of s - t between two clusters, by reading the lists of the first."""
    offsets, neighbours, weights, penalty = component
    labels, sizes, after, _ = clusters
    gain = -penalty * sizes[source] * sizes[target]
    member = after[~source]
    while member >= 0:
        for entry in range(offsets[member], offsets[member + 1]):
            if labels[neighbours[entry]] == target:
                gain += weights[entry] + penalty
        member = after[member]
    return int(gain)
