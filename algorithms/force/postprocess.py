"""Phase 3: merge clusters, then move single vertices, for as long as either lowers the cost."""

from typing import NamedTuple

import numpy as np

from symbet.algorithms.force.clusters import Clusters, clusters_of, empty_cluster, merge, relabel
from symbet.algorithms.force.component import Component
from symbet.core.kernels import kernel
from symbet.core.records import Longs

#: A move's target when that is a new cluster.
NEW = -1


class Tally(NamedTuple):
    """Scratch space: a sum for each cluster, all 0 between uses, and a list of those in use."""

    sums: Longs
    met: Longs


def tally_for(component: Component) -> Tally:
    sums = np.zeros(2 * component.vertex_count, np.int64)
    return Tally(sums, np.empty(len(component.neighbours), np.int64))


def postprocess(component: Component, labels: Longs) -> Longs:
    """Return a clustering that no merge of two clusters and no move of one vertex improves."""
    clusters, tally = clusters_of(labels), tally_for(component)
    while True:
        while _merge_clusters(component, clusters, tally):
            pass
        if not _move_vertices(component, clusters, tally):
            return clusters.labels


@kernel
def best_move(
    component: Component, clusters: Clusters, tally: Tally, vertex: int
) -> tuple[int, int]:
    """Return the best other cluster for a vertex (NEW for a new one), and that move's gain."""
    offsets, neighbours, weights, penalty = component
    labels, sizes = clusters.labels, clusters.sizes
    sums, met = tally
    own, count, stay = labels[vertex], 0, 0
    for entry in range(offsets[vertex], offsets[vertex + 1]):
        cluster = labels[neighbours[entry]]
        if cluster == own:
            stay += weights[entry] + penalty
        else:
            if not sums[cluster]:
                met[count] = cluster
                count += 1
            sums[cluster] += weights[entry] + penalty
    target, top = NEW, 0 if sizes[own] > 1 else -penalty
    for index in range(count):
        other = met[index]
        value = sums[other] - penalty * sizes[other]
        sums[other] = 0
        if value > top:
            target, top = other, value
    return target, top - stay + penalty * (sizes[own] - 1)


@kernel
def _move_vertices(component: Component, clusters: Clusters, tally: Tally) -> bool:
    """Give each vertex its best move, if that gains. Tell whether any did."""
    moved = False
    for vertex in range(len(clusters.labels)):
        target, gain = best_move(component, clusters, tally, vertex)
        if gain > 0:
            target = empty_cluster(clusters.sizes, vertex) if target == NEW else target
            relabel(clusters, vertex, target)
            moved = True
    return moved


@kernel
def _merge_clusters(component: Component, clusters: Clusters, tally: Tally) -> bool:
    """Merge each cluster into its best partner, if that gains. Tell whether any did."""
    offsets, neighbours, weights, penalty = component
    labels, sizes, after, _ = clusters
    sums, met = tally
    merged = False
    for source in range(len(sizes)):
        member, count = after[~source], 0
        while member >= 0:
            for entry in range(offsets[member], offsets[member + 1]):
                cluster = labels[neighbours[entry]]
                if not sums[cluster]:
                    met[count] = cluster
                    count += 1
                sums[cluster] += weights[entry] + penalty
            member = after[member]
        target, top = source, 0
        for index in range(count):
            other = met[index]
            gain = sums[other] - penalty * sizes[source] * sizes[other]
            sums[other] = 0
            if other != source and gain > top:
                target, top = other, gain
        if target != source:
            merge(clusters, source, target)
            merged = True
    return merged
