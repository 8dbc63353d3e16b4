"""In-paralog sets: the genes that one lineage duplicated after it parted from all others."""

from collections.abc import Iterable

import numpy as np

from symbet.algorithms.components import component_labels
from symbet.core.records import Graph, Hits, Ints


def in_paralog_sets(batches: Iterable[Hits], lineage_of: Ints) -> Ints:
    """Return each gene's representative: the first gene of its in-paralog set.

    Two genes of one lineage (a genome, or a clade) are linked if each hits the other more strongly
    than either hits any other lineage. The sets are the connected components of these links.
    Only the hits inside lineages are held in memory.
    """
    best_outside = np.zeros(len(lineage_of), np.float32)
    inner = []
    for hits in batches:
        inside = lineage_of[hits.a] == lineage_of[hits.b]
        inner.append(hits.take(inside))
        np.maximum.at(best_outside, hits.a[~inside], hits.bits_ab[~inside])
        np.maximum.at(best_outside, hits.b[~inside], hits.bits_ba[~inside])
    hits = Hits.concatenate(inner)
    rival = np.maximum(best_outside[hits.a], best_outside[hits.b])
    links = hits.take(np.minimum(hits.bits_ab, hits.bits_ba) > rival)
    graph = Graph.from_edges(len(lineage_of), links.a, links.b)
    return component_labels(graph.offsets, graph.neighbours)
