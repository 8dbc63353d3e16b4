"""A COG as a matrix of bits, with the moves that a proof makes in it, each paid for in steps.

A set of vertices is a Python integer.
"""

from collections.abc import Iterator
from heapq import heappop, heappush

import numpy as np

from symbet.algorithms.bitset import first, flip, keep_adjacent, lowest, ones
from symbet.algorithms.stringency.sinks import descend, find_sinks
from symbet.core.kernels import kernel
from symbet.core.records import Graph, Ints, Longs

#: The matrix grows with the square of the vertices.
MOST_VERTICES = 8192
_MOST_SINKS = 1 << 17
#: What an operation on a set and a call of a kernel cost in the interpreter.
_SET_STEPS = 100
_CALL_STEPS = 4_000


class OutOfStepsError(Exception):
    """The proof has spent its share of the budget."""


def elements(vertices: int) -> Iterator[int]:
    while vertices:
        yield (vertices & -vertices).bit_length() - 1
        vertices &= vertices - 1


class DenseFamily:
    """A graph renumbered so that large cliques come first, which leaves it few sinks.

    Attributes:
        rows: Each vertex's neighbours.
    """

    def __init__(self, graph: Graph, steps: int) -> None:
        self._steps = steps
        self._words = (graph.vertex_count + 63) >> 6
        self.everything = (1 << graph.vertex_count) - 1
        self.spend(graph.vertex_count * self._words)
        self._number(graph, np.arange(graph.vertex_count, dtype=np.int32))
        self._number(graph, self._greedy_cliques())

    def spend(self, operations: int, steps: int = 0) -> None:
        self._steps -= operations * (_SET_STEPS + 4 * self._words) + steps
        if self._steps < 0:
            raise OutOfStepsError

    def original(self, vertices: int) -> Ints:
        """Return a set in the graph's own numbers."""
        bits = np.unpackbits(self._to_words(vertices).view(np.uint8), bitorder="little")
        return self._order[np.flatnonzero(bits)]

    def sinks(self, within: int, size: int, just_one: bool = False) -> list[int]:
        """Return the sinks among these vertices. There are none only if there is no such clique."""
        room = np.empty((1 if just_one else _MOST_SINKS, self._words), np.int64)
        words = self._to_words(within)
        count, self._steps = find_sinks(self._matrix, words, size, room, self._steps)
        if count == _MOST_SINKS:
            raise OutOfStepsError
        self.spend(count, _CALL_STEPS)
        return [_from_words(sink) for sink in room[:count]]

    def sink_below(self, clique: int, size: int) -> int:
        """Return a sink in the group, at level ``size``, of a clique that is at least as large."""
        for _ in range(clique.bit_count() - size):
            clique ^= 1 << clique.bit_length() - 1
        words = self._to_words(clique)
        self.spend(0, _CALL_STEPS + descend(self._matrix, words))
        return _from_words(words)

    def complete(self, clique: int, within: int) -> int:
        """Extend a clique to one that is maximal among these vertices."""
        self.spend(0, _CALL_STEPS + clique.bit_count() * self._words)
        words = self._to_words(within)
        keep_adjacent(self._matrix, self._to_words(clique), words)
        common = _from_words(words)
        while common:
            self.spend(2)
            earliest = common & -common
            clique |= earliest
            common &= self.rows[earliest.bit_length() - 1]
        return clique

    def entrants(self, clique: int, size: int) -> int:
        """Return the vertices that are adjacent to at least ``size - 1`` of a clique's."""
        self.spend(0, 3 * _CALL_STEPS + 4 * self._matrix.size)
        # NumPy counts the bits of a signed word's absolute value.
        kept = np.bitwise_count((self._matrix & self._to_words(clique)).view(np.uint64)).sum(axis=1)
        return int.from_bytes(np.packbits(kept >= size - 1, bitorder="little").tobytes(), "little")

    def walk(self, start: int, within: int, size: int) -> Iterator[int]:
        """Yield the maximal cliques of a clique's group in the graph on ``within``, large first."""
        heap = [(0, start)]
        queued: set[int] = set()
        seen: set[int] = set()
        while heap:
            clique = self.complete(heappop(heap)[1], within)
            if clique in seen or clique.bit_count() < size:
                continue
            seen.add(clique)
            yield clique
            for vertex in elements(self.entrants(clique, size) & within & ~clique):
                self.spend(6)
                successor = clique & self.rows[vertex] | 1 << vertex
                if successor not in queued:
                    queued.add(successor)
                    heappush(heap, (-successor.bit_count(), successor))

    def _number(self, graph: Graph, order: Ints) -> None:
        position = np.argsort(order)
        adjacent = np.zeros((len(order), 64 * self._words), np.bool_)
        adjacent[position[graph.sources()], position[graph.neighbours]] = True
        self._order = order
        self._matrix = np.packbits(adjacent, axis=1, bitorder="little").view(np.int64)
        self.rows = [_from_words(row) for row in self._matrix]

    def _greedy_cliques(self) -> Ints:
        order, unplaced = np.empty(len(self._matrix), np.int32), self._to_words(self.everything)
        affordable = self._steps // (_SET_STEPS + 4 * self._words)
        self.spend(_order_by_cliques(self._matrix, unplaced, unplaced.copy(), affordable, order))
        return order

    def _to_words(self, vertices: int) -> Longs:
        return np.frombuffer(bytearray(vertices.to_bytes(8 * self._words, "little")), np.int64)


@kernel
def _order_by_cliques(
    rows: Longs, unplaced: Longs, feasible: Longs, affordable: int, order: Ints
) -> int:
    """List the vertices clique by clique, always the one that keeps the most feasible.

    Return the operations on sets. The list is left unfinished once they are not affordable.
    """
    operations = 0
    for place in range(len(order)):
        most = -1
        for index in range(len(feasible)):
            rest = feasible[index]
            while rest:
                vertex, kept = (index << 6) + lowest(rest), 0
                for word in range(len(feasible)):
                    kept += ones(rows[vertex, word] & feasible[word])
                if kept > most:
                    most, order[place] = kept, vertex
                rest, operations = rest & rest - 1, operations + 2
        if operations > affordable:
            break
        flip(unplaced, order[place])
        for word in range(len(feasible)):
            feasible[word] &= rows[order[place], word]
        if first(feasible) < 0:
            for word in range(len(feasible)):
                feasible[word] = unplaced[word]
    return operations


def _from_words(words: Longs) -> int:
    return int.from_bytes(words.tobytes(), "little")
