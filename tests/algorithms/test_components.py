import networkx as nx
import numpy as np
import pytest

from symbet.algorithms.components import component_labels, connected_components
from symbet.core.records import Graph, Groups


@pytest.mark.parametrize("seed", range(20))
def test_components_equal_those_of_networkx(seed):
    a, b = np.random.default_rng(seed).integers(60, size=(2, 4 * seed))
    peer = nx.empty_graph(60)
    peer.add_edges_from(zip(a.tolist(), b.tolist(), strict=True))
    expected = sorted(map(sorted, nx.connected_components(peer)), key=lambda c: (-len(c), c))
    found = connected_components(Graph.from_edges(60, a, b))
    assert [group.tolist() for group in found] == expected
    one_way = Groups.from_pairs(60, a, b)
    labels = component_labels(one_way.offsets, one_way.members)
    assert all((labels[component] == component[0]).all() for component in expected)


def test_a_graph_without_vertices_has_no_components():
    assert len(connected_components(Graph.from_edges(0, [], []))) == 0
