import numpy as np
import pytest

from symbet.algorithms.force import layout, training
from symbet.algorithms.force.chance import roll, seeded_dice
from symbet.algorithms.force.clusters import clusters_of, empty_cluster
from symbet.algorithms.force.component import Component, worth
from symbet.algorithms.force.layout import Parameters, lay_out
from symbet.algorithms.force.partition import partition
from symbet.algorithms.force.perturb import perturb_and_repair
from symbet.algorithms.force.postprocess import postprocess, tally_for
from symbet.algorithms.force.repair import GAIN, close, journal_for, move, repair
from symbet.core.records import Graph
from tests.reference import editing as reference

SEEDS = range(12)


def random_component(seed, count, density=0.4):
    """A path with random chords of either sign, some of which repel more than no edge does."""
    random = np.random.default_rng(seed)
    a, b = np.nonzero(np.triu(random.random((count, count)) < density))
    weights = [*random.integers(-6, 9, len(a)), *[1] * (count - 1)]
    graph = Graph.from_edges(count, [*a, *range(1, count)], [*b, *range(count - 1)], weights)
    whole = graph.neighbours.astype(np.int64), graph.weights.astype(np.int64)
    return Component(graph.offsets, *whole, 3)


def cost(component, labels):
    return reference.editing_cost(component.matrix(), labels)


def circle(component):
    return lay_out(component, Parameters(rounds=0), seeded_dice(0))


def test_dice_show_every_side_about_equally_often():
    dice = seeded_dice(1)
    counts = np.bincount([roll(dice, 6) for _ in range(6000)])
    assert len(counts) == 6
    assert counts.min() > 900


@pytest.mark.parametrize("seed", SEEDS)
def test_worth_is_the_cost_saved_over_leaving_every_vertex_alone(seed):
    component = random_component(seed, 20)
    labels = np.random.default_rng(seed).integers(0, 4, 20)
    assert worth(component, labels) == cost(component, np.arange(20)) - cost(component, labels)


@pytest.mark.parametrize("magnitude", [633, 0.05])
@pytest.mark.parametrize("seed", range(3))
def test_layout_follows_the_papers_forces_and_cooling(seed, magnitude):
    component = random_component(seed, 19)
    matrix = component.matrix() * 19**2 / component.weights[component.weights > 0].sum()
    expected = reference.layout(matrix, circle(component), 3, 1.245, 1.687, magnitude)
    points = lay_out(component, Parameters(rounds=3, magnitude=magnitude), seeded_dice(0))
    assert points == pytest.approx(expected, abs=2e-3)


def test_sampled_repulsion_averages_to_the_exact_one(monkeypatch):
    component, one_round = random_component(0, 40), Parameters(rounds=1)
    exact = lay_out(component, one_round, seeded_dice(0))
    monkeypatch.setattr(layout, "DENSE_LIMIT", 0)
    sampled = [lay_out(component, one_round, seeded_dice(seed)) for seed in range(1000)]
    assert np.abs(sampled[0] - exact).max() > 0.1
    assert np.mean(sampled, axis=0) == pytest.approx(exact, abs=0.04)


@pytest.mark.parametrize("seed", SEEDS)
def test_partition_is_the_cheapest_single_linkage_even_with_tied_distances(seed):
    component = random_component(seed, 16, density=0.9)
    points = np.random.default_rng(seed).integers(0, 12, (2, 16)).astype(np.float32)
    least = min(cost(component, labels) for labels in reference.single_linkages(points))
    assert cost(component, partition(component, points)) == least


@pytest.mark.parametrize("seed", SEEDS)
def test_no_merge_or_move_improves_a_postprocessed_clustering(seed):
    component = random_component(seed, 24)
    start = np.random.default_rng(seed).integers(0, 1 + seed, 24)
    labels = postprocess(component, start).tolist()
    rivals = [start, *reference.neighbouring_labellings(labels)]
    assert cost(component, labels) == min(cost(component, rival) for rival in rivals)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_trial_counts_its_gain_exactly_and_is_taken_back_if_it_lost(seed):
    component, random = random_component(seed, 30), np.random.default_rng(seed)
    labels = postprocess(component, np.arange(30))
    clusters, journal, tally = clusters_of(labels), journal_for(labels), tally_for(component)
    gains = []
    for _ in range(40):
        before = clusters.labels.copy()
        target = empty_cluster(clusters.sizes, 0)
        for vertex in random.choice(30, 8, replace=False).tolist():
            move(component, clusters, journal, vertex, target)
        repair(component, clusters, journal, tally)
        after = clusters.labels.copy()
        gains.append(journal.counts[GAIN])
        assert gains[-1] == cost(component, before) - cost(component, after)
        close(clusters, journal)
        assert (clusters.labels == (before if gains[-1] < 0 else after)).all()
        assert (clusters.sizes == np.bincount(clusters.labels, minlength=60)).all()
    assert min(gains) < 0 <= max(gains)


@pytest.mark.parametrize("seed", SEEDS)
def test_perturbing_and_repairing_finds_the_optimum_of_a_small_component(seed):
    component = random_component(seed, 8, density=0.8)
    labels = perturb_and_repair(component, postprocess(component, np.arange(8)), seed)
    assert cost(component, labels) == reference.least_cost(component.matrix())


def test_more_generations_never_cost_more_and_sometimes_less():
    components = [random_component(seed, 40) for seed in range(4)]
    costs = np.array([[cost(c, training.train(c, g, 0)) for g in (0, 1, 6)] for c in components])
    assert (np.diff(costs) <= 0).all()
    assert (np.diff(costs) < 0).any(axis=0).all()


@pytest.mark.parametrize(("count", "layouts"), [(2, 26), (40, 26 + 2 * 15)])
def test_training_breeds_fifteen_a_generation_unless_the_component_is_easy(
    count, layouts, monkeypatch
):
    tried = []

    def recorded(component, parameters, dice):
        tried.append(parameters)
        return lay_out(component, parameters, dice)

    monkeypatch.setattr(training, "lay_out", recorded)
    training.train(random_component(0, count), 2, 0)
    assert len(tried) == layouts
