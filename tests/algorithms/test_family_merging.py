import numpy as np
import pytest

from symbet.algorithms.family_merging import merge_clusters
from symbet.core.records import Graph, Groups
from tests.reference.families import naive_merge


@pytest.mark.parametrize("seed", range(30))
def test_clusters_merge_as_by_the_definition(seed):
    random = np.random.default_rng(seed)
    label, genome_of = random.integers(14, size=60), random.integers(1 + seed % 7, size=60)
    a, b = np.triu_indices(60, 1)
    kept = random.random(len(a)) < np.where(label[a] == label[b], 0.8, 0.02)
    a, b, weights = a[kept], b[kept], random.integers(1, 4, kept.sum())
    clusters = Groups.from_labels(label)
    found = merge_clusters(clusters, Graph.from_edges(60, a, b, weights), genome_of)
    pairs = dict(zip(zip(a, b, strict=True), weights, strict=True))
    assert set(map(frozenset, found)) == naive_merge(
        set(map(frozenset, clusters)), pairs, genome_of
    )


@pytest.mark.parametrize(("genomes", "count"), [([0, 1, 2, 3], 1), ([0, 1, 0, 1], 2)])
def test_a_weak_tie_joins_only_clusters_of_different_genomes(genomes, count):
    graph = Graph.from_edges(4, [0, 1, 2], [1, 2, 3], [1.0, 0.2, 1.0])
    clusters = Groups.from_lists([[0, 1], [2, 3]])
    assert len(merge_clusters(clusters, graph, np.array(genomes))) == count
