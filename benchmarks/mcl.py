"""Block MCL beside the mcl program, and beside MCL on the whole matrix."""

import gzip
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from benchmarks.harness import SYMBET, THREADS, data, process, table, timed
from symbet.algorithms.components import component_labels, connected_components
from symbet.algorithms.mcl import mcl
from symbet.algorithms.scores import compare_groups
from symbet.core.clustering import MCL_THRESHOLD
from symbet.core.records import Graph, Groups
from symbet.core.workers import Workers
from symbet.loader.formats.graphs import read_edge_list

_INFLATION = 1.5
_PROTEINS = 6000


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        table(
            "graph mcl -I 1.5 against the clusters of mcl 22-282",
            ["graph", "F", "seconds"],
            (_agreement_row(name, Path(folder)) for name in ("mollicutes", "phages", "bacteria")),
        )
        table(
            f"The bacteria graph, whole processes, {THREADS} threads",
            ["program", "seconds", "speed-up"],
            _program_rows(Path(folder)),
        )
    table(
        f"{_PROTEINS:,} connected proteins of the bacteria graph",
        ["MCL", "seconds", "F against the whole matrix", "speed-up"],
        _matrix_rows(),
    )


def _graph_mcl(source: Path, output: Path) -> list[object]:
    return [*SYMBET, "graph", "mcl", source, "-I", _INFLATION, "--threads", THREADS, "-o", output]


def _agreement_row(name: str, folder: Path) -> list[object]:
    seconds = process(*_graph_mcl(data(f"graphs/{name}.abc.gz"), folder / name)).seconds
    published = gzip.decompress(data(f"graphs/{name}.mcl-1.5.txt.gz").read_bytes()).decode()
    number = {label: vertex for vertex, label in enumerate(published.split())}
    found, expected = (
        Groups.from_lists([[number[label] for label in line.split()] for line in text.splitlines()])
        for text in ((folder / name).read_text(), published)
    )
    agreement = compare_groups(found, expected).f_measure
    return [name, f"{agreement:.4f}", f"{seconds:.1f}"]


def _program_rows(folder: Path) -> Iterator[list[object]]:
    source, output = folder / "bacteria.abc", folder / "clusters"
    source.write_bytes(gzip.decompress(data("graphs/bacteria.abc.gz").read_bytes()))
    peer = process("mcl", source, "--abc", "-I", _INFLATION, "-te", THREADS, "-o", output)
    yield ["mcl", f"{peer.seconds:.1f}", ""]
    ours = process(*_graph_mcl(source, output))
    ratio = peer.seconds / ours.seconds
    yield ["symbet", f"{ours.seconds:.1f}", f"{ratio:.1f}"]


def _matrix_rows() -> Iterator[list[object]]:
    matrix = _connected_sample(read_edge_list(data("graphs/bacteria.abc.gz")).graph)
    whole_seconds, expected = timed(partial(_whole_matrix_mcl, matrix.toarray()))
    yield ["whole matrix", f"{whole_seconds:.1f}", "", ""]
    graph = Graph.from_edges(_PROTEINS, *matrix.tocoo().coords, matrix.data)
    seconds, found = timed(partial(mcl, graph, _INFLATION, Workers(THREADS)), repeats=3)
    agreement, ratio = compare_groups(found, expected).f_measure, whole_seconds / seconds
    yield ["blocks", f"{seconds:.2f}", f"{agreement:.4f}", f"{ratio:.0f}"]


def _connected_sample(graph: Graph) -> csr_array:
    """Return a connected part of the largest component, so that all starts as one block."""
    matrix = csr_array((graph.weights, graph.neighbours, graph.offsets), dtype=np.float32)
    order = breadth_first_order(matrix, connected_components(graph)[0][0], True, False)[:_PROTEINS]
    return matrix[order][:, order]


def _whole_matrix_mcl(matrix: np.ndarray) -> Groups:
    """Plain MCL at its fastest: single precision, BLAS on every core, and a lenient stop."""
    np.fill_diagonal(matrix, matrix.max(axis=1))
    matrix /= matrix.sum(axis=1, keepdims=True)
    while (matrix.max(axis=1) - np.einsum("ij,ij->i", matrix, matrix)).max() > 1e-3:
        matrix = matrix @ matrix
        matrix *= matrix >= MCL_THRESHOLD
        matrix **= _INFLATION
        matrix /= matrix.sum(axis=1, keepdims=True)
    attractors = matrix.argmax(axis=1).astype(np.int32)
    return Groups.from_labels(component_labels(np.arange(len(matrix) + 1), attractors))
