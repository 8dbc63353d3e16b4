import numpy as np
import pytest

from symbet.algorithms.families import find_families, similarity_graph
from symbet.algorithms.scores import compare_groups
from symbet.algorithms.simulation import simulate
from symbet.core.clustering import SIMILARITIES, ClusterSettings
from symbet.core.progress import Reporter
from symbet.core.records import Hits
from symbet.core.settings import Settings
from symbet.core.workers import Workers
from symbet.loader.search.run import search_pairs

METHODS = pytest.mark.parametrize(
    "settings",
    [
        ClusterSettings(),
        ClusterSettings("mcl"),
        ClusterSettings("mcl", "soh", symmetrise=True),
        ClusterSettings("force"),
        ClusterSettings("force", coverage_factor=10, threshold=-2.2),
    ],
    ids=["default", "mcl", "symmetrised", "force", "force below 0"],
)


@pytest.fixture(scope="module")
def simulation():
    return simulate(6, 80, seed=3)


@pytest.fixture(scope="module")
def searched(simulation):
    proteomes = simulation.proteomes
    pairs = np.column_stack(np.triu_indices(len(proteomes))).astype(np.int32)
    found = search_pairs(proteomes, pairs, Settings(), Workers(), Reporter())
    lengths = np.int32([len(sequence) for p in proteomes for sequence in p.sequences])
    genome_of = np.repeat(np.arange(6, dtype=np.int32), [len(p) for p in proteomes])
    return Hits.concatenate(part.hits for part in found), lengths, genome_of


def as_lists(families):
    return [group.tolist() for group in families.groups]


@METHODS
def test_each_method_recovers_simulated_families(settings, simulation, searched):
    found = find_families(*searched, settings, Workers())
    assert sorted(found.groups.members) == list(range(len(searched[1])))
    assert compare_groups(found.groups, simulation.families).f_measure > 0.9
    assert (found.cost is not None) == (settings.method == "force")


@METHODS
def test_the_order_of_hits_and_the_threads_change_nothing(settings, searched):
    hits, *genes = searched
    shuffled = hits.take(np.random.default_rng(0).permutation(len(hits)))
    first = find_families(hits, *genes, settings, Workers())
    second = find_families(shuffled, *genes, settings, Workers(3))
    assert (as_lists(first), first.cost) == (as_lists(second), second.cost)


@METHODS
@pytest.mark.parametrize("count", [0, 3])
def test_genes_without_hits_are_families_of_one(settings, count):
    lengths, genome_of = np.full(count, 100, np.int32), np.arange(count, dtype=np.int32)
    found = find_families(Hits.empty(), lengths, genome_of, settings, Workers())
    assert as_lists(found) == [[gene] for gene in range(count)]


@pytest.mark.parametrize("lacking", ["lengths", "genomes"])
def test_the_default_works_without_lengths_or_genomes(lacking, simulation, searched):
    hits, lengths, genome_of = searched
    genes = (0 * lengths, genome_of) if lacking == "lengths" else (lengths, 0 * genome_of)
    found = find_families(hits, *genes, ClusterSettings(), Workers())
    assert compare_groups(found.groups, simulation.families).f_measure > 0.9


@pytest.mark.parametrize("similarity", SIMILARITIES)
def test_coverage_selects_edges_and_adds_to_their_weight(similarity, searched):
    plain = similarity_graph(*searched, ClusterSettings("mcl", similarity, 0.9))
    raised = similarity_graph(*searched, ClusterSettings("mcl", similarity, 0.9, 10))
    assert plain.edge_count == (searched[0].coverage >= 0.9).sum() < len(searched[0])
    assert raised.weights - plain.weights == pytest.approx(9.5, abs=0.5001)
