"""Cluster editing straight from its definition, on a dense matrix of s - t."""

from itertools import combinations

import numpy as np


def dense_margins(graph, absent):
    matrix = np.full((graph.vertex_count,) * 2, float(absent))
    matrix[graph.sources(), graph.neighbours] = 1 if graph.weights is None else graph.weights
    np.fill_diagonal(matrix, 0)
    return matrix


def editing_cost(matrix, labels):
    """Pay for each attracting pair that is parted, and each repelling pair that is joined."""
    joined = np.equal.outer(labels, labels)
    return np.abs(matrix[joined != (matrix > 0)]).sum() / 2


def all_labellings(count):
    """Yield every partition of ``count`` vertices once."""
    if count == 0:
        yield []
        return
    for labels in all_labellings(count - 1):
        for label in range(max(labels, default=-1) + 2):
            yield [*labels, label]


def least_cost(matrix):
    return min(editing_cost(matrix, labels) for labels in all_labellings(len(matrix)))


def neighbouring_labellings(labels):
    """Yield the result of every merge of two clusters, and of every move of one vertex."""
    clusters = sorted(set(labels))
    for kept, dropped in combinations(clusters, 2):
        yield [kept if label == dropped else label for label in labels]
    for vertex in range(len(labels)):
        for target in [*clusters, max(clusters) + 1]:
            yield [*labels[:vertex], target, *labels[vertex + 1 :]]


def single_linkages(points):
    """Yield the single-linkage clustering of points at every distance, and with no links."""
    squares = ((points[:, :, None] - points[:, None, :]) ** 2).sum(axis=0)
    yield np.arange(len(squares))
    for limit in np.unique(squares):
        reach = np.linalg.matrix_power(squares <= limit, len(squares))
        yield reach.argmax(axis=1)


def layout(matrix, points, rounds, attraction, repulsion, magnitude):
    """Return the points after some rounds of the paper's forces and cooling."""
    count = len(matrix)
    points = np.array(points, float).T
    for turn in range(1, rounds + 1):
        moves = np.zeros_like(points)
        for u, v in zip(*np.nonzero(matrix), strict=True):
            distance = np.linalg.norm(points[v] - points[u])
            log = np.log(distance + 1)
            size = matrix[u, v] * (attraction * log if matrix[u, v] > 0 else repulsion / log)
            moves[u] += size / count * (points[v] - points[u]) / distance
        lengths = np.linalg.norm(moves, axis=1, keepdims=True)
        points += moves * np.minimum(1, magnitude * count / turn**2 / lengths)
    return points.T
