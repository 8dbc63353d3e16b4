"""Weighted cluster editing of a whole graph, component by component."""

import math
from dataclasses import dataclass

import numpy as np

from symbet.algorithms.components import connected_components
from symbet.algorithms.force.component import Component, unsettled_components
from symbet.algorithms.force.exact import EXACT_LIMIT, solve_exactly
from symbet.algorithms.force.perturb import perturb_and_repair
from symbet.algorithms.force.training import train
from symbet.core.errors import InputError
from symbet.core.records import Graph, Groups, Ints, Longs, offsets_of
from symbet.core.settings import require
from symbet.core.workers import Workers

_ONE_THREAD = Workers()


@dataclass(frozen=True)
class Editing:
    """Disjoint groups that hold every vertex, and the cost of editing the graph into them."""

    groups: Groups
    cost: float


@dataclass(frozen=True)
class _Task:
    vertices: Ints
    component: Component
    seed: int
    generations: int
    strengthen: bool


def force(
    graph: Graph,
    absent: float,
    workers: Workers = _ONE_THREAD,
    seed: int = 0,
    generations: int | None = None,
    strengthen: bool = True,
) -> Editing:
    """Cluster a graph at a low editing cost.

    With similarity s and threshold t, parting a pair with s > t costs s - t, and joining any other
    costs t - s. Finding the least total is NP-hard. Components of up to 14 vertices get it, and
    larger ones a heuristic's best, which depends on that component and these settings alone.

    A layout takes O(n^2) steps a round up to 1,024 vertices, and above that O(n + edges). Single
    linkage takes O(n^2) steps once. Memory beyond 1,024 vertices is O(n + edges).

    >>> path = Graph.from_edges(3, [0, 1], [1, 2], [5.0, 1.0])
    >>> editing = force(path, absent=-2.0)
    >>> [group.tolist() for group in editing.groups], editing.cost
    ([[0, 1], [2]], 1.0)

    Args:
        graph: Its weights are s - t, of either sign. Without weights, each edge has 1.
        absent: The s - t of every pair that has no edge, below 0.
        generations: Of parameter training. By default none, or the paper's one if not strengthened.
        strengthen: Solve small components exactly, and perturb and repair the others' clusters.
            Without this, the method is FORCE as published.
    """
    generations = (0 if strengthen else 1) if generations is None else generations
    require(-math.inf < absent < 0, "The s - t of a pair with no edge", absent, "below 0")
    require(seed >= 0, "seed", seed, "at least 0")
    require(generations >= 0, "generations", generations, "at least 0")
    weights = np.ones(len(graph.neighbours)) if graph.weights is None else graph.weights
    if not np.isfinite(weights).all():
        raise InputError("FORCE needs finite weights. Use a large number in place of infinity.")
    graph = Graph(graph.offsets, graph.neighbours, weights)
    pieces = _attracting_components(graph)
    labels = np.empty(graph.vertex_count, np.int64)
    labels[pieces.members] = pieces.members[pieces.offsets[pieces.owners()]]
    tasks = (
        _Task(vertices, component, seed, generations, strengthen)
        for vertices, component in unsettled_components(graph, absent, pieces)
    )
    for vertices, leaders in workers.run(_solve, tasks):
        labels[vertices] = leaders
    return Editing(Groups.from_labels(labels), _cost(graph, absent, labels))


def _attracting_components(graph: Graph) -> Groups:
    """No cluster gains by spanning two of these. The largest come first, to share work evenly."""
    assert graph.weights is not None
    attracts = graph.weights > 0
    offsets = offsets_of(attracts)[graph.offsets]
    return connected_components(Graph(offsets, graph.neighbours[attracts]))


def _solve(task: _Task) -> tuple[Ints, Ints]:
    """Return a component's vertices, and the first vertex of each one's cluster."""
    component = task.component
    if task.strengthen and component.vertex_count <= EXACT_LIMIT:
        labels = solve_exactly(component)
    else:
        labels = train(component, task.generations, task.seed)
        if task.strengthen:
            labels = perturb_and_repair(component, labels, task.seed)
    _, first, cluster = np.unique(labels, return_index=True, return_inverse=True)
    return task.vertices, task.vertices[first][cluster]


def _cost(graph: Graph, absent: float, labels: Longs) -> float:
    assert graph.weights is not None
    joined = labels[graph.sources()] == labels[graph.neighbours]
    sizes = np.bincount(labels)
    unlisted = int((sizes * (sizes - 1)).sum() - joined.sum())
    edited = np.abs(graph.weights[joined != (graph.weights > 0)])
    return (math.fsum(edited.tolist()) - absent * unlisted) / 2
