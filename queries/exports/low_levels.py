"""Stringencies 1 and 2, which are not stored: all genes, and the SymBet graph's components."""

from collections.abc import Iterable

import numpy as np

from symbet.algorithms.bundle_graphs import spanning_symbets
from symbet.algorithms.components import component_labels
from symbet.algorithms.naming import consensus_names
from symbet.core.catalog import StoredGenes
from symbet.core.records import Graph, Groups, Ints
from symbet.queries.bundles import read_bundles
from symbet.queries.exports.reading import stream_genes, stream_symbets
from symbet.queries.layouts import is_compact
from symbet.queries.stored import read_lineages, read_representatives
from symbet.store.database import Database


def low_level(
    database: Database, genes: StoredGenes, level: int
) -> tuple[list[str], list[str], Groups]:
    """Return the IDs, names and members of a level's groups, numbered from the largest."""
    everything = np.arange(len(genes.keys), dtype=np.int32)
    if level == 1:
        return ["L1_000001"], ["all genes"], Groups.from_lists([everything])
    groups = _components(database, genes)
    descriptions = [gene.description for gene in stream_genes(database, genes, everything)]
    ids = [f"L2_{number:06}" for number in range(1, len(groups) + 1)]
    return ids, consensus_names(groups, descriptions), groups


def _components(database: Database, genes: StoredGenes) -> Groups:
    """Merge labels a page of edges at a time. As at every level, a lone vertex is no group."""
    lineage_of = read_lineages(database, genes)
    label = read_representatives(database, genes)
    linked = np.zeros(len(label), np.bool_)
    for a, b in _edges(database, genes, lineage_of):
        edges = lineage_of[a] != lineage_of[b]
        linked[a[edges]] = True
        graph = Graph.from_edges(len(label), label[a[edges]], label[b[edges]])
        label = component_labels(graph.offsets, graph.neighbours)[label]
    groups = Groups.from_labels(label)
    return groups.take(np.unique(groups.owners()[linked[groups.members]]))


def _edges(database: Database, genes: StoredGenes, lineage_of: Ints) -> Iterable[tuple[Ints, Ints]]:
    if is_compact(database):
        return [spanning_symbets(read_bundles(database, genes).bundles, lineage_of)]
    return ((page.a, page.b) for page in stream_symbets(database, genes))
