"""Places for a graph's vertices on a page, such that its dense parts stand apart.

An edge is the longer, the fewer neighbours its ends share. Classical scaling of the shortest paths
gives a start, and stress majorisation refines it. Each vertex heeds only its neighbours and a fixed
number of pivots, so that a round takes linear time. Nothing is random.

>>> lay_out(3, [(0, 1), (1, 2), (0, 2)]).shape
(3, 2)
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

#: Points of the plane as x + iy.
Points = NDArray[np.complex64]
Reals = NDArray[np.float32]
Vertices = NDArray[np.intp]

_MOST_PIVOTS = 120
_ROUNDS = 50
_SPREADING_ROUNDS = 15
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_TINY = np.float32(1e-9)


def lay_out(
    vertices: int, edges: Sequence[tuple[int, int]], spacing: float | Sequence[float] = 0.03
) -> NDArray[np.float64]:
    """Return each vertex's x and y. The drawing is centred on 0, and its longer side is about 1.

    Args:
        spacing: The distance to which vertices that lie too close are pushed apart, or the
            width that each needs.
    """
    if vertices < 2:
        return np.zeros((vertices, 2))
    lengths = _edge_lengths(vertices, *np.array(edges, np.intp).reshape(-1, 2).T)
    pivots = np.linspace(0, vertices - 1, min(vertices, _MOST_PIVOTS)).round().astype(np.intp)
    paths = dijkstra(lengths, indices=pivots).T
    apart = np.isinf(paths)
    paths[apart] = paths[~apart].max() + 3
    wanted = np.ascontiguousarray(paths, np.float32)
    points = _majorise(_classical_scaling(wanted), pivots, wanted, lengths)
    places = _fit(np.column_stack([points.real, points.imag]).astype(float))
    return _spread(places, np.broadcast_to(spacing, vertices))


def _edge_lengths(vertices: int, a: Vertices, b: Vertices) -> "csr_array[np.float32]":
    near = np.eye(vertices, dtype=bool)
    near[a, b] = near[b, a] = True
    bits, degree = np.packbits(near, axis=1), near.sum(axis=1)
    shared = np.bitwise_count(bits[a] & bits[b]).sum(axis=1, dtype=np.int32)
    unlike = 1 - shared / (degree[a] + degree[b] - shared)
    # A clique needs room in proportion to the root of its size.
    lengths = np.tile(np.sqrt(shared) / 4 + 3 * unlike, 2).astype(np.float32)
    ends = np.concatenate([a, b]), np.concatenate([b, a])
    return csr_array((lengths, ends), (vertices, vertices))


def _classical_scaling(wanted: Reals) -> Points:
    """Project on the two leading axes of the distances to the pivots. A spiral parts twins."""
    squares = wanted.astype(float) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    values, axes = np.linalg.eigh(squares.T @ squares)
    y, x = (squares @ axes[:, -2:] / np.maximum(values[-2:], _TINY) ** 0.25).T
    points = (x + 1j * y) * (wanted.mean() / np.hypot(x, y).mean() / 1.4)
    index = np.arange(len(wanted))
    spiral = np.exp(1j * index * _GOLDEN_ANGLE) * np.sqrt((index + 0.5) / len(index))
    return np.asarray(points + 0.3 * spiral, np.complex64)


def _majorise(
    points: Points, pivots: Vertices, wanted: Reals, lengths: "csr_array[np.float32]"
) -> Points:
    """Move each vertex to the weighted mean of where the pivots and its neighbours want it."""
    stands_for = len(points) / len(pivots)
    inverse = np.divide(1, wanted, out=np.zeros_like(wanted), where=wanted > 0)
    weights, inverse = inverse * inverse * stands_for, inverse * stands_for
    edges = lengths.tocoo()
    a, b = edges.row.astype(np.intp), edges.col.astype(np.intp)
    # Where every vertex is a pivot, the edges have been counted already.
    edge_weights = (1 - 1 / stands_for) / edges.data**2
    summing = csr_array((edge_weights, (a, np.arange(len(a)))), (len(points), len(a)))
    total = weights.sum(axis=1) + summing.sum(axis=1)
    for _ in range(_ROUNDS):
        away, along = points[:, None] - points[pivots], points[a] - points[b]
        away *= inverse / (np.abs(away) + _TINY) - weights
        along *= edges.data / (np.abs(along) + _TINY) - 1
        points = points + (away.sum(axis=1) + summing @ along) / total
    return points


def _fit(places: NDArray[np.float64]) -> NDArray[np.float64]:
    """Turn the long axis level, and scale it to 1."""
    places = places - places.mean(axis=0)
    places = places @ np.linalg.eigh(places.T @ places)[1][:, ::-1]
    low, high = places.min(axis=0), places.max(axis=0)
    return np.asarray((places - (low + high) / 2) / (high - low).max())


def _spread(places: NDArray[np.float64], widths: NDArray[np.float64]) -> NDArray[np.float64]:
    for _ in range(_SPREADING_ROUNDS):
        a, b = KDTree(places).query_pairs(widths.max(), output_type="ndarray").T
        away = places[a] - places[b]
        lack = (widths[a] + widths[b]) / 2 / (np.linalg.norm(away, axis=1) + _TINY) - 1
        away *= np.maximum(lack, 0)[:, None] / 2
        np.add.at(places, a, away)
        np.subtract.at(places, b, away)
    return places
