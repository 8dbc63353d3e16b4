"""Seeded graphs on which clique methods go wrong: ties, overlaps, hubs and missing edges."""

from itertools import combinations

import numpy as np

from symbet.core.records import Graph


def graph_of(edges, vertex_count=None):
    a, b = np.array(list(edges), np.int64).reshape(-1, 2).T
    return Graph.from_edges(vertex_count or max(a.max(), b.max()) + 1, a, b)


def cliques_graph(*cliques, vertex_count=None):
    return graph_of((edge for clique in cliques for edge in combinations(clique, 2)), vertex_count)


def own_genomes(graph):
    return np.arange(graph.vertex_count, dtype=np.int32)


def family(genome_of, missing, seed=0):
    """Every edge between two genomes, less a random share."""
    a, b = np.triu_indices(len(genome_of), 1)
    kept = (genome_of[a] != genome_of[b]) & (np.random.default_rng(seed).random(len(a)) >= missing)
    return Graph.from_edges(len(genome_of), a[kept], b[kept])


def awkward_graph(seed, vertices=16, largest=11):
    """Overlapping families with paralogs and noise. One graph in four has edges inside genomes."""
    random = np.random.default_rng(seed)
    genome_of = random.integers(random.integers(largest // 2, vertices), size=vertices)
    adjacent = random.random((vertices, vertices)) < random.choice([0, 0.05, 0.2])
    for _ in range(random.integers(1, 6)):
        members = random.choice(vertices, random.integers(3, largest), replace=False)
        adjacent[np.ix_(members, members)] = True
    adjacent &= random.random(adjacent.shape) >= random.choice([0, 0.05, 0.15, 0.3])
    if seed % 4:
        adjacent &= genome_of[:, None] != genome_of
    return Graph.from_edges(vertices, *np.nonzero(np.triu(adjacent))), genome_of.astype(np.int32)


def side_by_side(cases):
    """Join (graph, genome_of) pairs into one, with no edge between them."""
    starts = np.cumsum([0, *(graph.vertex_count for graph, _ in cases)])
    ends = [
        np.stack([graph.sources(), graph.neighbours]) + start
        for (graph, _), start in zip(cases, starts[:-1], strict=True)
    ]
    return Graph.from_edges(starts[-1], *np.hstack(ends)), np.concatenate([g for _, g in cases])
