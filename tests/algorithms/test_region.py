import numpy as np

from symbet.algorithms.edge_search import edge_search
from symbet.algorithms.region import changed_sets, find_region
from symbet.core.records import Graph, Groups

GENES = 40


def gene_cogs(edges, representative, present):
    a, b = edges[present[edges].all(axis=1)].T
    vertices = edge_search(Graph.from_edges(GENES, representative[a], representative[b])).groups
    return [tuple(np.flatnonzero(np.isin(representative, cog) & present)) for cog in vertices]


def sets_among(labels, present):
    labels = np.where(present, labels, -1 - np.arange(GENES))
    return np.array([list(labels).index(label) for label in labels], np.int32)


def test_recomputing_the_region_gives_the_cogs_of_the_whole_new_graph():
    spared = 0
    for seed in range(1500):
        chance = np.random.default_rng(seed)
        starts = chance.integers(0, GENES, chance.integers(60, 160))
        edges = np.column_stack([starts, (starts + chance.integers(1, 7, len(starts))) % GENES])
        was, stays = chance.random((2, GENES)) > 0.03
        old_labels = np.arange(GENES) - (chance.random(GENES) < 0.1)
        labels = np.where(chance.random(GENES) < 0.02, np.arange(GENES), old_labels)
        before, after = sets_among(old_labels, was), sets_among(labels, stays)
        survivor = np.where(was & stays, np.arange(GENES), -1).astype(np.int32)
        old = gene_cogs(edges, before, was)

        touched = changed_sets(before, survivor, after) & stays
        near = touched.copy()
        near[edges[touched[edges].any(axis=1)]] = True
        hit = np.array([(touched | ~stays)[list(cog)].any() for cog in old], np.bool_)
        region = find_region(Groups.from_lists(old).renumber(survivor), hit, near & stays, after)

        kept = [cog for cog, stale in zip(old, region.cogs, strict=True) if not stale]
        assert sorted(kept + gene_cogs(edges, after, region.genes & stays)) == sorted(
            gene_cogs(edges, after, stays)
        )
        spared += len(kept)
    assert spared > 1500
