import numpy as np
import pytest
from scipy.stats import false_discovery_control, fisher_exact

from symbet import InputError
from symbet.algorithms.pangenome.association import associate
from symbet.algorithms.pangenome.curves import accumulation_curves
from symbet.algorithms.pangenome.odd_genomes import core_identity, judge_genomes
from symbet.core.catalog import Catalog
from symbet.core.partitions import Thresholds
from symbet.core.records import Groups, Proteome


def matrix(seed, families=60, genomes=14):
    random = np.random.default_rng(seed)
    return random.random((families, genomes)) < random.uniform(-0.1, 1.2, (families, 1))


@pytest.mark.parametrize("seed", range(3))
def test_curves_count_unions_and_intersections(seed):
    present = matrix(seed)
    order = np.random.default_rng(seed).permutation(14)
    sets = [set(np.flatnonzero(present[:, genome])) for genome in order]
    curves = accumulation_curves(present, 1, seed)
    assert curves.total.mean == [len(set.union(*sets[:n])) for n in range(1, 15)]
    assert curves.core.mean == [len(set.intersection(*sets[:n])) for n in range(1, 15)]


def test_exponents_are_those_of_the_extremes():
    private, same = accumulation_curves(np.eye(9, dtype=bool)), np.ones((5, 9), bool)
    assert (private.heaps_exponent, private.decay_exponent) == (1, 0)
    assert accumulation_curves(same).heaps_exponent == 0
    assert accumulation_curves(same).decay_exponent is None
    assert accumulation_curves(same[:, :2]).heaps_exponent is None


@pytest.mark.parametrize("inside", [1, 5, 7])
def test_associations_equal_scipys(inside):
    present, chosen = matrix(inside), np.arange(14) < inside
    found = associate(present, chosen)
    tables = [[[(r & c).sum(), (~r & c).sum()] for c in (chosen, ~chosen)] for r in present]
    expected = np.array([fisher_exact(table).pvalue for table in tables])
    assert found.p_value == pytest.approx(expected)
    varying = present.any(axis=1) & ~present.all(axis=1)
    assert found.q_value[varying] == pytest.approx(false_discovery_control(expected[varying]))


def test_each_kind_of_odd_genome_is_flagged_and_no_other():
    present = np.vstack([np.ones((400, 20), bool), matrix(0, 100, 20), np.zeros((150, 20), bool)])
    broken, identity = np.zeros_like(present), np.full(20, 0.995)
    present[:80, 0] = False
    present[500:, 1] = True
    broken[:90, 2] = True
    present[:60, 3], identity[3] = False, 0.94
    expected = [["incomplete"], ["contaminated"], ["fragmented"], ["another species"]]
    assert judge_genomes(present, broken, identity).flags == expected + [[]] * 16
    few = judge_genomes(present[:, :4], broken[:, :4], identity[:4])
    assert not few.judged and not any(few.flags)


def test_identity_is_to_the_commonest_allele_of_the_same_length():
    alleles = ["MKKKKKKKKK", "MKKKKKKKKK", "MKKKKKKKAA", "MKKK"]
    catalog = Catalog(Proteome(f"g{n}", ["a"], [""], [text]) for n, text in enumerate(alleles))
    assert core_identity(catalog, Groups.from_lists([range(4)])).tolist() == [1, 1, 0.8, 0]


def test_thresholds_are_inclusive_and_checked():
    assert [Thresholds().partition(n, 20) for n in (20, 19, 3, 2)] == list(Thresholds().ranges())
    assert Thresholds(core=90).partition(18, 20) == "core"
    with pytest.raises(InputError, match="core must be above 0"):
        Thresholds(core=101)
