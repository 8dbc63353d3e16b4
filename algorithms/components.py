"""Connected components, by union-find in nearly linear time.

>>> graph = Graph.from_edges(5, [0, 3], [4, 4])
>>> [group.tolist() for group in connected_components(graph)]
[[0, 3, 4], [1], [2]]
"""

import numpy as np

from symbet.algorithms.forest import flatten, root_of
from symbet.core.kernels import kernel
from symbet.core.records import Graph, Groups, Ints, Longs


def connected_components(graph: Graph) -> Groups:
    """Return the components, lone vertices included, largest first."""
    return Groups.from_labels(component_labels(graph.offsets, graph.neighbours))


def component_labels(offsets: Longs, neighbours: Ints) -> Ints:
    """Label each vertex with the first of its component. An edge need be listed at one end only."""
    root = np.arange(len(offsets) - 1, dtype=np.int64)
    _unite(offsets, neighbours, root)
    return root.astype(np.int32)


@kernel
def _unite(offsets: Longs, neighbours: Ints, root: Longs) -> None:
    for vertex in range(len(root)):
        own = root_of(root, root[vertex])
        for entry in range(offsets[vertex], offsets[vertex + 1]):
            if root[neighbours[entry]] != own:
                other = root_of(root, int(neighbours[entry]))
                root[max(own, other)] = min(own, other)
                own = min(own, other)
    flatten(root)
