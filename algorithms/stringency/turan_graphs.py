"""Phase 1: list the maximal Turán graphs.

They are the maximal cliques of the graph whose parts are filled with edges. Each is found from its
first vertex, by Bron and Kerbosch's search with a pivot, on bitsets of that vertex's neighbours.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from symbet.algorithms.bitset import first, flip, lowest, ones
from symbet.algorithms.lists import Lists, lists_of
from symbet.algorithms.stringency.neighbourhood import (
    MOST_STORED,
    STORAGE_STEPS,
    neighbourhood_rows,
    neighbourhood_steps,
)
from symbet.algorithms.stringency.reduction import Parts, Reduced
from symbet.core.kernels import kernel
from symbet.core.records import Groups, Ints, Longs, offsets_of

#: Level 3 is the COG itself, so narrower Turán graphs say nothing new.
FIRST_SPLIT = 4
#: A member is stored in several arrays on its way through the phases.
MEMBER_STEPS = 4 * STORAGE_STEPS


@dataclass(frozen=True)
class TuranGraphs:
    """Maximal Turán graphs, COG after COG.

    Attributes:
        width: The weight of the parts that each spans, which is the size of its largest cliques.
    """

    vertices: Groups
    width: Ints


class _Found(NamedTuple):
    """Room for Turán graphs. ``used`` counts the graphs and members, then bounds the members."""

    members: Ints
    size: Ints
    width: Ints
    used: Longs


def maximal_turan_graphs(reduced: Reduced, steps_left: Longs) -> TuranGraphs:
    """List those of a width of at least four. A COG whose steps fall below 0 gets none."""
    room = np.clip(steps_left // MEMBER_STEPS, 0, MOST_STORED)
    size, width = np.empty((2, room.sum()), np.int32)
    found = _Found(np.empty(room.sum(), np.int32), size, width, np.zeros(3, np.int64))
    _list_cogs(lists_of(reduced.filled), reduced.parts(), reduced.starts, room, steps_left, found)
    count, members, _ = found.used
    vertices = Groups(offsets_of(size[:count]), found.members[:members].copy())
    return TuranGraphs(vertices, width[:count].copy())


@kernel
def _list_cogs(
    graph: Lists, parts: Parts, starts: Longs, room: Longs, steps_left: Longs, found: _Found
) -> None:
    slot, used = np.full(len(parts.part), -1, np.int32), found.used
    for cog in range(len(steps_left)):
        count, members, steps = used[0], used[1], steps_left[cog]
        used[2] = members + room[cog]
        for root in range(starts[cog], starts[cog + 1]):
            around = graph.items[graph.offsets[root] : graph.offsets[root + 1]]
            reach = parts.weight[root]
            for other in around[1 - FIRST_SPLIT :]:
                reach += parts.weight[other] * (other > root)
            if reach < FIRST_SPLIT:
                continue
            steps -= neighbourhood_steps(graph, around)
            if steps < 0:
                break
            rows = neighbourhood_rows(graph, around, slot)
            steps = _search(rows, root, around, parts, found, steps)
            # A vertex adjacent to all its COG is in every Turán graph, so none starts after it.
            if steps < 0 or len(around) == starts[cog + 1] - starts[cog] - 1:
                break
        if steps < 0:
            used[0], used[1] = count, members
        steps_left[cog] = steps


@kernel
def _search(rows: Longs, root: int, around: Ints, parts: Parts, found: _Found, steps: int) -> int:
    """Record the maximal cliques whose first vertex is ``root``, and return the steps left."""
    count, words = rows.shape
    stack = np.zeros((4, count + 2, words), np.int64)
    feasible, visited, branches, taken = stack[0], stack[1], stack[2], stack[3]
    if not count:
        if found.used[1] == found.used[2]:
            return -1
        return steps - MEMBER_STEPS * _record(taken[0], root, around, parts, found)
    for index in range(count):
        flip(feasible[0] if around[index] > root else visited[0], index)
    steps -= _choose_branches(rows, feasible[0], visited[0], branches[0])
    depth = 0
    while depth >= 0 and steps >= 0:
        vertex = first(branches[depth])
        if vertex < 0:
            depth -= 1
            continue
        any_feasible = any_visited = 0
        for word in range(words):
            feasible[depth + 1, word] = feasible[depth, word] & rows[vertex, word]
            visited[depth + 1, word] = visited[depth, word] & rows[vertex, word]
            taken[depth + 1, word] = taken[depth, word]
            any_feasible |= feasible[depth + 1, word]
            any_visited |= visited[depth + 1, word]
        word, bit = vertex >> 6, 1 << (vertex & 63)
        branches[depth, word] ^= bit
        feasible[depth, word] ^= bit
        visited[depth, word] ^= bit
        taken[depth + 1, word] ^= bit
        steps -= 16 + words
        if any_feasible:
            depth += 1
            steps -= _choose_branches(rows, feasible[depth], visited[depth], branches[depth])
        elif not any_visited:
            if found.used[1] + depth + 2 > found.used[2]:
                return -1
            steps -= MEMBER_STEPS * _record(taken[depth + 1], root, around, parts, found)
    return steps


@kernel
def _choose_branches(rows: Longs, feasible: Longs, visited: Longs, branches: Longs) -> int:
    """Branch on what the best pivot is not adjacent to, and return the steps taken."""
    words = len(feasible)
    pivot, most, steps = 0, -1, 0
    for index in range(words):
        rest = feasible[index] | visited[index]
        while rest:
            vertex = (index << 6) + lowest(rest)
            rest &= rest - 1
            covered = 0
            for word in range(words):
                covered += ones(feasible[word] & rows[vertex, word])
            if covered > most:
                pivot, most = vertex, covered
            steps += 2 + words
    for word in range(words):
        branches[word] = feasible[word] & ~rows[pivot, word]
    return steps


@kernel
def _record(taken: Longs, root: int, around: Ints, parts: Parts, found: _Found) -> int:
    """Keep a Turán graph if it is wide enough, and return how many members were stored."""
    members, sizes, widths, used = found
    part, weight, seen = parts
    start, size, width = used[1], 1, weight[root]
    members[start] = root
    seen[part[root]] = 1
    for index in range(len(taken)):
        rest = taken[index]
        while rest:
            vertex = around[(index << 6) + lowest(rest)]
            rest &= rest - 1
            members[start + size] = vertex
            size += 1
            width += weight[vertex] * (1 - seen[part[vertex]])
            seen[part[vertex]] = 1
    for position in range(start, start + size):
        seen[part[members[position]]] = 0
    if width < FIRST_SPLIT:
        return 0
    sizes[used[0]], widths[used[0]] = size, width
    used[0] += 1
    used[1] += size
    return size
