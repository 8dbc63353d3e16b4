"""Places for a graph's vertices on a page, such that its dense parts stand apart.

An edge is the longer, the fewer neighbours its ends share. Classical scaling of the shortest paths
gives a start, and stress majorisation refines it. Nothing is random. A round takes O(n^2) time.

>>> lay_out(3, [(0, 1), (1, 2), (0, 2)]).shape
(3, 2)
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path

Matrix = NDArray[np.float32]

_ROUNDS = 60
_SPREADING_ROUNDS = 15
_POWER_ROUNDS = 20
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def lay_out(vertices: int, edges: Sequence[tuple[int, int]], spacing: float = 0.03) -> Matrix:
    """Return each vertex's x and y. The drawing is centred on 0, and its longer side is about 1.

    Args:
        spacing: The distance to which vertices that lie too close are pushed apart.
    """
    if vertices < 2:
        return np.zeros((vertices, 2), np.float32)
    wanted = _distances(vertices, np.array(edges, np.int64).reshape(-1, 2))
    places = _fit(_majorise(_classical_scaling(wanted), wanted))
    return _spread(places, spacing)


def _distances(vertices: int, edges: NDArray[np.int64]) -> Matrix:
    a, b = edges.T
    near = np.eye(vertices, dtype=np.float32)
    near[a, b] = near[b, a] = 1
    shared, degree = (near @ near)[a, b], near.sum(axis=1)
    unlike = 1 - shared / (degree[a] + degree[b] - shared)
    # A clique needs room in proportion to the root of its size.
    lengths = np.sqrt(shared) / 4 + 3 * unlike
    paths = shortest_path(csr_array((lengths, (a, b)), (vertices, vertices)), directed=False)
    apart = np.isinf(paths)
    paths[apart] = paths[~apart].max() + 3
    return np.asarray(paths, np.float32)


def _classical_scaling(wanted: Matrix) -> Matrix:
    """Find the two leading axes by power iteration, from a spiral that also parts twins."""
    index = np.arange(len(wanted))
    turn = index * _GOLDEN_ANGLE
    spiral = np.column_stack([np.cos(turn), np.sin(turn)]) * np.sqrt(index + 0.5)[:, None]
    squares = wanted * wanted
    axes = spiral.astype(np.float32)
    for _ in range(_POWER_ROUNDS):
        axes = squares @ (axes.mean(axis=0) - axes)
        axes, stretch = np.linalg.qr(axes - axes.mean(axis=0))
    scaled = axes * np.sqrt(np.abs(stretch.diagonal()) / 2)
    return np.asarray(scaled + spiral * 0.3 / np.sqrt(len(wanted)), np.float32)


def _gaps(places: Matrix) -> Matrix:
    x, y = np.ascontiguousarray(places.T)
    across, down = x[:, None] - x, y[:, None] - y
    across *= across
    across += down * down + np.float32(1e-12)
    return np.asarray(np.sqrt(across, out=across), np.float32)


def _majorise(places: Matrix, wanted: Matrix) -> Matrix:
    """Move each vertex to the weighted mean of the places where the others want it."""
    inverse = np.divide(1, wanted, out=np.zeros_like(wanted), where=wanted > 0)
    weights = inverse * inverse
    total = weights.sum(axis=1, keepdims=True)
    for _ in range(_ROUNDS):
        push = inverse / _gaps(places)
        places = (
            weights @ places + push.sum(axis=1, keepdims=True) * places - push @ places
        ) / total
    return places


def _fit(places: Matrix) -> Matrix:
    """Turn the long axis level, and scale it to 1."""
    places = places - places.mean(axis=0)
    places = places @ np.linalg.eigh(places.T @ places)[1][:, ::-1]
    low, high = places.min(axis=0), places.max(axis=0)
    return np.asarray((places - (low + high) / 2) / (high - low).max(), np.float32)


def _spread(places: Matrix, spacing: float) -> Matrix:
    for _ in range(_SPREADING_ROUNDS):
        gaps = _gaps(places)
        a, b = np.nonzero(gaps < spacing)
        overlap = (spacing / gaps[a, b] - 1) / 2
        np.add.at(places, a, (places[a] - places[b]) * overlap[:, None])
    return places
