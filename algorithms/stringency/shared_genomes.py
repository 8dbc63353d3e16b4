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
from symbet.algorithms.forest import flatten, join
from symbet.algorithms.lists import Lists, holders_of, lists_of
from symbet.algorithms.stringency.neighbourhood import neighbourhood_rows, neighbourhood_steps
from symbet.algorithms.stringency.reduction import Reduced
from symbet.algorithms.stringency.turan_graphs import FIRST_SPLIT, TuranGraphs
from symbet.core.kernels import kernel
from symbet.core.records import Ints, Longs

_SCRAMBLE = 0x2545F4914F6CDD1D


class _Forest(NamedTuple):
    """Union-find for all levels. Turán graph t at level m is element ``offsets[t] + m - 1``."""

    offsets: Longs
    width: Ints
    parent: Longs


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


def join_turan_graphs(reduced: Reduced, turans: TuranGraphs, steps_left: Longs) -> Longs:
    """Return labels: that of Turán graph t's group at level m is at ``offsets[t] + m - 1``."""
    vertices = turans.vertices
    forest = _Forest(vertices.offsets, turans.width, np.arange(len(vertices.members)))
    holders = holders_of(vertices, len(reduced.part))
    graph = lists_of(reduced.filled)
    _join_cogs(graph, reduced.part, reduced.starts, lists_of(vertices), holders, forest, steps_left)
    flatten(forest.parent)
    return forest.parent


@kernel
def _join_cogs(
    graph: Lists,
    part: Ints,
    starts: Longs,
    turans: Lists,
    holders: Lists,
    forest: _Forest,
    steps_left: Longs,
) -> None:
    """Meet each Turán graph and successor at the first vertex that they share."""
    slot, tally = np.full(len(part), -1, np.int32), np.zeros(len(part), np.int64)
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
                steps = _join_successors(pivot, part, tally, forest, steps)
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
def _join_successors(pivot: _Pivot, part: Ints, tally: Longs, forest: _Forest, steps: int) -> int:
    offsets, width, parent = forest
    words = pivot.rows.shape[1]
    scratch = np.zeros((3, words), np.int64)
    entrants, successor, feasible = scratch[0], scratch[1], scratch[2]
    for index in range(len(pivot.turans)):
        turan, bits = pivot.turans[index], pivot.sets[index]
        size = offsets[turan + 1] - offsets[turan]
        _find_entrants(pivot, bits, size > width[turan], part, tally, entrants)
        steps -= size * (2 + words)
        while steps >= 0 and first(entrants) >= 0:
            entrant = first(entrants)
            flip(entrants, entrant)
            shared = _complete(pivot, bits, entrant, part, tally, successor, feasible)
            steps -= 32 + size * (2 + words)
            position = pivot.table[_place(pivot.table, pivot.sets, successor)]
            if position >= 0:
                other = pivot.turans[position]
                # Joined at one level means joined at all below it.
                for level in range(
                    min(shared + 1, width[turan], width[other]), FIRST_SPLIT - 1, -1
                ):
                    if not join(parent, offsets[turan] + level - 1, offsets[other] + level - 1):
                        break
    return steps


@kernel
def _find_entrants(
    pivot: _Pivot, bits: Longs, has_paralogs: bool, part: Ints, tally: Longs, entrants: Longs
) -> None:
    """Find each x that makes a successor whose first shared vertex is the pivot."""
    rows, around, words = pivot.rows, pivot.around, len(bits)
    for word in range(words):
        entrants[word] = ~bits[word] & below(len(around), word)
    if has_paralogs:
        _tally_parts(pivot, bits, part, tally, 1)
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
        _tally_parts(pivot, bits, part, tally, -1)


@kernel
def _tally_parts(pivot: _Pivot, bits: Longs, part: Ints, tally: Longs, change: int) -> int:
    """Add ``change`` to the part of the pivot and of each vertex; count the parts left at 0."""
    around = pivot.around
    tally[part[pivot.vertex]] += change
    emptied = int(tally[part[pivot.vertex]] == 0)
    for index in range(len(bits)):
        rest = bits[index]
        while rest:
            own = part[around[(index << 6) + lowest(rest)]]
            rest &= rest - 1
            tally[own] += change
            emptied += tally[own] == 0
    return emptied


@kernel
def _complete(
    pivot: _Pivot,
    bits: Longs,
    entrant: int,
    part: Ints,
    tally: Longs,
    successor: Longs,
    feasible: Longs,
) -> int:
    """Build a Turán graph's successor, and return how many parts the two share."""
    rows, words = pivot.rows, len(bits)
    for word in range(words):
        feasible[word] = rows[entrant, word]
        successor[word] = rows[entrant, word] & bits[word]
    _tally_parts(pivot, successor, part, tally, 1)
    shared = _tally_parts(pivot, successor, part, tally, -1)
    keep_adjacent(rows, successor, feasible)
    flip(successor, entrant)
    while first(feasible) >= 0:
        member = first(feasible)
        flip(successor, member)
        for word in range(words):
            feasible[word] &= rows[member, word]
    return shared
