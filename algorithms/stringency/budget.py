"""How a COG's steps are spent, and what is kept when they run out.

Of 16 shares of the budget, a short listing of Turán graphs gets one, a short proof of a dense COG
one, a long listing six, and a long proof eight. The first try that completes ends the work.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from symbet.algorithms.stringency.batches import Batch
from symbet.algorithms.stringency.dense_family import MOST_VERTICES
from symbet.algorithms.stringency.jumps import jump_levels
from symbet.algorithms.stringency.levels import Levels, list_levels, stack_levels, total_of
from symbet.algorithms.stringency.proof import prove_levels
from symbet.algorithms.stringency.reduction import Reduced, reduce_batch, weigh_batch
from symbet.core.records import Graph, Groups, Longs, offsets_of

_SHARES = 16
#: The first try gives a COG steps in proportion to its edges, which bounds a batch's memory.
_FIRST_STEPS_PER_EDGE = 4_000


@dataclass(frozen=True)
class Resolved:
    """The exact levels of a batch's COGs.

    Attributes:
        resolved_to: For each COG, 0 if no level is missing, or else its highest exact level.
    """

    levels: Levels
    resolved_to: Longs


class Problem(Protocol):
    """A batch, and the two ways of finding its levels."""

    @property
    def batch(self) -> Batch: ...

    @property
    def extent(self) -> Longs:
        """For each COG, about as much as its edges."""

    @property
    def provable(self) -> Reduced | None:
        """The graph of a lone COG as a proof takes it, unless it is too large."""

    @property
    def overlap(self) -> int | None: ...

    def listing(self, steps_left: Longs) -> Levels: ...

    def alone(self, cog: int) -> Self: ...


@dataclass(frozen=True)
class EveryLevel:
    """Asks for a row for each group at each level."""

    batch: Batch
    overlap: int | None

    @property
    def extent(self) -> Longs:
        return self.batch.edge_counts

    @cached_property
    def provable(self) -> Reduced:
        return reduce_batch(self.batch)

    def listing(self, steps_left: Longs) -> Levels:
        return list_levels(self.provable, self.overlap, steps_left)

    def alone(self, cog: int) -> Self:
        return replace(self, batch=self.batch.cut(cog, cog + 1))


@dataclass(frozen=True)
class Splits:
    """Asks only for the levels at which something changes, in a graph whose vertices have weights.

    Attributes:
        cliques: For each vertex of the whole graph, the adjacent twins that it stands for. Their
            numbers put the vertices of a proof in order.
        sizes: For each vertex of the whole graph, all the vertices that it stands for.
    """

    batch: Batch
    cliques: Groups
    sizes: Longs
    overlap: None = None

    @property
    def extent(self) -> Longs:
        return self.batch.edge_counts + total_of(self.batch.cogs, self.sizes)

    @cached_property
    def provable(self) -> Reduced | None:
        reduced = reduce_batch(self.batch)
        firsts = reduced.twins.members[reduced.twins.offsets[:-1]]
        cliques = self.cliques.take(firsts)
        if len(cliques.members) > MOST_VERTICES:
            return None
        owner = cliques.owners()[np.argsort(cliques.members)]
        adjacent = np.eye(len(firsts), dtype=np.bool_)
        adjacent[reduced.graph.sources(), reduced.graph.neighbours] = True
        adjacent = adjacent[owner][:, owner]
        np.fill_diagonal(adjacent, False)
        vertices = np.arange(len(owner), dtype=np.int32)
        graph = Graph(
            offsets_of(adjacent.sum(axis=1)), np.broadcast_to(vertices, adjacent.shape)[adjacent]
        )
        twins, ones = reduced.twins.take(owner), np.ones_like(vertices)
        return Reduced(offsets_of([len(owner)]), twins, graph, vertices, graph, ones)

    def listing(self, steps_left: Longs) -> Levels:
        reduced = weigh_batch(self.batch, self.cliques.sizes[self.batch.cogs.members])
        return jump_levels(reduced, total_of(reduced.twins, self.sizes), steps_left)

    def alone(self, cog: int) -> Self:
        return replace(self, batch=self.batch.cut(cog, cog + 1))


def resolve(problem: Problem, budget: int) -> Resolved:
    """Try all COGs together on a small allowance, then the rest one by one."""
    steps_left = np.minimum(problem.extent * _FIRST_STEPS_PER_EDGE, budget // _SHARES)
    levels = problem.listing(steps_left)
    tables = [levels.select(steps_left[levels.cog] >= 0)]
    rows = len(tables[0].cog)
    resolved_to = np.zeros(len(problem.batch.cogs), np.int64)
    for cog in np.flatnonzero(steps_left < 0).tolist():
        levels, resolved_to[cog] = _resolve_alone(problem.alone(cog), budget)
        parent = np.where(levels.parent < 0, -1, levels.parent + rows)
        tables.append(replace(levels, cog=levels.cog + cog, parent=parent))
        rows += len(parent)
    return Resolved(stack_levels(tables), resolved_to)


def _resolve_alone(problem: Problem, budget: int) -> tuple[Levels, int]:
    """Return the levels of the first try that completes, or else of the one that got furthest."""
    tries: list[tuple[Callable[[Problem, int], tuple[Levels, bool]], int]] = [(_list_alone, 6)]
    if problem.provable:
        graph = problem.provable.graph
        tries.append((_prove, 8))
        if 8 * graph.edge_count >= graph.vertex_count**2:
            tries.insert(0, (_prove, 1))
    partial = []
    for method, shares in tries:
        levels, complete = method(problem, budget * shares // _SHARES)
        if complete:
            return levels, 0
        partial.append((levels, int(levels.level.max(initial=3))))
    return max(partial, key=lambda result: result[1])


def _list_alone(problem: Problem, steps: int) -> tuple[Levels, bool]:
    steps_left = np.array([steps], np.int64)
    return problem.listing(steps_left), bool(steps_left[0] >= 0)


def _prove(problem: Problem, steps: int) -> tuple[Levels, bool]:
    assert problem.provable
    return prove_levels(problem.provable, problem.overlap, steps)
