"""Joining tight clusters into families.

Two clusters that hold the same genomes are likelier to be paralogous families than two parts of
one, so they need a stronger tie. A round takes O(e log e) steps for e edges between clusters.

>>> graph = Graph.from_edges(4, [0, 1, 2], [1, 2, 3], [1.0, 0.2, 1.0])
>>> clusters = Groups.from_lists([[0, 1], [2, 3]])
>>> len(merge_clusters(clusters, graph, genome_of=np.array([0, 1, 2, 3], np.int32)))
1
>>> len(merge_clusters(clusters, graph, genome_of=np.array([0, 1, 0, 1], np.int32)))
2
"""

import numpy as np
from scipy.sparse import coo_array, csr_array

from symbet.algorithms.components import component_labels
from symbet.core.records import Doubles, Graph, Groups, Ints

#: The share of its edges' weight that a cluster must send to one with no genome in common.
LEAST_SHARE = 0.02

#: The further share that it must send for each gene per genome that the two have side by side.
SHARE_PER_COPY = 0.08


def merge_clusters(clusters: Groups, graph: Graph, genome_of: Ints) -> Groups:
    """Join each cluster to the heavier one that it is most tied to, until no tie is strong enough.

    A cluster's weight is that of all its members' edges. ``clusters`` holds every vertex once.
    """
    label = np.empty(graph.vertex_count, np.int32)
    label[clusters.members] = clusters.owners()
    shape = len(clusters), len(clusters)
    weights = np.ones(len(graph.neighbours)) if graph.weights is None else graph.weights
    ties = csr_array((weights, (label[graph.sources()], label[graph.neighbours])), shape).tocoo()
    while len(label):
        joining, joined = _strongest_ties(ties, label, genome_of)
        if not len(joining):
            break
        links = Groups.from_pairs(len(clusters), joining, joined)
        root = component_labels(links.offsets, links.members)
        label = root[label]
        ties = csr_array((ties.data, (root[ties.row], root[ties.col])), shape).tocoo()
    return Groups.from_labels(label)


def _strongest_ties(
    ties: "coo_array[np.float64]", label: Ints, genome_of: Ints
) -> tuple[Ints, Ints]:
    """Return the clusters that join another, and that other. Equally strong ties all count."""
    weight = np.bincount(ties.row, ties.data, ties.shape[0])
    own, other = weight[ties.row], weight[ties.col]
    possible = (ties.row != ties.col) & (own <= other) & (ties.data > LEAST_SHARE * own)
    a, b = ties.row[possible], ties.col[possible]
    if not len(a):
        return a, b
    needed = LEAST_SHARE + SHARE_PER_COPY * _copies_side_by_side(a, b, label, genome_of)
    strength = ties.data[possible] / (own[possible] * needed)
    best = np.ones(len(weight))
    np.maximum.at(best, a, strength)
    return a[strength == best[a]], b[strength == best[a]]


def _copies_side_by_side(a: Ints, b: Ints, label: Ints, genome_of: Ints) -> Doubles:
    """Average the lesser of two clusters' gene counts over the genomes that either holds."""
    counts = csr_array((np.ones(len(label)), (label, genome_of)))
    copies: Doubles = counts[a].minimum(counts[b]).sum(axis=1)
    return copies / np.diff((counts[a] + counts[b]).indptr)
