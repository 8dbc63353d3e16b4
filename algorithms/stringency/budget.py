"""How a COG's steps are spent, and what is kept when they run out."""

from dataclasses import dataclass, replace

import numpy as np

from symbet.algorithms.stringency.batches import Batch
from symbet.algorithms.stringency.levels import Levels, list_levels, stack_levels
from symbet.algorithms.stringency.reduction import reduce_batch
from symbet.core.records import Longs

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
    """Try all COGs together on a small allowance, then the rest one by one on the whole budget."""
    steps_left = np.minimum(batch.edge_counts * _FIRST_STEPS_PER_EDGE, budget)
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
    steps_left = np.array([budget], np.int64)
    levels = list_levels(reduce_batch(batch), overlap, steps_left)
    return levels, 0 if steps_left[0] >= 0 else int(levels.level.max(initial=3))
