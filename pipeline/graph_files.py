"""The graph that each ``symbet graph`` command makes of each kind of file."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from symbet.core.clustering import ClusterSettings, absent_margin
from symbet.core.errors import InputError
from symbet.core.lazy import LazyModule
from symbet.core.progress import Reporter
from symbet.core.records import Graph
from symbet.core.settings import Settings, require
from symbet.core.workers import Workers
from symbet.loader.formats.graphs import (
    GraphFormat,
    LabelledGraph,
    graph_format,
    read_cost_matrix,
    read_edge_list,
    read_pace,
)

if TYPE_CHECKING:
    from symbet.pipeline import graph_hits
else:
    graph_hits = LazyModule("symbet.pipeline.graph_hits")

_READERS = {
    GraphFormat.ABC: read_edge_list,
    GraphFormat.PACE: read_pace,
    GraphFormat.COST_MATRIX: read_cost_matrix,
}


@dataclass(frozen=True)
class HitOptions:
    """The options that turn hits into edges, each None unless it was given."""

    evalue: float | None = None
    coverage: float | None = None
    similarity: str | None = None
    coverage_factor: float | None = None
    preset: str | None = None

    def search(self) -> Settings:
        return Settings(**self._given("evalue", "coverage", "preset"))

    def clustering(self, method: str, threshold: float | None = None) -> ClusterSettings:
        weighting = self._given("similarity", "coverage", "coverage_factor")
        return ClusterSettings(method, threshold=threshold, **weighting)

    def check(self, path: Path, kind: GraphFormat) -> None:
        """Refuse an option that this kind of file would leave without effect."""
        if self.preset is not None and kind != GraphFormat.FASTA:
            raise InputError("--preset is for searching a FASTA. Leave it out.", path)
        if kind in _READERS and (given := self._given(*asdict(self))):
            option = "--" + next(iter(given)).replace("_", "-")
            cause = f"{option} is for a BLAST table or FASTA, and this is a graph already."
            raise InputError(f"{cause} Leave it out.", path)

    def _given(self, *names: str) -> dict[str, Any]:
        return {name: value for name in names if (value := getattr(self, name)) is not None}


class EditingProblem(NamedTuple):
    """A graph whose weights are s - t, and the s - t of every pair that has no edge."""

    labels: Sequence[str]
    graph: Graph
    absent: float


def symbet_graph(path: Path, options: HitOptions, reporter: Reporter) -> LabelledGraph:
    """Return a file's edges, or the SymBets among a BLAST table's hits."""
    kind = _kind(path, options, reporter, costs=False)
    if kind in _READERS:
        return _READERS[kind](path, reporter)
    if kind == GraphFormat.FASTA:
        raise InputError(
            "COGs need genomes, and this is one FASTA. Use symbet build, with --gene-map if the "
            "file pools genomes, or find families with symbet graph mcl or force.",
            path,
        )
    return graph_hits.table_symbets(path, options.search(), reporter)


def flow_graph(
    path: Path, options: HitOptions, workers: Workers, reporter: Reporter
) -> LabelledGraph:
    """Return the similarities that MCL clusters."""
    kind = _kind(path, options, reporter, costs=False)
    source = _similarities(path, kind, options, "mcl", workers, reporter)
    weights = source.graph.weights
    if weights is not None and (ignored := np.count_nonzero(weights <= 0) // 2):
        reporter.warn(f"{path}: MCL ignores edges without a positive weight, here {ignored:,}.")
    return source


def editing_problem(
    path: Path,
    threshold: float | None,
    absent: float | None,
    options: HitOptions,
    workers: Workers,
    reporter: Reporter,
) -> EditingProblem:
    """Return what FORCE edits. ``absent`` is the similarity of a pair with no edge."""
    kind = _kind(path, options, reporter, costs=True)
    if kind == GraphFormat.COST_MATRIX:
        if threshold is not None or absent is not None:
            cause = "a cost matrix holds s - t for every pair. Leave out --threshold and --absent."
            raise InputError(cause, path)
        return _matrix_problem(read_cost_matrix(path, reporter))
    is_default = threshold is None and absent is None
    if kind not in _READERS:
        threshold = options.clustering("force", threshold).threshold
    threshold = threshold or 0.0
    unlisted = _unlisted_margin(threshold, absent)
    source = _similarities(path, kind, options, "force", workers, reporter)
    graph = source.graph
    weights = np.ones(len(graph.neighbours)) if graph.weights is None else graph.weights
    if is_default and kind in _READERS and weights.min(initial=1) > 0 and (weights != 1).any():
        reporter.warn(
            "Without --threshold every edge attracts by its whole weight, and a pair with no edge "
            "repels by one. If the weights are similarities, give a threshold on their scale."
        )
    margins = Graph(graph.offsets, graph.neighbours, weights - threshold)
    return EditingProblem(source.labels, margins, unlisted)


def _kind(path: Path, options: HitOptions, reporter: Reporter, costs: bool) -> GraphFormat:
    kind = graph_format(path, reporter)
    if kind == GraphFormat.COST_MATRIX and not costs:
        raise InputError(
            "this starts like a TransClust cost matrix, which only symbet graph force reads. "
            "In an edge list, each line is two labels and an optional weight.",
            path,
        )
    options.check(path, kind)
    return kind


def _similarities(
    path: Path,
    kind: GraphFormat,
    options: HitOptions,
    method: str,
    workers: Workers,
    reporter: Reporter,
) -> LabelledGraph:
    if kind in _READERS:
        return _READERS[kind](path, reporter)
    search, clustering = options.search(), options.clustering(method)
    if kind == GraphFormat.FASTA:
        return graph_hits.weighted(
            graph_hits.fasta_hits(path, search, workers, reporter), clustering
        )
    return graph_hits.weighted(graph_hits.table_hits(path, search, reporter), clustering)


def _unlisted_margin(threshold: float, absent: float | None) -> float:
    require(math.isfinite(threshold), "--threshold", threshold, "a finite number")
    if absent is None:
        return absent_margin(threshold)
    require(
        -math.inf < absent < threshold, "--absent", absent, f"below the threshold {threshold:g}"
    )
    return absent - threshold


def _matrix_problem(source: LabelledGraph) -> EditingProblem:
    """No pair is absent. Naming the commonest repulsion as that lets FORCE drop those edges."""
    weights = source.graph.weights
    assert weights is not None
    values, counts = np.unique(weights[weights < 0], return_counts=True)
    absent = float(values[np.argmax(counts)]) if len(values) else -1.0
    return EditingProblem(source.labels, source.graph, absent)
