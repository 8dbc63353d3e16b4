from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest

from symbet.algorithms.edge_search import edge_search, triangle_chain
from symbet.core.records import Graph
from tests.algorithms.awkward_graphs import awkward_graph, cliques_graph, graph_of
from tests.reference.triangle_merging import merge_triangles, triangles, vertices_of


def members(graph):
    return [cog.tolist() for cog in edge_search(graph).groups]


def sparse_graph(seed):
    """Few triangles, and hubs whose lists are searched rather than read."""
    random = np.random.default_rng(seed)
    pull = 1 / np.arange(1, 151)
    ends = random.choice(random.permutation(150), (2, 500), p=pull / pull.sum())
    return Graph.from_edges(150, *ends)


def test_cogs_and_their_edges_equal_merged_triangles_in_order_of_first_edges():
    for graph in [awkward_graph(seed)[0] for seed in range(200)] + [*map(sparse_graph, range(40))]:
        expected = sorted(merge_triangles(graph), key=min)
        cog_of = {edge: cog for cog, edges in enumerate(expected) for edge in edges}
        entries = zip(graph.sources().tolist(), graph.neighbours.tolist(), strict=True)
        assert members(graph) == [vertices_of(edges) for edges in expected]
        assert edge_search(graph).edge_cog.tolist() == [
            cog_of.get((min(entry), max(entry)), -1) for entry in entries
        ]


@pytest.mark.parametrize("seed", range(5))
def test_cogs_equal_networkx_communities(seed):
    graph = sparse_graph(seed)
    peer = nx.Graph(zip(graph.sources().tolist(), graph.neighbours.tolist(), strict=True))
    assert sorted(members(graph)) == sorted(map(sorted, nx.community.k_clique_communities(peer, 3)))


@pytest.mark.parametrize(
    "graph", [Graph.from_edges(0, [], []), graph_of(pairwise([0, 1, 2, 3, 0]))]
)
def test_a_graph_without_triangles_has_no_cogs(graph):
    assert members(graph) == []
    assert edge_search(graph).edge_cog.tolist() == [-1] * len(graph.neighbours)


def test_a_triangle_on_two_members_that_are_not_adjacent_in_the_cog_stays_apart():
    graph = cliques_graph([0, 1, 2], [1, 2, 3], [2, 3, 4], [3, 4, 5], [0, 5, 6])
    assert members(graph) == [[0, 1, 2, 3, 4, 5], [0, 5, 6]]


def test_a_hub_can_be_in_very_many_cogs():
    blades = np.arange(1, 200_001)
    graph = Graph.from_edges(200_001, [*blades * 0, *blades[::2]], [*blades, *blades[1::2]])
    assert edge_search(graph).groups.sizes.tolist() == [3] * 100_000


@pytest.mark.parametrize("seed", range(30))
def test_a_triangle_chain_is_a_shortest_one_and_exists_only_within_a_cog(seed):
    graph = Graph.from_edges(14, *np.random.default_rng(seed).integers(14, size=(2, 36)))
    listed = triangles(graph)
    sharing = nx.Graph((a, b) for a, b in combinations(listed, 2) if len({*a, *b}) == 4)
    sharing.add_nodes_from(listed)
    distance = dict(nx.shortest_path_length(sharing))
    for u, v in np.ndindex(14, 14):
        lengths = [d + 1 for a in listed if u in a for b, d in distance[a].items() if v in b]
        chain = triangle_chain(graph, u, v)
        assert (chain and len(chain)) == min(lengths, default=None)
        if chain:
            assert u in chain[0] and v in chain[-1]
            assert nx.is_path(sharing, chain) and chain[0] in listed
