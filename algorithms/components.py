"""Connected components, by union-find in nearly linear time.

>>> graph = Graph.from_edges(5, [0, 3], [4, 4])
>>> [group.tolist() for group in connected_components(graph)]
[[0, 3, 4], [1], [2]]
"""

import numpy as np

from symbet.core.kernels import kernel
from symbet.core.records import Graph, Groups, Ints, Longs


def connected_components(graph: Graph) -> Groups:
    """Return the components, lone vertices included, largest first."""
    return Groups.from_labels(component_labels(graph.offsets, graph.neighbours))


def component_labels(offsets: Longs, neighbours: Ints) -> Ints:
    """Label each vertex with the first of its component. An edge need be listed at one end only."""
    root = np.arange(len(offsets) - 1, dtype=np.int32)
    _unite(offsets, neighbours, root)
    return root


@kernel
def _unite(offsets: Longs, neighbours: Ints, root: Ints) -> None:
    """A vertex always points to a smaller one, so one ascending pass flattens the trees."""
    for vertex in range(len(root)):
        own = _find(root, root[vertex])
        for entry in range(offsets[vertex], offsets[vertex + 1]):
            if root[neighbours[entry]] != own:
                other = _find(root, neighbours[entry])
                root[max(own, other)] = min(own, other)
                own = min(own, other)
    for vertex in range(len(root)):
        root[vertex] = root[root[vertex]]


@kernel
def _find(root: Ints, vertex: int) -> int:
    while root[vertex] != vertex:
        root[vertex] = root[root[vertex]]
        vertex = root[vertex]
    return vertex
