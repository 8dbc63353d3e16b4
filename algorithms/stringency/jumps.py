"""Phase 3 for split trees: only the levels at which a group splits or loses a vertex.

From the top level down, a Turán graph appears at its width, and a link joins two groups at its
level. These events form a tree, whose size does not depend on how many levels lie between them.
"""

from typing import NamedTuple

import numpy as np

from symbet.algorithms.forest import join, root_of
from symbet.algorithms.lists import Lists, holders_of
from symbet.algorithms.stringency.level_forest import LevelForest
from symbet.algorithms.stringency.levels import Levels, first_rows
from symbet.algorithms.stringency.neighbourhood import STORAGE_STEPS
from symbet.algorithms.stringency.reduction import Reduced
from symbet.algorithms.stringency.shared_genomes import join_turan_graphs
from symbet.algorithms.stringency.turan_graphs import FIRST_SPLIT, maximal_turan_graphs
from symbet.core.kernels import kernel
from symbet.core.records import Groups, Ints, Longs, offsets_of


class _Rows(NamedTuple):
    """Groups without their members, parents first.

    Attributes:
        level: Each row's last level.
        home: For each Turán graph, the last row that holds it, or -1.
    """

    cog: Longs
    level: Longs
    parent: Longs
    home: Longs

    def folded(self, into: Longs) -> tuple["_Rows", Longs]:
        """Fold each row into an earlier one or none (-1), and return the rows that are left."""
        left = np.flatnonzero(into == np.arange(len(into)))
        number = np.full(len(into) + 1, -1)
        number[left] = np.arange(len(left))
        number[:-1] = number[into]
        return _Rows(
            self.cog[left], self.level[left], number[self.parent[left]], number[self.home]
        ), left


def jump_levels(reduced: Reduced, sizes: Longs, steps_left: Longs) -> Levels:
    """Give each node one row. A COG whose steps fall below 0 keeps the levels that they pay for.

    ``sizes`` counts the vertices that each of the reduced graph's stands for.
    """
    turans = maximal_turan_graphs(reduced, steps_left)
    forest = join_turan_graphs(reduced, turans, steps_left)
    cog = reduced.cog_of(turans.vertices.members[turans.vertices.offsets[:-1]])
    rows = _events(turans.width, forest, cog)
    holders = holders_of(turans.vertices, len(sizes))
    totals = np.zeros((2, len(rows.cog)), np.int64)
    _spread(holders, rows, reduced.starts, sizes, steps_left, totals, np.empty(0, np.int32))
    node = first_rows(rows.parent, totals[0])
    np.maximum.at(rows.level, node, rows.level.copy())
    rows, left = rows.folded(node)
    size, count = totals[:, left]
    rows, left = _paid_for(rows, STORAGE_STEPS * size, steps_left)
    offsets, unlimited = offsets_of(count[left]), np.full(len(steps_left), 1 << 62)
    members, cursors = np.empty(offsets[-1], np.int32), np.stack([offsets[:-1]] * 2)
    _spread(holders, rows, reduced.starts, sizes, unlimited, cursors, members)
    return Levels(reduced.with_twins(Groups(offsets, members)), rows.cog, rows.level, rows.parent)


def _events(width: Ints, forest: LevelForest, cog: Longs) -> _Rows:
    """Return a row for each group and level at which a Turán graph or a link of it appears."""
    turan = np.concatenate([np.arange(len(width)), np.flatnonzero(forest.level)])
    level = np.concatenate([width, forest.level[turan[len(width) :]]])
    order = np.argsort(-level, kind="stable")[::-1]
    turan, level = turan[order], level[order]
    other = np.where(order < len(width), turan, forest.parent[turan])
    rows = _Rows(
        cog[turan], level.astype(np.int64), np.full(len(level), -1), np.empty(len(width), np.int64)
    )
    into = np.arange(len(level))
    _nest_events(turan, other, rows, into)
    return rows.folded(into)[0]


@kernel
def _nest_events(turan: Longs, other: Longs, rows: _Rows, into: Longs) -> None:
    """Make each event the parent of the last ones in the groups that it joins."""
    group, latest = np.arange(len(rows.home)), rows.home.copy()
    for event in range(len(turan) - 1, -1, -1):
        first, second = root_of(group, turan[event]), root_of(group, other[event])
        if join(group, first, second):
            rows.parent[latest[first]] = rows.parent[latest[second]] = event
        else:
            rows.home[first] = event
        latest[min(first, second)] = event
    for event in range(len(turan)):
        above = rows.parent[event]
        if above >= 0 and rows.level[above] == rows.level[event]:
            into[event] = into[above]


@kernel
def _spread(
    holders: Lists,
    rows: _Rows,
    starts: Longs,
    sizes: Longs,
    steps_left: Longs,
    totals: Longs,
    members: Ints,
) -> None:
    """Add each vertex to the rows above its Turán graphs.

    ``totals`` adds up each row's sizes and counts its vertices. If there is room in ``members``,
    that count is where the next one is written.
    """
    last_vertex = np.full(len(rows.cog), -1, np.int64)
    for cog in range(len(steps_left)):
        for vertex in range(starts[cog], starts[cog + 1]):
            if steps_left[cog] < 0:
                break
            for turan in holders.items[holders.offsets[vertex] : holders.offsets[vertex + 1]]:
                row = rows.home[turan]
                while row >= 0 and last_vertex[row] != vertex:
                    if len(members):
                        members[totals[1, row]] = vertex
                    totals[0, row] += sizes[vertex]
                    totals[1, row] += 1
                    last_vertex[row], row = vertex, rows.parent[row]
                    steps_left[cog] -= 1


def _paid_for(rows: _Rows, cost: Longs, steps_left: Longs) -> tuple[_Rows, Longs]:
    """Pay for the rows, lowest first, and cut each COG below the first that it cannot afford."""
    first_level = np.where(rows.parent < 0, FIRST_SPLIT, rows.level[rows.parent] + 1)
    order = np.lexsort((first_level, rows.cog))
    cog, spent = rows.cog[order], offsets_of(cost[order])
    unpaid = order[spent[1:] - spent[np.searchsorted(cog, cog)] > steps_left[cog]]
    last_level = np.full(len(steps_left), rows.level.max(initial=0))
    np.minimum.at(last_level, rows.cog[unpaid], first_level[unpaid] - 1)
    last_level[steps_left < 0] = 0
    np.subtract.at(steps_left, rows.cog, cost)
    np.minimum(rows.level, last_level[rows.cog], out=rows.level)
    into = np.where(first_level > last_level[rows.cog], rows.parent, np.arange(len(cost)))
    into = np.append(into, -1)
    while not np.array_equal(into[into], into):
        into = into[into]
    return rows.folded(into[:-1])
