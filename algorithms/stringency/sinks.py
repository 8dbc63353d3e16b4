"""Sinks: cliques in which no vertex can be swapped for an earlier one.

A swap keeps an m-clique in its group, and swaps for earlier vertices come to an end. So every group
holds a sink, and a dense family has few sinks even where it has very many Turán graphs.

Call a vertex that is not adjacent to a member its *rival*. In a sink, each vertex that is left out
ahead of the last member has an earlier rival in it, or two later ones. The search is for cliques
that meet these demands.
"""

from typing import NamedTuple

import numpy as np

from symbet.algorithms.bitset import below, first, flip, last, lowest, ones
from symbet.core.kernels import kernel
from symbet.core.records import Longs


class _Node(NamedTuple):
    """A clique under construction, as bitsets.

    Attributes:
        feasible: The vertices that may still be taken.
        unrivalled: Those outside the clique with no rival in it.
        half_met: Those with one rival in it, which is later than they are.
    """

    taken: Longs
    feasible: Longs
    unrivalled: Longs
    half_met: Longs


@kernel
def descend(rows: Longs, clique: Longs) -> int:
    """Turn a clique into a sink of its group, and return the steps taken."""
    steps, moved = 0, True
    while moved:
        moved = False
        for vertex in range(last(clique)):
            rivals, rival = 0, last(clique)
            for word in range(len(clique)):
                if clique[word] & ~rows[vertex, word]:
                    rivals += ones(clique[word] & ~rows[vertex, word])
                    rival = (word << 6) + lowest(clique[word] & ~rows[vertex, word])
            if rivals <= 1 and vertex < rival:
                flip(clique, rival)
                flip(clique, vertex)
                moved = True
            steps += 4 + 2 * len(clique)
    return steps


@kernel
def find_sinks(rows: Longs, within: Longs, size: int, sinks: Longs, steps: int) -> tuple[int, int]:
    """Fill ``sinks`` with those among ``within``. Return their count and the steps left."""
    words = len(within)
    stack = np.zeros((size + 1, 4, words), np.int64)
    scratch, gains = np.zeros((2, words), np.int64), np.zeros(2 * len(rows) + 1, np.int64)
    for word in range(words):
        stack[0, 1, word] = stack[0, 2, word] = within[word]
    depth = count = 0
    while depth >= 0 and steps >= 0 and count < len(sinks):
        node = _Node(stack[depth, 0], stack[depth, 1], stack[depth, 2], stack[depth, 3])
        horizon = last(node.taken) if depth == size else max(last(node.taken), first(node.feasible))
        work = demands = 0
        for word in range(words):
            scratch[0, word] = (node.unrivalled[word] | node.half_met[word]) & below(horizon, word)
            demands += ones(scratch[0, word])
            work += ones(node.feasible[word])
        vertex = -1
        if depth == size and not demands:
            for word in range(words):
                sinks[count, word] = node.taken[word]
            count += 1
        elif 0 < size - depth <= work:
            steps -= (demands + 2 * work) * (2 + words)
            vertex = first(node.feasible)
            if demands:
                vertex = _best_answer(rows, node, scratch[0], size - depth, gains)
            if vertex >= 0 and not _needs_colours(rows, node.feasible, size - depth, scratch):
                vertex = -1
        steps -= 32 + 4 * words
        if vertex >= 0:
            _take(rows, node, vertex, stack[depth + 1])
        depth += 1 if vertex >= 0 else -1
    return count, steps


@kernel
def _take(rows: Longs, node: _Node, vertex: int, child: Longs) -> None:
    """Branch: the child takes the vertex, and the node goes on without it."""
    taken, feasible, unrivalled, half_met = node
    for word in range(len(taken)):
        row = rows[vertex, word]
        child[0, word] = taken[word]
        child[1, word] = feasible[word] & row
        child[2, word] = unrivalled[word] & row
        child[3, word] = half_met[word] & row | unrivalled[word] & ~row & below(vertex, word)
    flip(child[0], vertex)
    flip(feasible, vertex)


@kernel
def _best_answer(rows: Longs, node: _Node, demands: Longs, picks: int, gains: Longs) -> int:
    """Return the vertex to try for the hardest demand, or -1 if ``picks`` cannot meet them all.

    A demand counts 2 and a half-met one 1. No picks gain more than the best single ones together.
    """
    feasible, unrivalled, words = node.feasible, node.unrivalled, len(demands)
    hardest = _hardest_demand(rows, feasible, demands)
    owed = most = 0
    answer, answer_gain = -1, -1
    for index in range(words):
        owed += ones(demands[index]) + ones(demands[index] & unrivalled[index])
        rest = feasible[index]
        while rest:
            vertex = (index << 6) + lowest(rest)
            rest &= rest - 1
            gain = 0
            for word in range(words):
                met = demands[word] & ~rows[vertex, word]
                gain += ones(met) + ones(met & unrivalled[word] & ~below(vertex, word))
            gains[gain] += 1
            most = max(most, gain)
            if gain > answer_gain and not rows[hardest, index] >> (vertex & 63) & 1:
                answer, answer_gain = vertex, gain
    for gain in range(most, -1, -1):
        used = min(picks, gains[gain])
        owed, picks, gains[gain] = owed - used * gain, picks - used, 0
    return answer if owed <= 0 else -1


@kernel
def _hardest_demand(rows: Longs, feasible: Longs, demands: Longs) -> int:
    """Return the demand that the fewest feasible vertices would meet."""
    hardest, fewest = 0, len(rows) + 1
    for index in range(len(demands)):
        rest = demands[index]
        while rest:
            vertex = (index << 6) + lowest(rest)
            rest &= rest - 1
            answers = 0
            for word in range(len(demands)):
                answers += ones(feasible[word] & ~rows[vertex, word])
            if answers < fewest:
                hardest, fewest = vertex, answers
    return hardest


@kernel
def _needs_colours(rows: Longs, vertices: Longs, colours: int, scratch: Longs) -> bool:
    """Return whether a greedy colouring takes this many colours, as a clique of that size would."""
    words = len(vertices)
    for word in range(words):
        scratch[0, word] = vertices[word]
    for _ in range(colours):
        left = 0
        for word in range(words):
            scratch[1, word] = scratch[0, word]
            left |= scratch[0, word]
        if not left:
            return False
        for index in range(words):
            while scratch[1, index]:
                bit = lowest(scratch[1, index])
                scratch[0, index] ^= 1 << bit
                scratch[1, index] ^= 1 << bit
                for word in range(index, words):
                    scratch[1, word] &= ~rows[(index << 6) + bit, word]
    return True
