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
    count = graph.vertex_count
    weights = np.ones(len(graph.neighbours)) if graph.weights is None else graph.weights
    ties = coo_array((weights, (graph.sources(), graph.neighbours)), (count, count))
    return merge_tied(clusters, ties, copies_of(np.arange(count, dtype=np.int32), genome_of))


def copies_of(vertex_of: Ints, genome_of: Ints) -> "csr_array[np.float64]":
    """Count the genes of each vertex in each genome."""
    shape = vertex_of.max(initial=-1) + 1, genome_of.max(initial=-1) + 1
    return csr_array((np.ones(len(vertex_of)), (vertex_of, genome_of)), shape)


def merge_tied(
    clusters: Groups, ties: "coo_array[np.float64]", copies: "csr_array[np.float64]"
) -> Groups:
    """Do the same with vertices that stand for several genes, whose own ties are the diagonal."""
    label = np.empty(ties.shape[0], np.int32)
    label[clusters.members] = clusters.owners()
    shape, genes = (len(clusters), len(clusters)), copies.tocoo()
    ties = csr_array((ties.data, (label[ties.row], label[ties.col])), shape).tocoo()
    while len(label):
        counts = csr_array((genes.data, (label[genes.row], genes.col)), copies.shape)
        joining, joined = _strongest_ties(ties, counts)
        if not len(joining):
            break
        links = Groups.from_pairs(len(clusters), joining, joined)
        root = component_labels(links.offsets, links.members)
        label = root[label]
        ties = csr_array((ties.data, (root[ties.row], root[ties.col])), shape).tocoo()
    return Groups.from_labels(label)


def _strongest_ties(
    ties: "coo_array[np.float64]", counts: "csr_array[np.float64]"
) -> tuple[Ints, Ints]:
    """Return the clusters that join another, and that other. Equally strong ties all count."""
    weight = np.bincount(ties.row, ties.data, ties.shape[0])
    own, other = weight[ties.row], weight[ties.col]
    possible = (ties.row != ties.col) & (own <= other) & (ties.data > LEAST_SHARE * own)
    a, b = ties.row[possible], ties.col[possible]
    if not len(a):
        return a, b
    needed = LEAST_SHARE + SHARE_PER_COPY * _copies_side_by_side(a, b, counts)
    strength = ties.data[possible] / (own[possible] * needed)
    best = np.ones(len(weight))
    np.maximum.at(best, a, strength)
    return a[strength == best[a]], b[strength == best[a]]


def _copies_side_by_side(a: Ints, b: Ints, counts: "csr_array[np.float64]") -> Doubles:
    """Average the lesser of two clusters' gene counts over the genomes that either holds."""
    copies: Doubles = counts[a].minimum(counts[b]).sum(axis=1)
    return copies / np.diff((counts[a] + counts[b]).indptr)
