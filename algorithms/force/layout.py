"""Phase 1: vertices attract and repel each other in the plane, with moves that cool down."""

from typing import NamedTuple

import numpy as np

from symbet.algorithms.force.chance import Dice, roll
from symbet.algorithms.force.component import Component
from symbet.core.kernels import kernel
from symbet.core.records import Doubles, Floats

#: The most vertices for which every pair's force is computed, from a dense matrix.
DENSE_LIMIT = 1024

#: In a larger component, the unlisted partners that a vertex samples in each round.
_SAMPLES = 8

#: Weights are scaled to this mean attraction of a vertex, so that parameters suit any similarity.
#: With much more, a vertex overshoots its partners in every round and clusters never collapse.
_MEAN_ATTRACTION = 1.0

#: Repulsion has no bound at distance 0, so shorter distances count as this.
_NEAREST = np.float32(0.01)

_ONE = np.float32(1)


class Parameters(NamedTuple):
    """The paper's R, f_att, f_rep, M0 and start radius."""

    rounds: float = 150.0
    attraction: float = 1.245
    repulsion: float = 1.687
    magnitude: float = 633.0
    radius: float = 10.0


def lay_out(component: Component, parameters: Parameters, dice: Dice) -> Floats:
    """Return the vertices' positions as a row of x and a row of y."""
    count = component.vertex_count
    angles = np.arange(count) * (2 * np.pi / count)
    points = np.array([np.cos(angles), np.sin(angles)], np.float32) * np.float32(parameters.radius)
    # The paper's factor 1 / n is part of this unit.
    unit = _MEAN_ATTRACTION * count / float(component.weights[component.weights > 0].sum())
    weights = component.matrix() if count <= DENSE_LIMIT else component.weights
    factors = np.where(weights > 0, parameters.attraction, parameters.repulsion)
    strengths = (weights * unit * factors).astype(np.float32)
    background = -component.penalty * unit * parameters.repulsion
    limits = parameters.magnitude * count / np.arange(1, round(parameters.rounds) + 1) ** 2
    if count <= DENSE_LIMIT:
        _settle_dense(points, limits, strengths)
    else:
        _settle_sparse(points, limits, component, strengths, background, dice)
    return points


@kernel
def _log(value: np.float32) -> np.float32:
    """The natural logarithm to five digits. Unlike the C library's it vectorises."""
    bits = np.float32(value).view(np.int32)
    exponent = np.float32(np.int32((bits >> 23) - 127))
    mantissa = np.int32(bits & 0x7FFFFF | 0x3F800000).view(np.float32)
    z = (mantissa - _ONE) / (mantissa + _ONE)
    square = z * z
    series = np.float32(2 / 3) + square * (np.float32(2 / 5) + square * np.float32(0.314))
    return exponent * np.float32(0.6931472) + z * (np.float32(2) + square * series)


@kernel
def _pull(strength: np.float32, dx: np.float32, dy: np.float32) -> np.float32:
    """Return the force towards a partner at (dx, dy), as a multiple of that vector."""
    distance = np.sqrt(dx * dx + dy * dy)
    distance = distance if distance > _NEAREST else _NEAREST
    log = _log(distance + _ONE)
    above, below = (log, distance) if strength > 0 else (_ONE, distance * log)
    return np.float32(strength * above / below)


@kernel
def _displace(points: Floats, forces: Floats, limit: float) -> None:
    """Move all vertices at once, none further than ``limit``, and clear their forces."""
    for vertex in range(points.shape[1]):
        dx, dy = forces[0, vertex], forces[1, vertex]
        length = np.sqrt(dx * dx + dy * dy)
        share = limit / length if length > limit else 1.0
        points[0, vertex] += share * dx
        points[1, vertex] += share * dy
        forces[0, vertex] = forces[1, vertex] = 0


@kernel
def _settle_dense(points: Floats, limits: Doubles, strengths: Floats) -> None:
    count = len(strengths)
    forces = np.zeros((2, count), np.float32)
    x, y, force_x, force_y = points[0], points[1], forces[0], forces[1]
    for limit in limits:
        # With the acting vertex outermost, the inner loop sums nothing and so vectorises.
        for actor in range(count):
            actor_x, actor_y, row = x[actor], y[actor], strengths[actor]
            for vertex in range(count):
                dx, dy = actor_x - x[vertex], actor_y - y[vertex]
                pull = _pull(row[vertex], dx, dy)
                force_x[vertex] += pull * dx
                force_y[vertex] += pull * dy
        _displace(points, forces, limit)


@kernel
def _settle_sparse(
    points: Floats,
    limits: Doubles,
    component: Component,
    strengths: Floats,
    background: float,
    dice: Dice,
) -> None:
    """Listed pairs act exactly. A fresh sample stands for all unlisted ones in each round."""
    offsets, neighbours = component.offsets, component.neighbours
    count = len(offsets) - 1
    forces = np.zeros((2, count), np.float32)
    listed_by = np.zeros(count, np.int64)
    sampled = np.float32(background * count / _SAMPLES)
    for limit in limits:
        for vertex in range(count):
            x, y, end = points[0, vertex], points[1, vertex], offsets[vertex + 1]
            force_x = force_y = np.float32(0)
            for entry in range(offsets[vertex], end + _SAMPLES):
                if entry < end:
                    actor, strength = neighbours[entry], strengths[entry]
                    listed_by[actor] = vertex + 1
                else:
                    actor, strength = roll(dice, count), sampled
                    if listed_by[actor] == vertex + 1:
                        continue
                dx, dy = points[0, actor] - x, points[1, actor] - y
                pull = _pull(strength, dx, dy)
                force_x += pull * dx
                force_y += pull * dy
            forces[0, vertex], forces[1, vertex] = force_x, force_y
        _displace(points, forces, limit)
