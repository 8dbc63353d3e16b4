import pickle
import tracemalloc

import numpy as np
import pytest

from symbet.algorithms.force import force
from symbet.core.errors import InputError
from symbet.core.records import Graph
from symbet.core.workers import Workers
from symbet.loader.formats.graphs import read_pace
from tests.reference.editing import dense_margins, editing_cost, least_cost


class Shipping(Workers):
    """Copies each task as a cluster would, and runs the last one first."""

    def run(self, function, tasks):
        function, tasks = pickle.loads(pickle.dumps((function, list(tasks))))
        return map(function, reversed(tasks))


def random_graph(seed, count, density=0.5):
    random = np.random.default_rng(seed)
    a, b = np.nonzero(np.triu(random.random((count, count)) < density))
    weights = (None, random.normal(1, 2, len(a)), random.integers(-2, 3, len(a)))[seed % 3]
    return Graph.from_edges(count, a, b, weights)


def interleaved(graphs):
    """Put weighted graphs of one size side by side, with their vertices dealt in turn."""
    step = len(graphs)
    edges = [
        (graph.sources() * step + place, graph.neighbours * step + place, graph.weights)
        for place, graph in enumerate(graphs)
    ]
    return Graph.from_edges(step * graphs[0].vertex_count, *np.concatenate(edges, axis=1))


def lists(result):
    return [group.tolist() for group in result.groups]


def labels_of(result):
    return result.groups.owners()[np.argsort(result.groups.members)]


@pytest.mark.parametrize("seed", range(32))
def test_small_graphs_get_the_least_cost_of_all_partitions(seed):
    graph = random_graph(seed, 1 + seed % 8)
    assert force(graph, -0.75).cost == pytest.approx(least_cost(dense_margins(graph, -0.75)))


@pytest.mark.parametrize("strengthen", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_groups_hold_every_vertex_once_at_the_reported_cost(seed, strengthen):
    graph = random_graph(seed, 50, density=0.05 * (1 + seed))
    result = force(graph, -1.5, strengthen=strengthen)
    assert sorted(result.groups.members) == list(range(50))
    assert result.cost == pytest.approx(editing_cost(dense_margins(graph, -1.5), labels_of(result)))


def test_strengthening_never_costs_more_and_sometimes_less():
    graphs = [random_graph(seed, 60) for seed in range(4)]
    saved = [force(g, -1, generations=0, strengthen=False).cost - force(g, -1).cost for g in graphs]
    assert min(saved) >= 0
    assert max(saved) > 0


@pytest.mark.parametrize("strengthen", [True, False])
def test_a_component_is_clustered_the_same_alone_as_among_others_on_any_workers(strengthen):
    graphs = [random_graph(seed, 30) for seed in (1, 2, 4)]
    alone = sorted(
        [3 * vertex + place for vertex in group]
        for place, graph in enumerate(graphs)
        for group in lists(force(graph, -1, seed=5, strengthen=strengthen))
    )
    results = [
        lists(force(interleaved(graphs), -1, workers, seed=5, strengthen=strengthen))
        for workers in (Workers(1), Workers(3), Shipping())
    ]
    assert results[0] == results[1] == results[2]
    assert sorted(results[0]) == alone


def test_the_seed_chooses_among_equally_cheap_clusterings():
    ring = Graph.from_edges(31, range(31), np.roll(range(31), 1))
    results = [force(ring, -2, seed=seed) for seed in range(4)]
    assert {result.cost for result in results} == {16}
    assert len({str(lists(result)) for result in results}) > 1


@pytest.mark.parametrize("scale", [2.0**-900, 2.0**900])
def test_the_unit_of_the_weights_does_not_matter(scale):
    graph = random_graph(1, 40)
    scaled = Graph(graph.offsets, graph.neighbours, graph.weights * scale)
    assert lists(force(scaled, -scale)) == lists(force(graph, -1))


def test_a_forbidden_pair_does_not_drown_the_other_weights():
    graph = Graph.from_edges(4, [0, 1, 2, 0], [1, 2, 3, 3], [2, 3, 2, -1e300])
    assert (lists(force(graph, -1e200)), force(graph, -1e200).cost) == ([[0, 1], [2, 3]], 3)


@pytest.mark.parametrize("count", [0, 1, 3])
def test_vertices_without_edges_stay_alone_for_nothing(count):
    result = force(Graph.from_edges(count, [], []), -1)
    assert (lists(result), result.cost) == ([[vertex] for vertex in range(count)], 0)


def test_a_large_component_gives_up_its_planted_families_without_a_dense_matrix():
    count, size = 6000, 6
    a, b = (
        (ends + np.arange(0, count, size)[:, None]).ravel() for ends in np.triu_indices(size, 1)
    )
    bridges = np.arange(size, count, size)
    order = np.random.default_rng(0).permutation(count)
    graph = Graph.from_edges(count, order[np.append(a, bridges - 1)], order[np.append(b, bridges)])
    # Compiling takes memory of its own, so that comes first.
    force(Graph.from_edges(1100, range(1099), range(1, 1100)), -1)
    tracemalloc.start()
    result = force(graph, -1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.cost == len(bridges)
    assert peak < count**2 / 4


@pytest.mark.parametrize(
    ("weight", "settings", "message"),
    [
        (1, {"absent": 0}, "below 0"),
        (1, {"absent": float("nan")}, "below 0"),
        (1, {"absent": -1, "seed": -1}, "seed"),
        (1, {"absent": -1, "generations": -1}, "generations"),
        (float("inf"), {"absent": -1}, "finite"),
    ],
)
def test_unusable_numbers_are_refused(weight, settings, message):
    with pytest.raises(InputError, match=message):
        force(Graph.from_edges(2, [0], [1], [weight]), **settings)


def test_the_first_pace_instances_get_their_published_optima(data):
    rows = (data / "editing/optima.tsv").read_text().splitlines()[1:25]
    optima = {name: int(cost) for name, cost in map(str.split, rows)}
    found = {name: force(read_pace(data / "editing" / name).graph, -1).cost for name in optima}
    assert found == optima
