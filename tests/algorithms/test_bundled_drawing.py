from itertools import combinations

import numpy as np
import pytest

from symbet.algorithms.bundled_drawing import drawn_graph
from symbet.core.bundles import Bundles


def strains(seed, genes):
    """A few bundles, with tied paralogs, clades of two genomes, in-paralogs and two groups."""
    random = np.random.default_rng(seed)
    genome_of = np.sort(random.integers(genes // 2, size=genes)).astype(np.int32)
    lineage_of = genome_of // (1 + seed % 2)
    set_of = np.arange(genes, dtype=np.int32)
    for gene in np.flatnonzero((np.diff(lineage_of) == 0) & (random.random(genes - 1) < 0.1)):
        set_of[gene + 1] = set_of[gene]
    links = [(a, b) for a in range(4) for b in range(a, 4) if random.random() < 0.6]
    bundle_of = random.integers(4, size=genes).astype(np.int32)
    bundles = Bundles(bundle_of, *np.array(links, np.int32).reshape(-1, 2).T.copy())
    symbets = [
        (a, b)
        for a, b in combinations(range(genes), 2)
        if genome_of[a] != genome_of[b] and tuple(sorted(bundle_of[[a, b]])) in links
    ]
    groups = [list(range(genes)), np.flatnonzero(set_of % 3 == 0).tolist()]
    return bundles, symbets, lineage_of, set_of, groups


@pytest.mark.parametrize("genes", [20, 160])
@pytest.mark.parametrize("seed", range(8))
def test_the_drawing_holds_exactly_the_edges_and_groups_whichever_the_layout(seed, genes):
    bundles, symbets, lineage_of, set_of, groups = strains(seed, genes)
    drawn = drawn_graph(bundles, lineage_of, set_of, groups)
    assert drawn.bundled == (genes > 50)
    apart = [(a, b) for a, b in combinations(range(genes), 2) if lineage_of[a] != lineage_of[b]]
    edges, vertex_of = set(drawn.edges), drawn.vertex_of
    shown = [(a, b) for a, b in apart if tuple(sorted((vertex_of[a], vertex_of[b]))) in edges]

    def of_sets(pairs):
        return {(set_of[a], set_of[b]) for a, b in pairs}

    assert of_sets(shown) == of_sets(set(symbets).intersection(apart))
    inside = {vertex_of[gene] for gene in groups[1]}
    assert [gene for gene in range(genes) if vertex_of[gene] in inside] == groups[1]
    ends = np.array(symbets, np.int32).reshape(-1, 2).T.copy()
    one_each = Bundles(np.arange(genes, dtype=np.int32), *ends)
    assert drawn_graph(one_each, lineage_of, set_of, groups) == drawn
