"""Protein families from hits."""

from dataclasses import dataclass

from symbet.algorithms import similarity
from symbet.algorithms.mcl import mcl
from symbet.core.clustering import ClusterSettings
from symbet.core.records import Graph, Groups, Hits, Ints
from symbet.core.workers import Workers


@dataclass(frozen=True)
class Families:
    """Disjoint groups that hold every gene, largest first, and FORCE's editing cost."""

    groups: Groups
    cost: float | None = None


def similarity_graph(
    hits: Hits, lengths: Ints, genome_of: Ints, settings: ClusterSettings
) -> Graph:
    """Return the graph of all genes, with the hits as edges weighted by similarity."""
    hits = hits.take(hits.coverage >= hits.coverage.dtype.type(settings.coverage))
    match settings.similarity:
        case "beh":
            weights = similarity.best_hit(hits)
        case "soh":
            weights = similarity.sum_of_hits(hits)
        case "bits":
            weights = similarity.bit_score(hits)
        case _:
            weights = similarity.normalised_bits(hits, lengths, genome_of)
    weights = similarity.with_coverage(weights, hits, settings.coverage_factor)
    return Graph.from_edges(len(lengths), hits.a, hits.b, weights)


def find_families(
    hits: Hits, lengths: Ints, genome_of: Ints, settings: ClusterSettings, workers: Workers
) -> Families:
    """Cluster all genes. The order of the hits does not matter."""
    graph = similarity_graph(hits, lengths, genome_of, settings)
    if settings.threshold is None:
        return Families(mcl(graph, 1.3, workers))
    if settings.method == "mcl":
        return Families(
            mcl(graph, settings.inflation, workers, settings.symmetrise, settings.threshold)
        )
    return _edit(graph, settings.threshold, settings, workers)


def _edit(graph: Graph, threshold: float, settings: ClusterSettings, workers: Workers) -> Families:
    from symbet.algorithms.force import force

    assert graph.weights is not None
    margins = Graph(graph.offsets, graph.neighbours, graph.weights - threshold)
    editing = force(
        margins, -threshold if threshold > 0 else -1.0, workers, settings.seed, settings.generations
    )
    return Families(editing.groups, editing.cost)
