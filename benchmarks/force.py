"""FORCE as published beside the strengthened form, on PACE 2021, astral95 and one large component.

Each form runs in this process on one thread, with compiled kernels. Times include reading files.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import data, table, timed
from symbet.algorithms.force import force
from symbet.algorithms.scores import compare_groups
from symbet.core.progress import Reporter
from symbet.core.records import Graph, Groups
from symbet.core.workers import Workers
from symbet.pipeline.graph_files import HitOptions, editing_problem

_FORMS = {"as published": False, "strengthened": True}


def run() -> None:
    for count in (3, 20, 2000):  # Each size compiles other kernels.
        force(Graph.from_edges(count, range(count - 1), range(1, count)), -1)
    table(
        "The 84 PACE 2021 instances",
        ["FORCE", "optima", "total cost", "above the optima", "seconds"],
        _pace_rows(),
    )
    table(
        "astral95 with BeH",
        ["FORCE", "cost", "groups", "F against superfamilies", "seconds"],
        _astral_rows(),
    )
    table(
        "One simulated component of 20,000 vertices in 500 planted families",
        ["FORCE", "cost", "F against planted families", "seconds"],
        _large_rows(),
    )


def _edit_file(name: str, strengthen: bool) -> tuple[list[str], Groups, float]:
    path = data("editing") / name
    problem = editing_problem(path, None, None, HitOptions(), Workers(), Reporter())
    editing = force(problem.graph, problem.absent, strengthen=strengthen)
    return list(problem.labels), editing.groups, editing.cost


def _pace_rows() -> Iterator[list[object]]:
    rows = [line.split() for line in data("editing/optima.tsv").read_text().splitlines()[1:]]
    optima = np.array([int(cost) for _, cost in rows])
    for form, strengthen in _FORMS.items():
        runs = [timed(partial(_edit_file, name, strengthen)) for name, _ in rows]
        seconds, costs = sum(time for time, _ in runs), np.array([found[2] for _, found in runs])
        optimal, excess = int((costs == optima).sum()), costs.sum() / optima.sum() - 1
        yield [form, optimal, f"{costs.sum():,.0f}", f"{excess:.3%}", f"{seconds:.1f}"]


def _astral_rows() -> Iterator[list[object]]:
    lines = data("editing/astral95.superfamilies.tsv").read_text().splitlines()
    superfamily = dict(line.split() for line in lines)
    for form, strengthen in _FORMS.items():
        seconds, (labels, groups, cost) = timed(
            partial(_edit_file, "astral95.beh.cm.gz", strengthen)
        )
        truth = Groups.from_labels([superfamily[label] for label in labels])
        score = compare_groups(groups, truth).f_measure
        yield [form, f"{cost:,.1f}", len(groups), f"{score:.3f}", f"{seconds:.1f}"]


def _large_rows() -> Iterator[list[object]]:
    """A family has 70% of its pairs as edges, and a vertex 10 edges to anywhere, on average."""
    count, size = 20_000, 40
    random = np.random.default_rng(0)
    families = random.permutation(count).reshape(-1, size)
    pairs = np.stack([families[:, ends].ravel() for ends in np.triu_indices(size, 1)])
    inside = pairs[:, random.random(pairs.shape[1]) < 0.7]
    graph = Graph.from_edges(count, *np.hstack([inside, random.integers(0, count, (2, 5 * count))]))
    for form, strengthen in _FORMS.items():
        seconds, editing = timed(partial(force, graph, -1, strengthen=strengthen))
        score = compare_groups(editing.groups, Groups.from_lists(families.tolist())).f_measure
        yield [form, f"{editing.cost:,.0f}", f"{score:.3f}", f"{seconds:.1f}"]
