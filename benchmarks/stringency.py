"""The split hierarchy against igraph and networkx, on perturbed graphs, and on dense families.

All times are from arrays in memory, on one thread, with compiled kernels cached.
"""

import gzip
import resource
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations
from multiprocessing import get_context

import numpy as np

from benchmarks.harness import UnavailableError, data, table, timed
from symbet.algorithms.stringency import split_hierarchy, stringency_groups
from symbet.algorithms.stringency.batches import cog_batches
from symbet.algorithms.stringency.reduction import reduce_batch
from symbet.algorithms.stringency.turan_graphs import maximal_turan_graphs
from symbet.core.records import Graph, Hierarchy, Ints
from symbet.core.settings import DEFAULT_BUDGET
from symbet.loader.formats.graphs import LabelledGraph, read_edge_list
from tests.algorithms.awkward_graphs import family

try:
    import igraph
    import networkx as nx
except ImportError as error:
    raise UnavailableError("install symbet[benchmarks]") from error

#: Genomes, paralogs in each, and the share of edges missing.
FAMILIES = (
    *((3, 2, 0), (20, 3, 0), (30, 3, 0.1)),
    *((100, 1, 0.01), (100, 1, 0.05), (100, 1, 0.1), (200, 1, 0.1), (300, 1, 0.01)),
)


def run() -> None:
    bacteria, phages, mollicutes = (
        read_edge_list(data(f"graphs/{name}.abc.gz"))
        for name in ("bacteria", "phages", "mollicutes")
    )
    table(
        "Every level of a graph, one thread",
        ["graph", "symbet, s", "peer", "peer, s", "ratio", "exact"],
        [_against_igraph(bacteria), _against_networkx(phages)],
    )
    table(
        "Table 2 of Falls et al. on the mollicutes graph: random edges removed, or added inside"
        " the families that mcl finds",
        ["change", "edges", "maximal cliques of 4+", "Turán graphs", "seconds", "COGs cut short"],
        _perturbations(mollicutes),
    )
    header = ["genomes", "paralogs", "missing", "seconds", "peak MB", "levels"]
    table("One nearly complete family", header, _dense_families())


def _edges(graph: Graph) -> np.ndarray:
    entries = np.column_stack([graph.sources(), graph.neighbours])
    return entries[entries[:, 0] < entries[:, 1]]


def _against_igraph(labelled: LabelledGraph) -> list[object]:
    own, found = timed(lambda: stringency_groups(labelled.graph, labelled.genome_of), repeats=3)
    peer = igraph.Graph(labelled.graph.vertex_count, _edges(labelled.graph).tolist())
    theirs, _ = timed(lambda: peer.maximal_cliques(min=3), repeats=2)
    exact = not len(found.cut_short)
    task = "igraph, maximal cliques alone"
    return ["bacteria", f"{own:.2f}", task, f"{theirs:.2f}", f"{theirs / own:.1f}", exact]


def _against_networkx(labelled: LabelledGraph) -> list[object]:
    own, found = timed(lambda: stringency_groups(labelled.graph, labelled.genome_of), repeats=3)
    peer = nx.Graph(_edges(labelled.graph).tolist())
    theirs, expected = timed(lambda: _networkx_levels(peer))
    rows = zip(found.level.tolist(), (group.tolist() for group in found.groups), strict=True)
    equal = sorted(rows) == sorted(expected)
    task = "networkx, with equal groups"
    return ["phages", f"{own:.3f}", task, f"{theirs:.2f}", f"{theirs / own:.0f}", equal]


def _networkx_levels(graph: nx.Graph) -> list[tuple[int, list[int]]]:
    """The maximal cliques are listed once, for all levels."""
    cliques = list(nx.find_cliques(graph))
    return [
        (level, sorted(group))
        for level in range(3, max(map(len, cliques)) + 1)
        for group in nx.community.k_clique_communities(graph, level, cliques)
    ]


def _perturbations(labelled: LabelledGraph) -> Iterator[list[object]]:
    random = np.random.default_rng(0)
    edges, genome_of = random.permutation(_edges(labelled.graph)), labelled.genome_of
    extra = random.permutation(_missing_in_families(labelled))
    for share in (0, 0.025, 0.05, 0.1, -0.025, -0.05, -0.1):
        changed = np.vstack([edges, extra])[: round(len(edges) * (1 + share))]
        graph = Graph.from_edges(len(genome_of), *changed.T)
        yield [f"{share:+.1%}" if share else "none", *_robustness(graph, genome_of)]


def _missing_in_families(labelled: LabelledGraph) -> list[tuple[int, int]]:
    """Return the pairs that could be SymBets of relatives. Any other edge closes no triangle."""
    vertex = {label: number for number, label in enumerate(labelled.labels)}
    families = gzip.decompress(data("graphs/mollicutes.mcl-1.5.txt.gz").read_bytes()).decode()
    present = set(map(tuple, _edges(labelled.graph).tolist()))
    return [
        (a, b)
        for line in families.splitlines()
        for a, b in combinations(sorted(vertex[label] for label in line.split()), 2)
        if labelled.genome_of[a] != labelled.genome_of[b] and (a, b) not in present
    ]


def _robustness(graph: Graph, genome_of: Ints) -> list[object]:
    """Count cliques of at least four genes, as only those decide the levels above the COGs."""
    seconds, found = timed(lambda: stringency_groups(graph, genome_of), repeats=3)
    cliques = len(igraph.Graph(len(genome_of), _edges(graph).tolist()).maximal_cliques(min=4))
    turans = 0
    for batch in cog_batches(graph, genome_of):
        for cog in range(len(batch.cogs)):
            reduced = reduce_batch(batch.cut(cog, cog + 1))
            turans += len(maximal_turan_graphs(reduced, np.array([DEFAULT_BUDGET])).width)
    counts = (f"{count:,}" for count in (graph.edge_count, cliques, turans))
    return [*counts, f"{seconds:.2f}", len(found.cut_short)]


def _dense_families() -> Iterator[list[object]]:
    for genomes, paralogs, missing in FAMILIES:
        with ProcessPoolExecutor(1, get_context("forkserver")) as fresh:
            seconds, peak, tree = fresh.submit(_family, genomes, paralogs, missing).result()
        top = tree.max_stringency.max()
        levels = f"exact to {top}, marked" if tree.resolved_to.any() else f"all, to {top}"
        yield [genomes, paralogs, f"{missing:.0%}", f"{seconds:.3f}", peak >> 20, levels]


def _family(genomes: int, paralogs: int, missing: float) -> tuple[float, int, Hierarchy]:
    genome_of = np.repeat(np.arange(genomes, dtype=np.int32), paralogs)
    graph = family(genome_of, missing)
    seconds, tree = timed(lambda: split_hierarchy(graph, genome_of), repeats=2)
    unit = 1 if sys.platform == "darwin" else 1024
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit, tree
