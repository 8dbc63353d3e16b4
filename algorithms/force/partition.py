"""Phase 2: single-linkage clustering of the layout, at the distance that costs least.

Single linkage changes only at the lengths of the minimum spanning tree's edges, so sweeping those
tries every distance.
"""

from typing import NamedTuple

import numpy as np

from symbet.algorithms.force.clusters import Clusters, merge, singletons, union_gain
from symbet.algorithms.force.component import Component
from symbet.core.kernels import kernel
from symbet.core.records import Floats, Longs


class _Tree(NamedTuple):
    """Edges between ``a`` and ``b``, with their squared lengths."""

    a: Longs
    b: Longs
    lengths: Floats


def partition(component: Component, points: Floats) -> Longs:
    """Return each vertex's cluster."""
    count = component.vertex_count
    tree = _Tree(np.arange(count), np.zeros(count, np.int64), np.full(count, np.inf, np.float32))
    _span(points[0].copy(), points[1].copy(), tree)
    order = 1 + np.argsort(tree.lengths[1:], kind="stable")
    a, b, lengths = tree.a[order], tree.b[order], tree.lengths[order]
    worths = np.cumsum(_link(component, singletons(count), a, b))
    # Edges of one length join together or not at all.
    cuts = np.flatnonzero(np.diff(lengths, append=np.inf))
    joined = np.append(0, cuts + 1)[np.argmax(np.append(0, worths[cuts]))]
    clusters = singletons(count)
    _link(component, clusters, a[:joined], b[:joined])
    return clusters.labels


@kernel
def _span(x: Floats, y: Floats, tree: _Tree) -> None:
    """Prim's algorithm in place: rows before ``done`` are in the tree, and row 0 is its root."""
    a, b, lengths = tree
    for done in range(1, len(x)):
        last, last_x, last_y = a[done - 1], x[done - 1], y[done - 1]
        nearest, least = done, np.float32(np.inf)
        for row in range(done, len(x)):
            dx, dy = x[row] - last_x, y[row] - last_y
            length = dx * dx + dy * dy
            if length < lengths[row]:
                lengths[row], b[row] = length, last
            if lengths[row] < least:
                nearest, least = row, lengths[row]
        x[done], x[nearest] = x[nearest], x[done]
        y[done], y[nearest] = y[nearest], y[done]
        a[done], a[nearest] = a[nearest], a[done]
        b[done], b[nearest] = b[nearest], b[done]
        lengths[done], lengths[nearest] = lengths[nearest], lengths[done]


@kernel
def _link(component: Component, clusters: Clusters, a: Longs, b: Longs) -> Longs:
    """Join the clusters at the ends of each edge in turn, and return what each join gained."""
    gains = np.zeros(len(a), np.int64)
    for edge in range(len(a)):
        small, large = clusters.labels[a[edge]], clusters.labels[b[edge]]
        if clusters.sizes[small] > clusters.sizes[large]:
            small, large = large, small
        gains[edge] = union_gain(component, clusters, small, large)
        merge(clusters, small, large)
    return gains
