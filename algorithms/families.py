"""Protein families from hits.

The default method finds tight clusters by MCL, on weights that favour mutual best hits of the whole
length. It then joins the clusters that are strongly tied, on weights that let lesser hits count.
"""

from dataclasses import dataclass, replace

import numpy as np

from symbet.algorithms import similarity
from symbet.algorithms.family_merging import merge_clusters
from symbet.algorithms.force import force
from symbet.algorithms.mcl import mcl
from symbet.core.clustering import ClusterSettings, absent_margin
from symbet.core.records import Doubles, Graph, Groups, Hits, Ints
from symbet.core.workers import Workers

#: Keeping a gene's few best hits in each genome makes the result alike for any aligner's hits.
PLACES = 3
INFLATION = 1.5
PRUNING = 1e-3


@dataclass(frozen=True)
class Families:
    """Disjoint groups that hold every gene, largest first, and FORCE's editing cost."""

    groups: Groups
    cost: float | None = None


def find_families(
    hits: Hits, lengths: Ints, genome_of: Ints, settings: ClusterSettings, workers: Workers
) -> Families:
    """Cluster all genes, given their hits before the coverage rule, in any order."""
    if settings.method == "default":
        return Families(_default_families(hits, lengths, genome_of, workers))
    graph = similarity_graph(hits, lengths, genome_of, settings)
    assert settings.threshold is not None
    if settings.method == "force":
        return _edit(graph, settings.threshold, settings, workers)
    return Families(
        mcl(graph, settings.inflation, workers, settings.symmetrise, settings.threshold)
    )


def similarity_graph(
    hits: Hits, lengths: Ints, genome_of: Ints, settings: ClusterSettings
) -> Graph:
    """Return the graph of all genes, with the hits as edges weighted by similarity."""
    hits = hits.take(hits.coverage >= np.float32(settings.coverage))
    weights = _similarity(hits, lengths, genome_of, settings.similarity)
    weights = similarity.with_coverage(weights, hits, settings.coverage_factor)
    return Graph.from_edges(len(lengths), hits.a, hits.b, weights)


def _similarity(hits: Hits, lengths: Ints, genome_of: Ints, name: str | None) -> Doubles:
    match name:
        case "beh":
            return similarity.best_hit(hits)
        case "soh":
            return similarity.sum_of_hits(hits)
        case "bits":
            return similarity.bit_score(hits)
    return similarity.normalised_bits(hits, lengths, genome_of)


def _default_families(hits: Hits, lengths: Ints, genome_of: Ints, workers: Workers) -> Groups:
    hits = similarity.leading_hits(hits, genome_of, PLACES)
    affinity = similarity.affinity(hits, lengths, genome_of)
    ties = affinity * hits.coverage * hits.coverage
    # Weighting each edge by its row lays out the graph once for both sets of weights.
    graph = Graph.from_edges(len(lengths), hits.a, hits.b, np.arange(len(hits)))
    rows = np.asarray(graph.weights, np.int64)
    sharp = replace(graph, weights=(ties * affinity)[rows])
    clusters = mcl(sharp, INFLATION, workers, threshold=PRUNING)
    return merge_clusters(clusters, replace(graph, weights=ties[rows]), genome_of)


def _edit(graph: Graph, threshold: float, settings: ClusterSettings, workers: Workers) -> Families:
    margins = replace(graph, weights=np.asarray(graph.weights) - threshold)
    editing = force(margins, absent_margin(threshold), workers, settings.seed, settings.generations)
    return Families(editing.groups, editing.cost)
