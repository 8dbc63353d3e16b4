import gzip
import pickle

import networkx as nx
import numpy as np
import pytest

import symbet.algorithms.mcl as module
from symbet.algorithms.mcl import mcl
from symbet.algorithms.mcl_flow import Step, advance, initial_flow
from symbet.algorithms.scores import compare_groups
from symbet.core.errors import InputError
from symbet.core.records import Graph, Groups, offsets_of
from symbet.core.workers import Workers
from symbet.loader.formats.graphs import read_edge_list
from tests.reference.mcl import first_matrix, next_matrix, whole_matrix_mcl

AWKWARD = {
    "no edges": nx.empty_graph(3),
    "odd path": nx.path_graph(7),
    "ring": nx.cycle_graph(12),
    "star": nx.star_graph(30),
    "grid": nx.grid_2d_graph(5, 5),
    "clique": nx.complete_graph(40),
    "bipartite": nx.complete_bipartite_graph(4, 9),
    "barbell": nx.barbell_graph(5, 1),
    "tree": nx.balanced_tree(2, 4),
}


class TravellingWorkers(Workers):
    """Pickles what a cluster would, and finishes the tasks backwards."""

    def run(self, function, tasks):
        function, tasks = pickle.loads(pickle.dumps((function, list(tasks))))
        return map(function, reversed(tasks))


def planted(seed, count=64):
    """Weighted families of uneven size, with noise between them."""
    random = np.random.default_rng(seed)
    family = random.geometric(0.15, count)
    a, b = np.triu_indices(count, 1)
    kept = random.random(len(a)) < np.where(family[a] == family[b], 0.4, 0.008 * (seed % 5))
    return Graph.from_edges(count, a[kept], b[kept], random.uniform(1, 100, kept.sum()))


def as_sets(groups):
    return {frozenset(group.tolist()) for group in groups}


@pytest.mark.parametrize("symmetrise", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_blocks_give_the_clusters_of_the_whole_matrix(seed, symmetrise):
    graph, inflation, threshold = (
        planted(seed),
        (1.2, 1.5, 2, 4)[seed % 4],
        (0, 1e-4, 1e-2)[seed % 3],
    )
    found = mcl(graph, inflation, symmetrise=symmetrise, threshold=threshold)
    assert as_sets(found) == whole_matrix_mcl(graph, inflation, symmetrise, threshold)


@pytest.mark.parametrize("symmetrise", [False, True])
@pytest.mark.parametrize("name", AWKWARD)
def test_graphs_full_of_ties_give_the_clusters_of_the_whole_matrix(name, symmetrise):
    peer = nx.convert_node_labels_to_integers(AWKWARD[name])
    graph = Graph.from_edges(len(peer), *np.reshape(peer.edges, (-1, 2)).T)
    for inflation in (1.5, 2):
        found = mcl(graph, inflation, symmetrise=symmetrise)
        assert as_sets(found) == whole_matrix_mcl(graph, inflation, symmetrise)


def test_sparse_and_dense_iterations_equal_the_plain_product_to_the_last_bit():
    graph = planted(3)
    flow, matrix = initial_flow(graph, 1), first_matrix(graph, 2, False, 1e-4)
    for _ in range(8):
        _, flow = advance(Step(flow, offsets_of([flow.size]), 0, flow.size, 2.0, 1e-4))
        matrix = next_matrix(matrix, 2, False, 1e-4)
        found = np.zeros_like(matrix)
        found[np.repeat(np.arange(flow.size), np.diff(flow.offsets)), flow.targets] = flow.shares
        assert np.array_equal(found, matrix)


@pytest.mark.parametrize("symmetrise", [False, True])
@pytest.mark.parametrize("workers", [Workers(3), TravellingWorkers(2)])
def test_sharing_large_blocks_among_workers_changes_nothing(workers, symmetrise, monkeypatch):
    graph = planted(4, 90)
    expected = [group.tolist() for group in mcl(graph, 1.6, symmetrise=symmetrise)]
    monkeypatch.setattr(module, "_TASK_ENTRIES", 100)
    assert [group.tolist() for group in mcl(graph, 1.6, workers, symmetrise)] == expected


def test_numbering_the_vertices_otherwise_changes_nothing():
    graph, number = planted(2), np.random.default_rng(0).permutation(64)
    other = Graph.from_edges(64, number[graph.sources()], number[graph.neighbours], graph.weights)
    assert as_sets(number[group] for group in mcl(graph, 1.5)) == as_sets(mcl(other, 1.5))


def test_edges_without_a_positive_weight_join_nothing():
    graph = Graph.from_edges(4, [0, 1, 2], [1, 2, 3], [1e300, 0, -3])
    assert [group.tolist() for group in mcl(graph, 1.5)] == [[0, 1], [2], [3]]


def test_a_clique_too_wide_for_the_threshold_stays_whole():
    assert len(mcl(Graph.from_edges(50, *np.triu_indices(50, 1)), 2, threshold=0.1)) == 1


def test_a_graph_without_vertices_has_no_clusters():
    assert len(mcl(Graph.from_edges(0, [], []), 2)) == 0


@pytest.mark.parametrize(("inflation", "threshold"), [(1, 0), (np.nan, 0), (2, -1), (2, 1)])
def test_settings_that_cannot_work_are_refused(inflation, threshold):
    with pytest.raises(InputError, match="must be"):
        mcl(planted(0), inflation, threshold=threshold)


@pytest.mark.parametrize("name", ["mollicutes", "phages"])
def test_real_graphs_get_the_clusters_of_the_mcl_program(data, name):
    labelled = read_edge_list(data / f"graphs/{name}.abc.gz")
    number = {label: vertex for vertex, label in enumerate(labelled.labels)}
    with gzip.open(data / f"graphs/{name}.mcl-1.5.txt.gz", "rt") as file:
        expected = Groups.from_lists([[number[label] for label in line.split()] for line in file])
    assert compare_groups(mcl(labelled.graph, 1.5), expected).f_measure >= 0.999
