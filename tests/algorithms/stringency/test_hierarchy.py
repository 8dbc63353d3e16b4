import gzip
import pickle
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pytest

from symbet.algorithms.edge_search import edge_search
from symbet.algorithms.stringency import batches, split_hierarchy, stringency_groups
from symbet.algorithms.stringency.reduction import reduce_batch
from symbet.algorithms.stringency.turan_graphs import maximal_turan_graphs
from symbet.core.errors import InputError
from symbet.core.records import Graph
from symbet.core.workers import Workers
from symbet.loader.formats.graphs import read_edge_list
from tests.algorithms.awkward_graphs import (
    awkward_graph,
    cliques_graph,
    family,
    own_genomes,
    side_by_side,
)
from tests.algorithms.stringency.views import nested, rows
from tests.reference.clique_percolation import level_rows, split_trees


@dataclass(frozen=True)
class BackwardsByPickle(Workers):
    def run(self, function, tasks):
        for task in reversed(list(tasks)):
            sent, received = pickle.loads(pickle.dumps((function, task)))
            yield pickle.loads(pickle.dumps(sent(received)))


@pytest.fixture(scope="module")
def awkward():
    return side_by_side([awkward_graph(seed) for seed in range(150)])


def test_trees_equal_those_of_plain_clique_enumeration(awkward):
    assert sorted(nested(split_hierarchy(*awkward))) == split_trees(awkward[0])


@pytest.mark.parametrize("overlap", [None, 2, 3, 4])
def test_groups_equal_plain_clique_enumeration_at_any_overlap(awkward, overlap):
    found = stringency_groups(*awkward, overlap=overlap)
    assert sorted(rows(found)) == level_rows(awkward[0], overlap)
    assert found.level.tolist() == sorted(found.level)


def test_neighbourhoods_wider_than_a_word_give_the_same_trees():
    random = np.random.default_rng(0)
    pull = np.r_[np.full(8, 1.0), np.full(192, 0.3)]
    edges = np.nonzero(np.triu(random.random((200, 200)) < np.outer(pull, pull) * 1.5))
    graph = Graph.from_edges(200, *random.permutation(200)[np.array(edges)])
    assert np.diff(graph.offsets).max() > 64
    hierarchy = split_hierarchy(graph, np.arange(200, dtype=np.int32) % 20)
    assert sorted(nested(hierarchy)) == split_trees(graph)


def test_roots_are_the_cogs_of_edge_search_in_its_order(awkward):
    roots = [tree[0] for tree in nested(split_hierarchy(*awkward))]
    assert roots == [cog.tolist() for cog in edge_search(awkward[0]).groups]


def test_trees_are_in_preorder_with_larger_siblings_first_and_then_by_members(awkward):
    hierarchy = split_hierarchy(*awkward)
    path = [-1]
    for node, parent in enumerate(hierarchy.parent.tolist()):
        path = [*path[: path.index(parent) + 1], node]
        children = hierarchy.groups.take(np.flatnonzero(hierarchy.parent == node))
        keys = [(-len(child), child.tolist()) for child in children]
        assert keys == sorted(keys)


def test_results_do_not_depend_on_batches_threads_or_task_order(awkward, monkeypatch):
    def results(workers):
        return nested(split_hierarchy(*awkward, workers)), rows(
            stringency_groups(*awkward, workers)
        )

    expected = results(Workers())
    monkeypatch.setattr(batches, "_BATCH_ENTRIES", 2_000)
    assert results(Workers(3)) == results(BackwardsByPickle()) == expected


def test_figure_2_1_splits_at_an_articulation_point_and_between_tetrahedra():
    """The graph is drawn from the figure's caption; vertex 0 stands for the lone v11."""
    graph = cliques_graph([1, 2, 4, 5], [2, 3, 5, 6], [3, 6, 7], [7, 8, 9], [9, 10])
    assert rows(stringency_groups(graph, own_genomes(graph), lowest=1)) == [
        (1, [*range(11)]),
        (2, [*range(1, 11)]),
        (3, [*range(1, 8)]),
        (3, [7, 8, 9]),
        (4, [1, 2, 4, 5]),
        (4, [2, 3, 5, 6]),
    ]
    assert stringency_groups(graph, own_genomes(graph), lowest=2).level[0] == 2
    assert rows(stringency_groups(graph, own_genomes(graph), overlap=2, lowest=4)) == [
        (4, [*range(1, 7)])
    ]


