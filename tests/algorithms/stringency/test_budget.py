"""The budget, and the proofs that stand in for a listing of Turán graphs."""

from itertools import combinations

import numpy as np
import pytest

from symbet.algorithms.stringency import proof, split_hierarchy, stringency_groups
from symbet.algorithms.stringency.batches import cog_batches
from symbet.algorithms.stringency.budget import Resolved
from symbet.algorithms.stringency.dense_family import DenseFamily
from symbet.algorithms.stringency.levels import list_levels
from symbet.algorithms.stringency.reduction import reduce_batch
from symbet.algorithms.stringency.trees import split_trees
from symbet.core.records import Graph
from tests.algorithms.awkward_graphs import (
    awkward_graph,
    cliques_graph,
    family,
    graph_of,
    own_genomes,
    side_by_side,
)
from tests.algorithms.stringency.views import nested, rows
from tests.reference import clique_percolation

PLENTY = 10**9


def single_cogs(graph, genome_of):
    for batch in cog_batches(graph, genome_of):
        yield from (batch.cut(cog, cog + 1) for cog in range(len(batch.cogs)))


def tree_of(cog, levels):
    return nested(split_trees(cog.cogs, Resolved(levels, np.zeros(1, np.int64))))[0]


def proved_tree(cog):
    levels, complete = proof.prove_levels(reduce_batch(cog), None, PLENTY)
    assert complete
    return tree_of(cog, levels)


def test_sinks_are_the_cliques_that_no_swap_makes_earlier():
    for seed in range(60):
        dense = DenseFamily(awkward_graph(seed)[0], PLENTY)
        edges = [(u, v) for u, v in np.ndindex(16, 16) if dense.rows[u] >> v & 1]
        levels = clique_percolation.clique_groups(cliques_graph(*edges, vertex_count=16))
        for size, groups in levels.items():
            cliques = {sum(1 << v for v in clique) for group in groups for clique in group}
            swaps = [1 << u | 1 << v for v in range(16) for u in range(v)]
            sinks = [c for c in cliques if not any(c > c ^ swap in cliques for swap in swaps)]
            assert sorted(dense.sinks(dense.everything, size)) == sorted(sinks)


@pytest.mark.parametrize("first_walk", [1, 16])
def test_proved_trees_equal_plain_clique_enumeration(monkeypatch, first_walk):
    monkeypatch.setattr(proof, "_FIRST_WALK", first_walk)
    graph, genome_of = side_by_side([awkward_graph(seed) for seed in range(300, 400)])
    proved = sorted(map(proved_tree, single_cogs(graph, genome_of)))
    assert proved == clique_percolation.split_trees(graph)


@pytest.mark.parametrize("seed", range(20))
def test_proved_trees_equal_listed_ones_on_larger_graphs(seed):
    for cog in single_cogs(*awkward_graph(seed, vertices=80, largest=34)):
        steps_left = np.array([PLENTY])
        listed = list_levels(reduce_batch(cog), None, steps_left)
        assert steps_left[0] >= 0
        assert proved_tree(cog) == tree_of(cog, listed)


@pytest.mark.parametrize("overlap", [None, 2, 4])
def test_any_budget_gives_exactly_the_levels_up_to_the_mark(overlap):
    marks = set()
    for seed in range(8):
        graph, genome_of = awkward_graph(seed, vertices=40, largest=28)
        exact = rows(stringency_groups(graph, genome_of, overlap=overlap))
        if sum(level == 3 for level, _ in exact) > 1:
            continue
        reached = []
        for budget in 3 ** np.arange(16):
            found = stringency_groups(graph, genome_of, budget=int(budget), overlap=overlap)
            reached.append(found.resolved_to.min(initial=99))
            assert sorted(rows(found)) == sorted(row for row in exact if row[0] <= reached[-1])
        assert reached == sorted(reached)
        marks.update(reached)
    assert {3, 99} < marks


