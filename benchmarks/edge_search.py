"""EdgeSearch against triangle merging and mcl: figure 4 of Kristensen et al., redrawn.

EdgeSearch is compiled by Numba, triangle merging is plain Python, and mcl is a C program whose time
includes its start and reading its file. So compare the shapes of the curves, not their heights.
The figure is drawn only if SYMBET_BENCHMARK_FIGURES names a folder.
"""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from benchmarks.harness import data, process, table, timed
from symbet.algorithms.edge_search import edge_search
from symbet.core.records import Graph
from symbet.loader.formats.graphs import LabelledGraph, read_edge_list
from tests.reference.triangle_merging import merge_triangles, vertices_of

GENOMES = (5, 10, 20, 40, 80, 160, 320)
METHODS = ("EdgeSearch (Numba)", "triangle merging (Python)", "mcl -I 1.5 (C)")


class Point(NamedTuple):
    genomes: int
    edges: int
    cogs: int
    equal: bool
    seconds: tuple[float, float, float]


def run() -> None:
    bacteria = read_edge_list(data("graphs/bacteria.abc.gz")).graph
    seconds, _ = timed(lambda: edge_search(bacteria), repeats=3)
    table(
        "EdgeSearch on the bacteria graph, from arrays in memory, one thread",
        ["edges", "seconds"],
        [[f"{bacteria.edge_count:,}", f"{seconds:.2f}"]],
    )
    points = list(_measure(read_edge_list(data("graphs/phages.abc.gz"))))
    table(
        "Seconds to cluster random samples of phages, one thread",
        ["genomes", "edges", "COGs", *METHODS, "equal COGs"],
        (
            [p.genomes, f"{p.edges:,}", p.cogs, *(f"{s:.4f}" for s in p.seconds), p.equal]
            for p in points
        ),
    )
    if folder := os.environ.get("SYMBET_BENCHMARK_FIGURES"):
        _draw(points, Path(folder) / "edge-search.svg")


def _measure(phages: LabelledGraph) -> Iterator[Point]:
    """Each sample holds the one before it."""
    rank = np.random.default_rng(0).permutation(phages.genome_of.max() + 1)[phages.genome_of]
    for genomes in GENOMES:
        graph = _induced(phages.graph, np.flatnonzero(rank < genomes))
        yield _compare(graph, genomes)


def _induced(graph: Graph, vertices: np.ndarray) -> Graph:
    a, b = graph.sources(), graph.neighbours
    kept = np.isin(a, vertices) & np.isin(b, vertices)
    ends = np.searchsorted(vertices, [a[kept], b[kept]])
    return Graph.from_edges(len(vertices), *ends, graph.weights[kept])


def _compare(graph: Graph, genomes: int) -> Point:
    searching, cogs = timed(lambda: edge_search(graph), repeats=5)
    merging, merged = timed(lambda: merge_triangles(graph))
    equal = sorted(cog.tolist() for cog in cogs.groups) == sorted(map(vertices_of, merged))
    seconds = searching, merging, _mcl_seconds(graph)
    return Point(genomes, graph.edge_count, len(cogs.groups), equal, seconds)


def _mcl_seconds(graph: Graph) -> float:
    edges = zip(graph.sources(), graph.neighbours, graph.weights, strict=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.abc")
        path.write_text("".join(f"{a}\t{b}\t{weight}\n" for a, b, weight in edges if a < b))
        return process("mcl", path, "--abc", "-I", 1.5, "-o", path.with_suffix(".out")).seconds


def _draw(points: list[Point], path: Path) -> None:
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    genomes = [point.genomes for point in points]
    curves = list(zip(*(point.seconds for point in points), strict=True))
    for axes, scale in zip(figure.subplots(1, 2), ("linear", "log"), strict=True):
        for method, seconds, style in zip(METHODS, curves, ("r^-", "bo-", "ks-"), strict=True):
            axes.plot(genomes, seconds, style, label=method, markersize=4)
        axes.set(xlabel="phage genomes", ylabel=f"seconds ({scale} scale)", yscale=scale)
    figure.axes[0].legend(frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, metadata={"Date": None, "Creator": None})
