"""COGs of every stringency, from maximal Turán graphs.

A group of stringency m is a set of m-cliques, merged where they share m - 1 vertices. A Turán graph
has vertices from some genomes and every edge between two of these genomes. All its m-cliques lie
in one group, so they need not be listed. The problem is NP-hard, and each COG has a work budget.

Falls, Powell and Snoeyink, "Computing high-stringency COGs using Turán-type graphs".

>>> import numpy as np
>>> from symbet.core.records import Graph
>>> tailed = Graph.from_edges(5, [0, 0, 0, 1, 1, 2, 2, 3], [1, 2, 3, 2, 3, 3, 4, 4])
>>> tree = split_hierarchy(tailed, np.arange(5, dtype=np.int32))
>>> [group.tolist() for group in tree.groups], tree.min_stringency.tolist()
([[0, 1, 2, 3, 4], [0, 1, 2, 3]], [3, 4])
"""

from symbet.algorithms.stringency.bundled import (
    TwinHierarchy,
    bundle_components,
    bundle_hierarchy,
)
from symbet.algorithms.stringency.whole_graph import (
    StringencyGroups,
    split_hierarchy,
    stringency_groups,
)

__all__ = [
    "StringencyGroups",
    "TwinHierarchy",
    "bundle_components",
    "bundle_hierarchy",
    "split_hierarchy",
    "stringency_groups",
]