def test_a_cut_tree_does_not_depend_on_other_cogs_or_on_numbering():
    genome_of = np.arange(70, dtype=np.int32) % 60
    hard = family(genome_of, 0.2)
    crowd, genomes = side_by_side([awkward_graph(1), (hard, 99 - genome_of), awkward_graph(2)])
    spread = Graph.from_edges(2 * len(genomes), 2 * crowd.sources(), 2 * crowd.neighbours)
    alone = split_hierarchy(hard, genome_of, budget=10**7)
    among = split_hierarchy(spread, np.repeat(genomes, 2), budget=10**7)
    marked = np.flatnonzero(among.resolved_to)
    assert 3 < alone.resolved_to[0] == alone.max_stringency.max()
    assert among.resolved_to[marked].tolist() == alone.resolved_to.tolist()
    assert among.max_stringency[marked].tolist() == alone.max_stringency.tolist()
    assert (among.groups.take(marked).members // 2 - 16).tolist() == alone.groups.members.tolist()


def test_100_genomes_with_a_tenth_of_the_edges_missing_are_exact_to_a_high_level():
    genome_of = np.arange(100, dtype=np.int32)
    found = stringency_groups(family(genome_of, 0.1), genome_of)
    assert rows(found)[:18] == [(level, [*range(100)]) for level in range(3, 21)]


def test_a_hopeless_family_ends_with_its_low_levels_and_a_mark():
    genome_of = np.arange(200, dtype=np.int32)
    found = stringency_groups(family(genome_of, 0.1), genome_of, budget=10**8)
    assert found.cut_short.members.tolist() == [*range(200)]
    assert found.resolved_to[0] == found.level.max() >= 10


def test_a_family_with_2_to_the_40_turan_graphs_is_resolved_at_every_level():
    # The missing edges form 40 paths of three genes. Only the ends are in the largest clique.
    a, b = np.triu_indices(120, 1)
    kept = (a // 3 != b // 3) | (b - a == 2)
    graph = Graph.from_edges(120, a[kept], b[kept])
    hierarchy = split_hierarchy(graph, own_genomes(graph))
    ends = [vertex for vertex in range(120) if vertex % 3 != 1]
    assert nested(hierarchy) == [([*range(120)], 3, 79, [(ends, 80, 80, [])])]
    assert not hierarchy.resolved_to.any()


def test_two_dense_families_split_where_their_shared_genes_no_longer_suffice():
    one, other = (family(np.arange(100), 0.02, seed) for seed in (1, 2))
    shared = cliques_graph(range(94, 100))
    graph = Graph.from_edges(
        194,
        np.concatenate([one.sources(), other.sources() + 94, shared.sources()]),
        np.concatenate([one.neighbours, other.neighbours + 94, shared.neighbours]),
    )
    hierarchy = split_hierarchy(graph, own_genomes(graph))
    [(_, _, last_level, children)] = nested(hierarchy)
    assert last_level == 7
    assert [child[0] for child in children] == [[*range(100)], [*range(94, 194)]]
    assert not hierarchy.resolved_to.any()


@pytest.mark.parametrize("seed", range(6))
def test_narrow_bridges_between_dense_families_are_found_or_ruled_out(seed):
    """The same bridge between two complete families is small enough to list."""
    random = np.random.default_rng(seed)
    near, far = random.integers(2, 8), random.integers(4, 12)
    bridge = [(u, v) for u in range(near) for v in range(70, 70 + far)]
    piers = {vertex for edge in bridge for vertex in edge}
    edges = np.array([*combinations(range(70), 2), *combinations(range(70, 140), 2), *bridge])
    kept = np.isin(edges, list(piers)).any(axis=1) | (random.random(len(edges)) > 0.04)
    found, expected = (
        stringency_groups(graph, own_genomes(graph))
        for graph in (graph_of(edges[kept]), graph_of(edges))
    )
    assert not len(found.cut_short)
    low = [sorted(row for row in rows(groups) if row[0] < 25) for groups in (found, expected)]
    assert low[0] == low[1]
