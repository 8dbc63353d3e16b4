"""The algorithms on one file, with no project and no database, as ``symbet graph`` runs them.

Each function takes the options of its command, and returns groups as lists of the file's labels.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from symbet.algorithms.edge_search import edge_search
from symbet.algorithms.force import force
from symbet.algorithms.mcl import mcl
from symbet.algorithms.stringency import stringency_groups
from symbet.core.clustering import MCL_INFLATION, MCL_THRESHOLD, check_mcl
from symbet.core.limits import local_workers
from symbet.core.paths import PathName
from symbet.core.progress import Reporter
from symbet.core.settings import DEFAULT_BUDGET
from symbet.pipeline.graph_files import HitOptions, editing_problem, flow_graph, symbet_graph

__all__ = ["Editing", "HitOptions", "cogs", "edited_clusters", "markov_clusters", "stringencies"]

_NO_OPTIONS = HitOptions()


@dataclass(frozen=True)
class Editing:
    """The groups of a cluster editing, largest first, and its cost."""

    groups: list[list[str]]
    cost: float


def cogs(
    file: PathName, hits: HitOptions = _NO_OPTIONS, *, reporter: Reporter | None = None
) -> list[list[str]]:
    """Return the COGs of an edge list, or of a BLAST table whose labels are genome|gene."""
    source = symbet_graph(Path(file), hits, reporter or Reporter())
    return _labelled(source.labels, sorted(g.tolist() for g in edge_search(source.graph).groups))


def stringencies(
    file: PathName,
    hits: HitOptions = _NO_OPTIONS,
    *,
    overlap: int | None = None,
    lowest: int = 3,
    budget: int = DEFAULT_BUDGET,
    threads: int | None = None,
    memory: str | int | None = None,
    reporter: Reporter | None = None,
) -> list[tuple[int, list[str]]]:
    """Return the groups of every stringency, each after its level. Warn of any cut short."""
    workers, reporter = local_workers(threads, memory), reporter or Reporter()
    source = symbet_graph(Path(file), hits, reporter)
    found = stringency_groups(source.graph, source.genome_of, workers, budget, overlap, lowest)
    for genes, level in zip(found.cut_short, found.resolved_to.tolist(), strict=True):
        reporter.warn(
            f"The COG of {source.labels[genes[0]]} ({len(genes):,} vertices) used up its budget of "
            f"{budget:,} steps. It is exact up to level {level}, and higher levels are left out. "
            "Raise --budget to go further."
        )
    rows = sorted(zip(found.level.tolist(), (g.tolist() for g in found.groups), strict=True))
    return [(level, [source.labels[vertex] for vertex in group]) for level, group in rows]


def markov_clusters(
    file: PathName,
    hits: HitOptions = _NO_OPTIONS,
    *,
    inflation: float = MCL_INFLATION,
    symmetrise: bool = False,
    threshold: float = MCL_THRESHOLD,
    threads: int | None = None,
    memory: str | int | None = None,
    reporter: Reporter | None = None,
) -> list[list[str]]:
    """Return MCL's clusters of an edge list, a BLAST table or a protein FASTA, largest first."""
    check_mcl(inflation, threshold)
    workers = local_workers(threads, memory)
    source = flow_graph(Path(file), hits, workers, reporter or Reporter())
    groups = mcl(source.graph, inflation, workers, symmetrise, threshold)
    return _labelled(source.labels, (group.tolist() for group in groups))


def edited_clusters(
    file: PathName,
    hits: HitOptions = _NO_OPTIONS,
    *,
    threshold: float | None = None,
    absent: float | None = None,
    seed: int = 0,
    generations: int | None = None,
    published: bool = False,
    threads: int | None = None,
    memory: str | int | None = None,
    reporter: Reporter | None = None,
) -> Editing:
    """Return FORCE's cluster editing of such a file, of a PACE graph or of a cost matrix."""
    workers = local_workers(threads, memory)
    problem = editing_problem(Path(file), threshold, absent, hits, workers, reporter or Reporter())
    found = force(problem.graph, problem.absent, workers, seed, generations, not published)
    return Editing(_labelled(problem.labels, (g.tolist() for g in found.groups)), found.cost)


def _labelled(labels: Sequence[str], groups: Iterable[list[int]]) -> list[list[str]]:
    return [[labels[vertex] for vertex in group] for group in groups]
