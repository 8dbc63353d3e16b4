"""MCL on the whole dense matrix, straight from its definition. Rows sum to ``ONE``."""

import networkx as nx
import numpy as np

from symbet.algorithms.mcl import MOST_ITERATIONS
from symbet.algorithms.mcl_flow import ONE, SPARED


def whole_matrix_mcl(graph, inflation, symmetrise=False, threshold=1e-4):
    """Return the clusters as a set of frozensets."""
    matrix = first_matrix(graph, inflation, symmetrise, threshold)
    for _ in range(MOST_ITERATIONS):
        before, matrix = matrix, next_matrix(matrix, inflation, symmetrise, threshold)
        if np.array_equal(before, matrix):
            break
    links = np.nonzero(matrix) if symmetrise else (range(len(matrix)), matrix.argmax(axis=1))
    return set(map(frozenset, nx.connected_components(nx.Graph(zip(*links, strict=True)))))


def first_matrix(graph, inflation, symmetrise, threshold):
    matrix = np.zeros((graph.vertex_count, graph.vertex_count))
    weights = 1 if graph.weights is None else np.maximum(graph.weights, 0)
    matrix[graph.sources(), graph.neighbours] = weights
    heaviest = matrix.max(axis=1)
    np.fill_diagonal(matrix, np.where(heaviest > 0, heaviest, 1))
    return symmetrised(inflate(matrix, inflation), threshold) if symmetrise else inflate(matrix, 1)


def next_matrix(matrix, inflation, symmetrise, threshold):
    matrix = matrix @ matrix
    if symmetrise:
        return symmetrised(inflate(matrix, inflation), threshold)
    least = np.minimum(threshold * ONE * ONE, matrix.max(axis=1, keepdims=True) / SPARED)
    matrix[matrix < least] = 0
    return inflate(matrix, inflation)


def inflate(matrix, power):
    return normalise(np.rint((matrix / matrix.max(axis=1, keepdims=True)) ** power * ONE))


def normalise(matrix):
    return np.rint(matrix * (ONE / matrix.sum(axis=1, keepdims=True)))


def symmetrised(matrix, threshold):
    matrix = np.rint(np.sqrt(matrix * matrix.T))
    matrix[matrix < threshold * ONE] = 0
    return normalise(matrix + np.diag(~matrix.any(axis=1)))
