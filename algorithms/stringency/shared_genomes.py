"""Phase 2: join the Turán graphs that share enough genomes, without a table of all pairs.

Two Turán graphs that share s parts lie in one group at each level up to s + 1 that both reach. Few
pairs need be looked at. Take a Turán graph T and a vertex x outside it, drop from T what x is not
adjacent to, add x, and complete the rest to a maximal Turán graph: a *successor* of T. All Turán
graphs around a clique lead, from successor to successor, to the first one in vertex order, and
never let go of that clique. On that way x precedes every vertex that it displaces, unless that
vertex has a paralog in T. So these successors alone give the groups of every level.
"""

from typing import NamedTuple

import numpy as np

from symbet.algorithms.bitset import below, first, flip, keep_adjacent, lowest
from symbet.algorithms.lists import Lists, holders_of, lists_of
from symbet.algorithms.stringency.level_forest import LevelForest, join_up_to, level_forest
from symbet.algorithms.stringency.neighbourhood import neighbourhood_rows, neighbourhood_steps
from symbet.algorithms.stringency.reduction import Parts, Reduced
from symbet.algorithms.stringency.turan_graphs import FIRST_SPLIT, TuranGraphs
from symbet.core.kernels import kernel
from symbet.core.records import Flags, Ints, Longs, offsets_of

_SCRAMBLE = 0x2545F4914F6CDD1D


class _Shapes(NamedTuple):
    """Of each Turán graph: its vertex count, its width, and whether a part has two vertices."""

    size: Longs
    width: Ints
    has_paralogs: Flags


class _Pivot(NamedTuple):
    """One vertex, its neighbours, and the Turán graphs that hold it.

    Attributes:
        rows: The edges among the neighbours.
        sets: Each of these Turán graphs as a bitset of the neighbours.
        table: A hash table of positions in ``sets``, with -1 in free places.
    """

    vertex: int
    around: Ints
    turans: Ints
    rows: Longs
    sets: Longs
    table: Longs


def join_turan_graphs(reduced: Reduced, turans: TuranGraphs, steps_left: Longs) -> LevelForest:
    """Return which Turán graphs lie in one group, and up to which level."""
    vertices, count = turans.vertices, len(reduced.part)
    weight = np.diff(offsets_of(reduced.weight[vertices.members])[vertices.offsets])
    shapes = _Shapes(vertices.sizes, turans.width, weight > turans.width)
    forest, graph = level_forest(len(vertices)), lists_of(reduced.filled)
    lists = lists_of(vertices), holders_of(vertices, count)
    _join_cogs(graph, reduced.parts(), reduced.starts, lists, shapes, forest, steps_left)
    return forest


@kernel
def _join_cogs(
    graph: Lists,
    parts: Parts,
    starts: Longs,
    lists: tuple[Lists, Lists],
    shapes: _Shapes,
    forest: LevelForest,
    steps_left: Longs,
) -> None:
    """Meet each Turán graph and successor at the first vertex that they share."""
    turans, holders = lists
    slot = np.full(len(parts.part), -1, np.int32)
    for cog in range(len(steps_left)):
        for vertex in range(starts[cog], starts[cog + 1]):
            own = holders.items[holders.offsets[vertex] : holders.offsets[vertex + 1]]
            if len(own) < 2 or steps_left[cog] < 0:
                continue
            around = graph.items[graph.offsets[vertex] : graph.offsets[vertex + 1]]
            steps = steps_left[cog] - neighbourhood_steps(graph, around)
            steps -= 8 * len(own) * ((len(around) + 63) >> 6)
            if steps >= 0:
                rows = neighbourhood_rows(graph, around, slot)
                sets = _as_bitsets(turans, own, around, slot)
                pivot = _Pivot(vertex, around, own, rows, sets, _hash_table(sets))
                steps = _join_successors(pivot, parts, shapes, forest, steps)
            steps_left[cog] = steps


@kernel
def _as_bitsets(turans: Lists, chosen: Ints, around: Ints, slot: Ints) -> Longs:
    sets = np.zeros((len(chosen), (len(around) + 63) >> 6), np.int64)
    for index in range(len(around)):
        slot[around[index]] = index
    offsets, members = turans
    for index in range(len(chosen)):
        for entry in range(offsets[chosen[index]], offsets[chosen[index] + 1]):
            position = slot[members[entry]]
            if position >= 0:
                sets[index, position >> 6] |= 1 << (position & 63)
    for vertex in around:
        slot[vertex] = -1
    return sets


