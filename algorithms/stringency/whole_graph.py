"""The stringency of a whole graph: EdgeSearch, then batches of COGs on the workers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from symbet.algorithms.components import connected_components
from symbet.algorithms.stringency.batches import Batch, cog_batches
from symbet.algorithms.stringency.budget import EveryLevel, Splits, resolve
from symbet.algorithms.stringency.levels import stack_groups
from symbet.algorithms.stringency.trees import split_trees, stack_trees
from symbet.core.records import Graph, Groups, Hierarchy, Ints
from symbet.core.settings import DEFAULT_BUDGET, require
from symbet.core.workers import Workers

Result = TypeVar("Result")

_ONE_THREAD = Workers()


@dataclass(frozen=True)
class StringencyGroups:
    """The groups of every level, by level and then by COG.

    Attributes:
        cut_short: The COGs whose budget ran out.
        resolved_to: For each of those, its highest exact level. Higher ones are left out.
    """

    level: Ints
    groups: Groups
    cut_short: Groups
    resolved_to: Ints


@dataclass(frozen=True)
class _Task:
    batch: Batch
    budget: int
    overlap: int | None


def split_hierarchy(
    graph: Graph, genome_of: Ints, workers: Workers = _ONE_THREAD, budget: int = DEFAULT_BUDGET
) -> Hierarchy:
    """Return the split tree of each COG, in EdgeSearch's order.

    A tree depends only on its COG's edges, the order of its vertices, which of them share a
    genome, and the budget. Genomes affect the work alone, never a group.
    """
    return stack_trees(_run(_batch_trees, graph, genome_of, workers, budget, None))


def stringency_groups(
    graph: Graph,
    genome_of: Ints,
    workers: Workers = _ONE_THREAD,
    budget: int = DEFAULT_BUDGET,
    overlap: int | None = None,
    lowest: int = 3,
) -> StringencyGroups:
    """Return the groups of every level from ``lowest`` up.

    Level 1 is all the vertices, and level 2 the connected components that have an edge. With an
    ``overlap``, m-cliques merge where they share that many vertices, or m - 1 if that is fewer.
    """
    require(overlap is None or overlap >= 2, "overlap", overlap, "at least 2")
    require(lowest >= 1, "the lowest level", lowest, "at least 1")
    tables = _run(_batch_groups, graph, genome_of, workers, budget, overlap)
    low = [_everything(graph), _components(graph)] if lowest < 3 else []
    level = np.concatenate(
        [np.full(len(groups), number, np.int32) for number, groups in enumerate(low, 1)]
        + [table.level for table in tables]
    )
    order = np.argsort(level, kind="stable")[np.count_nonzero(level < lowest) :]
    return StringencyGroups(
        level[order],
        stack_groups(low + [table.groups for table in tables]).take(order),
        stack_groups([table.cut_short for table in tables]),
        np.concatenate([table.resolved_to for table in tables]),
    )


def _run(
    function: Callable[[_Task], tuple[int, Result]],
    graph: Graph,
    genome_of: Ints,
    workers: Workers,
    budget: int,
    overlap: int | None,
) -> list[Result]:
    require(0 < budget < 2**62, "budget", budget, "a positive number of steps")
    tasks = (_Task(batch, budget, overlap) for batch in cog_batches(graph, genome_of))
    results = dict(workers.run(function, tasks))
    return [results[first_cog] for first_cog in sorted(results)]


def _batch_trees(task: _Task) -> tuple[int, Hierarchy]:
    """Number the batch's copies as vertices of their own, so that no array spans the graph."""
    cogs = task.batch.cogs
    copies = Groups(np.arange(len(cogs.members) + 1), np.arange(len(cogs.members), dtype=np.int32))
    batch = replace(task.batch, cogs=Groups(cogs.offsets, copies.members))
    trees = split_trees(batch.cogs, resolve(Splits(batch, copies, copies.sizes), task.budget))
    groups = Groups(trees.groups.offsets, cogs.members[trees.groups.members])
    return batch.first_cog, replace(trees, groups=groups)


def _batch_groups(task: _Task) -> tuple[int, StringencyGroups]:
    cogs, resolved = task.batch.cogs, resolve(EveryLevel(task.batch, task.overlap), task.budget)
    order = np.argsort(resolved.levels.cog, kind="stable")
    cut_short = np.flatnonzero(resolved.resolved_to)
    return task.batch.first_cog, StringencyGroups(
        np.concatenate([np.full(len(cogs), 3), resolved.levels.level[order]]).astype(np.int32),
        stack_groups([cogs, resolved.levels.groups.take(order)]),
        cogs.take(cut_short),
        resolved.resolved_to[cut_short].astype(np.int32),
    )


def _everything(graph: Graph) -> Groups:
    return Groups.from_labels(np.zeros(graph.vertex_count, np.int32))


def _components(graph: Graph) -> Groups:
    components = connected_components(graph)
    return components.take(np.flatnonzero(components.sizes > 1))
