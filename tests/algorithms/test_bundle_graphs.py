import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from symbet.algorithms import bundle_graphs
from symbet.core.bundles import StoredBundles
from symbet.core.links import Links


def random_case(seed):
    """Return bundles, each gene's genome and lineage, and all SymBets by their definition."""
    chance = random.Random(seed)
    count, labels = chance.randint(2, 40), chance.randint(1, 9)
    genome_of = np.sort(np.int32([chance.randrange(6) for _ in range(count)]))
    lineage_of = genome_of // chance.choice([1, 2, 3])
    label_of = np.array([chance.randint(0, labels) for _ in range(count)])
    links = {(chance.randint(1, labels), chance.randint(1, labels)) for _ in range(labels // 2 + 1)}
    symbets = {
        (a, b)
        for a, b in combinations(range(count), 2)
        if genome_of[a] != genome_of[b]
        and links & {(label_of[a], label_of[b]), (label_of[b], label_of[a])}
    }
    bundles = StoredBundles.of(label_of, Links.of(*zip(*links, strict=True))).bundles
    return bundles, genome_of, lineage_of, symbets


def components(edges):
    return sorted(map(sorted, nx.connected_components(nx.Graph(list(edges)))))


@pytest.mark.parametrize("seed", range(0, 300, 100))
def test_bundles_tell_what_the_listed_symbets_do(seed, monkeypatch):
    monkeypatch.setattr(bundle_graphs, "_CELLS_A_PAGE", 12)
    monkeypatch.setattr(bundle_graphs, "_BATCH_ENDS", 10)
    for bundles, genome_of, lineage_of, symbets in map(random_case, range(seed, seed + 100)):
        ends = bundles.of_gene[np.array(sorted(symbets), int).ravel()]
        counts = bundle_graphs.symbet_counts(bundles, genome_of)
        assert counts.tolist() == np.bincount(ends, minlength=len(bundles)).tolist()

        edges = {(a, b) for a, b in symbets if lineage_of[a] != lineage_of[b]}
        spanning = np.stack(bundle_graphs.spanning_symbets(bundles, lineage_of)).T.tolist()
        assert components(spanning) == components(edges)

        genes = np.arange(len(genome_of), dtype=np.int32)
        inside = genes % 4 > 0
        listed = [
            (a, b)
            for batch in bundle_graphs.component_batches(bundles, genes, inside)
            for a, b in zip(*bundle_graphs.symbets_among(bundles, batch, lineage_of), strict=True)
        ]
        assert sorted(listed) == sorted((a, b) for a, b in edges if inside[a] and inside[b])
