"""Graphs from a BLAST table or a FASTA. Apart from `graph_files`, as its imports take time."""

from dataclasses import replace
from operator import attrgetter
from pathlib import Path

import numpy as np

from symbet.algorithms.families import similarity_graph
from symbet.core.clustering import ClusterSettings
from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.records import Graph, Hits, Ints, Proteome
from symbet.core.settings import Settings
from symbet.core.workers import Workers
from symbet.loader.formats.graphs import LabelledGraph
from symbet.loader.formats.hit_tables import LabelledHits, read_labelled_hits
from symbet.loader.formats.proteins import Protein
from symbet.loader.formats.proteomes import read_proteins
from symbet.loader.search.run import search_pairs
from symbet.loader.symbets import find_symbets

#: The search keeps a protein's few best partners in each genome, which is too few for a family.
#: Dealt into piles that stand in for genomes, a FASTA's proteins keep that many in every pile.
_PILES = 64


def table_symbets(path: Path, settings: Settings, reporter: Reporter) -> LabelledGraph:
    """Return the SymBets among a table's hits, with one vertex a gene."""
    table = table_hits(path, settings, reporter)
    if table.genome_of.max() < 2:
        raise InputError(
            "COGs need three genomes or more, and every label in the form genome|gene. Rename the "
            "genes, or give this table with its proteomes to symbet build --hits.",
            path,
        )
    symbets = find_symbets(table.hits, table.genome_of, settings)
    graph = Graph.from_edges(len(table.labels), symbets.a, symbets.b)
    return LabelledGraph(table.labels, graph, table.genome_of)


def table_hits(path: Path, settings: Settings, reporter: Reporter) -> LabelledHits:
    """Unless every label names its genome, all proteins count as one genome's."""
    table = read_labelled_hits(path, settings.evalue, reporter)
    if all("|" in label for label in table.labels):
        return table
    return replace(table, genome_of=np.zeros_like(table.genome_of))


def fasta_hits(
    path: Path, settings: Settings, workers: Workers, reporter: Reporter
) -> LabelledHits:
    """Search one file's proteins against each other. They count as one genome's."""
    proteins = sorted(read_proteins(path, reporter), key=attrgetter("id"))
    count = min(_PILES, len(proteins))
    piles = [_pile(number, proteins[number::count]) for number in range(count)]
    pairs = np.column_stack(np.triu_indices(count)).astype(np.int32)
    found = search_pairs(piles, pairs, settings, workers, reporter)
    hits = Hits.concatenate(part.hits for part in found)
    dealt = np.argsort(np.arange(len(proteins)) % count, kind="stable").astype(np.int32)
    lengths = np.array([len(protein.sequence) for protein in proteins], np.int32)
    labels = [protein.id for protein in proteins]
    return LabelledHits(labels, lengths, _renumbered(hits, dealt), np.zeros_like(lengths))


def weighted(table: LabelledHits, settings: ClusterSettings) -> LabelledGraph:
    graph = similarity_graph(table.hits, table.lengths, table.genome_of, settings)
    return LabelledGraph(table.labels, graph, table.genome_of)


def _pile(number: int, proteins: list[Protein]) -> Proteome:
    ids, sequences = [p.id for p in proteins], [p.sequence for p in proteins]
    return Proteome(f"{number:03}", ids, [""] * len(ids), sequences)


def _renumbered(hits: Hits, numbers: Ints) -> Hits:
    """The built-in search scores both directions alike, so a pair may be turned round."""
    a, b = numbers[hits.a], numbers[hits.b]
    return replace(hits, a=np.minimum(a, b), b=np.maximum(a, b))
