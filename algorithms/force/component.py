"""The pieces into which a cluster editing problem falls."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from symbet.core.kernels import kernel
from symbet.core.records import Graph, Groups, Ints, Longs, offsets_of


class Component(NamedTuple):
    """A connected set of vertices, numbered from 0, with s - t scaled to whole numbers.

    Sums of whole numbers are exact, so ties are ties and no search can circle on rounding errors.

    Attributes:
        weights: Each listed pair's s - t, beside ``neighbours``.
        penalty: The cost of joining any other pair, above 0.
    """

    offsets: Longs
    neighbours: Longs
    weights: Longs
    penalty: int

    @property
    def vertex_count(self) -> int:
        return len(self.offsets) - 1

    def sources(self) -> Longs:
        return np.repeat(np.arange(self.vertex_count), np.diff(self.offsets))

    def matrix(self) -> Longs:
        """Return the weight of every pair, with 0 on the diagonal."""
        matrix = np.full((self.vertex_count, self.vertex_count), -self.penalty, np.int64)
        matrix[self.sources(), self.neighbours] = self.weights
        np.fill_diagonal(matrix, 0)
        return matrix


@kernel
def worth(component: Component, labels: Longs) -> int:
    """Sum s - t over the pairs inside clusters. What a clustering gains here, it saves in cost."""
    offsets, neighbours, weights, penalty = component
    sizes = np.zeros(2 * len(labels), np.int64)
    total = 0
    for vertex in range(len(labels)):
        label = labels[vertex]
        total -= penalty * sizes[label]
        sizes[label] += 1
        for entry in range(offsets[vertex], offsets[vertex + 1]):
            if neighbours[entry] < vertex and labels[neighbours[entry]] == label:
                total += weights[entry] + penalty
    return total


def unsettled_components(
    graph: Graph, absent: float, pieces: Groups
) -> Iterator[tuple[Ints, Component]]:
    """Yield the vertices and the problem of each piece in which some pair does not attract."""
    assert graph.weights is not None
    owners = pieces.owners()
    piece_of, place = np.empty((2, graph.vertex_count), np.int32)
    piece_of[pieces.members] = owners
    place[pieces.members] = np.arange(graph.vertex_count) - pieces.offsets[owners]
    attracting = np.bincount(piece_of[graph.neighbours[graph.weights > 0]], minlength=len(pieces))
    lists = Groups(graph.offsets, np.arange(len(graph.neighbours), dtype=np.int32))
    for piece in np.flatnonzero(attracting < pieces.sizes * (pieces.sizes - 1)).tolist():
        vertices = pieces[piece]
        rows = lists.take(vertices)
        others, weights = graph.neighbours[rows.members], graph.weights[rows.members]
        kept = (piece_of[others] == piece) & (weights != absent)
        offsets = offsets_of(np.bincount(rows.owners()[kept], minlength=len(vertices)))
        yield vertices, _scaled(Graph(offsets, place[others[kept]], weights[kept]), absent)


def _scaled(graph: Graph, absent: float) -> Component:
    """Scale by a power of two, as far as lets any sum of weights fit in 64 bits."""
    assert graph.weights is not None
    scale = math.frexp(graph.weights.max())[1]
    weights, penalty = np.ldexp(graph.weights, -scale), math.ldexp(-absent, -scale)
    # A pair that repels more than all others attract is never joined, whatever its exact weight.
    forbidding = weights[weights > 0].sum()
    weights, penalty = np.maximum(weights, -forbidding), min(penalty, forbidding)
    scale = 60 - math.frexp(np.abs(weights).sum() + penalty * graph.vertex_count**2)[1]
    whole = np.rint(np.ldexp(weights, scale)).astype(np.int64)
    neighbours = graph.neighbours.astype(np.int64)
    return Component(graph.offsets, neighbours, whole, max(1, round(math.ldexp(penalty, scale))))
