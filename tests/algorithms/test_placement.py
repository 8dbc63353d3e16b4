import networkx as nx
import numpy as np

from symbet.algorithms.placement import place
from symbet.core.records import Graph, Groups
from symbet.core.workers import Workers


def test_a_protein_reaches_one_more_than_the_largest_clique_of_its_hits_in_a_cog():
    for seed in range(30):
        chance, network = np.random.default_rng(seed), nx.gnp_random_graph(14, 0.5, seed)
        best, cogs = ([np.flatnonzero(chance.random(14) < 0.5) for _ in range(n)] for n in (4, 3))
        expected = {}
        for protein, hits in enumerate(best):
            for cog, members in enumerate(cogs):
                cliques = nx.find_cliques(network.subgraph(np.intersect1d(hits, members).tolist()))
                if (size := max(map(len, cliques), default=0)) >= 2:
                    expected[protein, cog] = size + 1
        graph, parts = (
            Graph.from_edges(14, *zip(*network.edges, strict=True)),
            np.arange(14, dtype=np.int32),
        )
        found = place(
            Groups.from_lists(best), Groups.from_lists(cogs), graph, parts, Workers(), 10**9
        )
        assert {(p.protein, p.cog): p.stringency for p in found} == expected
