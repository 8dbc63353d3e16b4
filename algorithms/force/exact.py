"""The optimum of a small component, by dynamic programming over its subsets in 3^n / 2 steps."""

import numpy as np

from symbet.algorithms.force.component import Component
from symbet.core.kernels import kernel
from symbet.core.records import Longs

#: The most vertices that are solved exactly.
EXACT_LIMIT = 14


def solve_exactly(component: Component) -> Longs:
    """Return each vertex's cluster in a cheapest clustering."""
    count = component.vertex_count
    clusters = _best_clusters(_subset_worths(component.matrix()))
    labels = np.empty(count, np.int64)
    rest = (1 << count) - 1
    while rest:
        cluster = int(clusters[rest])
        members = [vertex for vertex in range(count) if cluster >> vertex & 1]
        labels[members] = members[0]
        rest ^= cluster
    return labels


@kernel
def _subset_worths(matrix: Longs) -> Longs:
    """Sum the weights inside each subset, which is numbered by its bits."""
    worths = np.zeros(1 << len(matrix), np.int64)
    for last in range(len(matrix)):
        for earlier in range(1 << last):
            total = worths[earlier]
            for vertex in range(last):
                total += (earlier >> vertex & 1) * matrix[last, vertex]
            worths[1 << last | earlier] = total
    return worths


@kernel
def _best_clusters(worths: Longs) -> Longs:
    """Return the cluster of each subset's first vertex, in that subset's best clustering."""
    best = np.zeros(len(worths), np.int64)
    clusters = np.zeros(len(worths), np.int64)
    for subset in range(1, len(worths)):
        first = subset & -subset
        others = subset ^ first
        top, cluster = best[others], first
        company = others
        while company:
            total = worths[company | first] + best[others ^ company]
            if total > top:
                top, cluster = total, company | first
            company = (company - 1) & others
        best[subset], clusters[subset] = top, cluster
    return clusters