def test_figure_2_2_is_one_group_of_level_3():
    genome_of = np.repeat(np.arange(3, dtype=np.int32), [2, 3, 2])
    assert nested(split_hierarchy(family(genome_of, 0), genome_of)) == [([*range(7)], 3, 3, [])]


@pytest.mark.parametrize("genomes_known", [True, False])
def test_20_genomes_of_3_tied_paralogs_take_the_steps_of_a_small_graph(genomes_known):
    genome_of = np.repeat(np.arange(20, dtype=np.int32), 3)
    graph = family(genome_of, 0)
    hierarchy = split_hierarchy(
        graph, genome_of if genomes_known else own_genomes(graph), budget=100_000
    )
    assert nested(hierarchy) == [([*range(60)], 3, 20, [])]
    assert not hierarchy.resolved_to.any()


def test_paralogs_that_are_not_twins_still_make_one_turan_graph():
    genome_of = np.r_[np.repeat(np.arange(20), 3), np.arange(20, 80)].astype(np.int32)
    core = family(genome_of[:60], 0)
    ears = [(v, (v + 3) % 60, 60 + v) for v in range(60)]
    graph = cliques_graph(*zip(core.sources(), core.neighbours, strict=True), *ears)
    reduced = reduce_batch(next(batches.cog_batches(graph, genome_of)))
    turans = maximal_turan_graphs(reduced, np.array([10**7]))
    assert reduced.graph.vertex_count == 120
    assert [vertices.tolist() for vertices in turans.vertices] == [[*range(60)]]
    assert turans.width.tolist() == [20]


def test_a_parent_holds_the_cliques_of_its_child_and_not_just_the_genes():
    # A band of tetrahedra passes through all of 0 to 4, but holds no triangle of theirs.
    band = [vertex for gene in range(5) for vertex in (gene, *range(5 + 6 * gene, 11 + 6 * gene))]
    tetrahedra = [band[start : start + 4] for start in range(len(band) - 3)]
    graph = cliques_graph(range(5), [0, 1, 5], *tetrahedra)
    [(_, _, _, children)] = nested(split_hierarchy(graph, own_genomes(graph)))
    assert children == [([*range(5)], 4, 5, []), ([*range(35)], 4, 4, [])]


@pytest.mark.parametrize("edges", [[], [*pairwise(range(4))]])
def test_a_graph_without_triangles_has_no_groups(edges):
    graph = Graph.from_edges(2 * len(edges), [a for a, _ in edges], [b for _, b in edges])
    assert nested(split_hierarchy(graph, own_genomes(graph))) == []
    assert rows(stringency_groups(graph, own_genomes(graph))) == []


@pytest.mark.parametrize("setting", ["overlap", "lowest", "budget"])
def test_a_setting_out_of_range_is_refused_by_name(awkward, setting):
    with pytest.raises(InputError, match=setting):
        stringency_groups(*awkward, **{setting: 0})


@pytest.mark.parametrize("name", ["mollicutes", "phages", "bacteria"])
def test_real_graphs_equal_their_references_at_every_level_within_the_budget(data, name):
    labelled = read_edge_list(data / f"graphs/{name}.abc.gz")
    number = {label: vertex for vertex, label in enumerate(labelled.labels)}
    with gzip.open(data / f"graphs/{name}.stringency.tsv.gz", "rt") as file:
        lines = map(str.split, file)
        expected = sorted((int(level), sorted(map(number.get, genes))) for level, *genes in lines)
    found = stringency_groups(labelled.graph, labelled.genome_of)
    assert sorted(rows(found)) == expected
    assert not len(found.cut_short)