@kernel
def _hash_table(sets: Longs) -> Longs:
    size = 4
    while size < 2 * len(sets):
        size *= 2
    table = np.zeros(size, np.int64) - 1
    for index in range(len(sets)):
        table[_place(table, sets, sets[index])] = index
    return table


@kernel
def _place(table: Longs, sets: Longs, bits: Longs) -> int:
    """Return the place in the table that holds this bitset, or else the free place for it."""
    code = 0
    for word in bits:
        code = (code ^ word) * _SCRAMBLE
        code = (code ^ code >> 32) * _SCRAMBLE
    place = code >> 32 & len(table) - 1
    while table[place] >= 0:
        difference = 0
        for word in range(len(bits)):
            difference |= sets[table[place], word] ^ bits[word]
        if not difference:
            break
        place = place + 1 & len(table) - 1
    return place


@kernel
def _join_successors(
    pivot: _Pivot, parts: Parts, shapes: _Shapes, forest: LevelForest, steps: int
) -> int:
    width, words = shapes.width, pivot.rows.shape[1]
    scratch = np.zeros((3, words), np.int64)
    entrants, successor, feasible = scratch[0], scratch[1], scratch[2]
    for index in range(len(pivot.turans)):
        turan, bits = pivot.turans[index], pivot.sets[index]
        size = shapes.size[turan]
        _find_entrants(pivot, bits, shapes.has_paralogs[turan], parts, entrants)
        steps -= size * (2 + words)
        while steps >= 0 and first(entrants) >= 0:
            entrant = first(entrants)
            flip(entrants, entrant)
            shared = _complete(pivot, bits, entrant, parts, successor, feasible)
            steps -= 32 + size * (2 + words)
            position = pivot.table[_place(pivot.table, pivot.sets, successor)]
            if position >= 0:
                other = pivot.turans[position]
                level = min(shared + 1, width[turan], width[other])
                if level >= FIRST_SPLIT:
                    join_up_to(forest, turan, other, level)
    return steps


@kernel
def _find_entrants(
    pivot: _Pivot, bits: Longs, has_paralogs: bool, parts: Parts, entrants: Longs
) -> None:
    """Find each x that makes a successor whose first shared vertex is the pivot."""
    rows, around, words = pivot.rows, pivot.around, len(bits)
    part, _, tally = parts
    for word in range(words):
        entrants[word] = ~bits[word] & below(len(around), word)
    if has_paralogs:
        _tally_parts(pivot, bits, parts, 1)
    for index in range(words):
        rest, remaining = bits[index], 1
        while rest and remaining:
            member = (index << 6) + lowest(rest)
            rest &= rest - 1
            alone, remaining = tally[part[around[member]]] < 2, 0
            for word in range(words):
                if around[member] < pivot.vertex:
                    entrants[word] &= ~rows[member, word]
                if alone:
                    entrants[word] &= rows[member, word] | below(member, word)
                remaining |= entrants[word]
    if has_paralogs:
        _tally_parts(pivot, bits, parts, -1)


@kernel
def _tally_parts(pivot: _Pivot, bits: Longs, parts: Parts, change: int) -> int:
    """Add ``change`` to the part of the pivot and of each vertex; weigh the parts left at 0."""
    around, (part, weight, tally) = pivot.around, parts
    tally[part[pivot.vertex]] += change
    emptied = int(weight[pivot.vertex] * (tally[part[pivot.vertex]] == 0))
    for index in range(len(bits)):
        rest = bits[index]
        while rest:
            own = part[around[(index << 6) + lowest(rest)]]
            rest &= rest - 1
            tally[own] += change
            emptied += weight[own] * (tally[own] == 0)
    return emptied


@kernel
def _complete(
    pivot: _Pivot, bits: Longs, entrant: int, parts: Parts, successor: Longs, feasible: Longs
) -> int:
    """Build a Turán graph's successor, and return the weight of the parts that the two share."""
    rows, words = pivot.rows, len(bits)
    for word in range(words):
        feasible[word] = rows[entrant, word]
        successor[word] = rows[entrant, word] & bits[word]
    _tally_parts(pivot, successor, parts, 1)
    shared = _tally_parts(pivot, successor, parts, -1)
    keep_adjacent(rows, successor, feasible)
    flip(successor, entrant)
    while first(feasible) >= 0:
        member = first(feasible)
        flip(successor, member)
        for word in range(words):
            feasible[word] &= rows[member, word]
    return shared
