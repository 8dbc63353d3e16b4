"""How a COG's steps are spent, and what is kept when they run out.

Of 16 shares of the budget, a short listing of Turán graphs gets one, a short proof of a dense COG
one, a long listing six, and a long proof eight. The first try that completes ends the work.
"""

from dataclasses import dataclass, replace

import numpy as np

from symbet.algorithms.stringency.batches import Batch
from symbet.algorithms.stringency.levels import Levels, list_levels, stack_levels
from symbet.algorithms.stringency.proof import prove_levels
from symbet.algorithms.stringency.reduction import Reduced, reduce_batch
from symbet.core.records import Longs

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


def resolve_batch(batch: Batch, budget: int, overlap: int | None) -> Resolved:
    """Try all COGs together on a small allowance, then the rest one by one."""
    steps_left = np.minimum(batch.edge_counts * _FIRST_STEPS_PER_EDGE, budget // _SHARES)
    levels = list_levels(reduce_batch(batch), overlap, steps_left)
    tables = [levels.select(steps_left[levels.cog] >= 0)]
    rows = len(tables[0].cog)
    resolved_to = np.zeros(len(batch.cogs), np.int64)
    for cog in np.flatnonzero(steps_left < 0).tolist():
        levels, resolved_to[cog] = _resolve_alone(batch.cut(cog, cog + 1), budget, overlap)
        parent = np.where(levels.parent < 0, -1, levels.parent + rows)
        tables.append(replace(levels, cog=levels.cog + cog, parent=parent))
        rows += len(parent)
    return Resolved(stack_levels(tables), resolved_to)


def _resolve_alone(batch: Batch, budget: int, overlap: int | None) -> tuple[Levels, int]:
    """Return the levels of the first try that completes, or else of the one that got furthest."""
    reduced = reduce_batch(batch)
    tries = [(_list_alone, 6), (prove_levels, 8)]
    if 8 * reduced.graph.edge_count >= reduced.graph.vertex_count**2:
        tries.insert(0, (prove_levels, 1))
    partial = []
    for method, shares in tries:
        levels, complete = method(reduced, overlap, budget * shares // _SHARES)
        if complete:
            return levels, 0
        partial.append((levels, int(levels.level.max(initial=3))))
    return max(partial, key=lambda result: result[1])


def _list_alone(reduced: Reduced, overlap: int | None, steps: int) -> tuple[Levels, bool]:
    steps_left = np.array([steps], np.int64)
    return list_levels(reduced, overlap, steps_left), bool(steps_left[0] >= 0)
