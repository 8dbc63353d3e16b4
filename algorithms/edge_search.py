"""EdgeSearch: the COGs of a SymBet graph, found by walking edges and never storing a triangle.

A COG is a maximal triangularly connected subgraph: triangles, merged where they share an edge.
COGs share no edge but may share vertices, and an edge in no triangle is in no COG.

The paper's step, "add (u, w) and (v, w) to the COG of (u, v)", is taken here vertex by vertex. A
*fan* is a set of edges at one vertex that triangles at that vertex connect. Each edge lies in one
fan at either end, and a COG is a connected set of fans. A fan stops growing once its vertex has no
edge left, so a nearly complete family costs little more than its edges.

For m edges, time is O(m^1.5 log m) at worst, and memory is O(m).

Kristensen et al. (2010), Bioinformatics 26:1481.

>>> bow_tie = Graph.from_edges(5, [0, 0, 1, 2, 2, 3], [1, 2, 2, 3, 4, 4])
>>> [cog.tolist() for cog in edge_search(bow_tie).groups]
[[0, 1, 2], [2, 3, 4]]
"""

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from symbet.algorithms.forest import flatten, join
from symbet.algorithms.lists import Lists, lists_of
from symbet.core.kernels import kernel
from symbet.core.records import Graph, Groups, Ints, Longs

Edge = tuple[int, int]
Triangle = tuple[int, int, int]

#: A binary search in a neighbour list costs about as much as reading this many of its entries.
_SEARCH_COST = 8


@dataclass(frozen=True)
class Cogs:
    """The COGs of a graph, in the order of their first edges.

    Attributes:
        edge_cog: For each entry of the graph's ``neighbours``, its COG, or -1.
    """

    groups: Groups
    edge_cog: Ints


class _Hub(NamedTuple):
    """The vertex whose fans are being grown.

    Attributes:
        free_entry: For each neighbour that is in no fan yet, its entry in the hub's list; else -1.
        waiting: The neighbours in no fan, and some that have since joined one.
        fan: The neighbours in the current fan, in the order found.
    """

    free_entry: Longs
    waiting: Ints
    fan: Ints


def edge_search(graph: Graph) -> Cogs:
    """Return the graph's COGs."""
    lists = lists_of(graph)
    parent = np.arange(len(lists.items))
    free_entry = np.full(graph.vertex_count, -1, np.int64)
    waiting, fan = np.empty((2, graph.vertex_count), np.int32)
    _grow_fans(lists, _Hub(free_entry, waiting, fan), parent)
    _join_edge_ends(lists, lists.offsets.copy(), parent)
    flatten(parent)
    edge_cog = np.full(len(parent), -1, np.int32)
    count = _number_cogs(lists, parent, edge_cog)
    # A vertex is in the COGs of its edges; runs of one COG in its list count once.
    opens_run = np.diff(edge_cog, prepend=np.int32(-1)) != 0
    opens_run[lists.offsets[:-1][np.diff(lists.offsets) > 0]] = True
    entries = np.flatnonzero(opens_run & (edge_cog >= 0))
    vertices = np.searchsorted(lists.offsets, entries, "right") - 1
    return Cogs(Groups.from_pairs(count, edge_cog[entries], vertices), edge_cog)


@kernel
def _grow_fans(graph: Lists, hub: _Hub, parent: Longs) -> None:
    """Point each entry at the first entry of its fan."""
    offsets, neighbours = graph
    free_entry, waiting, fan = hub
    for vertex in range(len(offsets) - 1):
        start, end = offsets[vertex], offsets[vertex + 1]
        free = listed = end - start
        for entry in range(start, end):
            free_entry[neighbours[entry]] = entry
            waiting[entry - start] = neighbours[entry]
        for seed in range(start, end):
            if free_entry[neighbours[seed]] < 0:
                continue
            fan[0], size, done = neighbours[seed], 1, 0
            free_entry[fan[0]] = -1
            while done < size < free:
                others = neighbours[offsets[fan[done]] : offsets[fan[done] + 1]]
                if (free - size) * _SEARCH_COST < len(others):
                    listed, found = _sift(waiting[:listed], free_entry, others, fan[size:])
                    others = fan[size : size + found]
                for other in others:
                    if free_entry[other] >= 0:
                        parent[free_entry[other]] = seed
                        free_entry[other] = -1
                        fan[size] = other
                        size += 1
                done += 1
            free -= size


@kernel
def _sift(waiting: Ints, free_entry: Longs, others: Ints, common: Ints) -> tuple[int, int]:
    """Move the free vertices that ``others`` holds to ``common``. Count those left and moved."""
    left = moved = 0
    for vertex in waiting:
        if free_entry[vertex] < 0:
            continue
        low, high = 0, len(others) - 1
        while low < high:
            middle = (low + high) >> 1
            if others[middle] < vertex:
                low = middle + 1
            else:
                high = middle
        if others[low] == vertex:
            common[moved] = vertex
            moved += 1
        else:
            waiting[left] = vertex
            left += 1
    return left, moved


@kernel
def _join_edge_ends(graph: Lists, cursor: Longs, parent: Longs) -> None:
    """Join each edge's two entries. Lists are sorted, so the far entries come up in order."""
    offsets, neighbours = graph
    for vertex in range(len(offsets) - 1):
        for entry in range(cursor[vertex], offsets[vertex + 1]):
            join(parent, entry, cursor[neighbours[entry]])
            cursor[neighbours[entry]] += 1


@kernel
def _number_cogs(graph: Lists, root: Longs, edge_cog: Ints) -> int:
    """Number the sets of entries that hold a triangle: their first fan has a second edge."""
    offsets = graph.offsets
    count = 0
    for vertex in range(len(offsets) - 1):
        start, end = offsets[vertex], offsets[vertex + 1]
        for entry in range(start, end):
            if start <= root[entry] < entry:
                edge_cog[root[entry]] = 0
        for entry in range(start, end):
            if root[entry] != entry:
                edge_cog[entry] = edge_cog[root[entry]]
            elif edge_cog[entry] == 0:
                edge_cog[entry] = count
                count += 1
    return count


def triangle_chain(graph: Graph, u: int, v: int) -> list[Triangle] | None:
    """Return a shortest chain of edge-sharing triangles from one with ``u`` to one with ``v``.

    Each triangle is sorted. There is no chain unless the two vertices share a COG.

    >>> strip = Graph.from_edges(4, [0, 0, 1, 1, 2], [1, 2, 2, 3, 3])
    >>> triangle_chain(strip, 0, 3)
    [(0, 1, 2), (1, 2, 3)]
    """
    neighbours = Groups(graph.offsets, graph.neighbours)
    came_from: dict[Edge, Edge | None] = {_edge(u, w): None for w in neighbours[u].tolist()}
    queue = deque(came_from)
    while queue:
        a, b = edge = queue.popleft()
        apexes = np.intersect1d(neighbours[a], neighbours[b], assume_unique=True).tolist()
        if v in apexes or (apexes and v in edge):
            return _trace_back(came_from, edge, v if v in apexes else apexes[0])
        for side in (_edge(end, apex) for apex in apexes for end in edge):
            if side not in came_from:
                came_from[side] = edge
                queue.append(side)
    return None


def _edge(a: int, b: int) -> Edge:
    return (a, b) if a < b else (b, a)


def _trace_back(came_from: dict[Edge, Edge | None], edge: Edge, apex: int) -> list[Triangle]:
    corners = [{*edge, apex}]
    while previous := came_from[edge]:
        corners.append({*edge, *previous})
        edge = previous
    return [(a, b, c) for a, b, c in map(sorted, reversed(corners))]
