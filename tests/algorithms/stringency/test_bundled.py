"""Split trees from bundles, against those of the graph that the bundles stand for."""

from typing import NamedTuple

import numpy as np
import pytest

from symbet.algorithms.stringency import (
    bundle_components,
    bundle_hierarchy,
    bundled,
    split_hierarchy,
    stringency_groups,
)
from symbet.core.bundles import Bundles
from symbet.core.records import Graph
from symbet.core.workers import Workers
from tests.algorithms.stringency.test_hierarchy import BackwardsByPickle
from tests.algorithms.stringency.views import nested, rows
from tests.reference.clique_percolation import split_trees


class Strains(NamedTuple):
    bundles: Bundles
    lineage_of: np.ndarray
    representative: np.ndarray

    def graph(self):
        of_gene, count = self.bundles.of_gene, len(self.bundles) + 1
        linked = np.zeros((count, count), bool)
        linked[self.bundles.a, self.bundles.b] = linked[self.bundles.b, self.bundles.a] = True
        apart = self.lineage_of[:, None] != self.lineage_of
        a, b = np.nonzero(linked[np.ix_(of_gene, of_gene)] & apart)
        return Graph.from_edges(len(of_gene), self.representative[a], self.representative[b])


def strains(of_gene, links, lineage_of=None, representative=None):
    genes = np.arange(len(of_gene), dtype=np.int32)
    a, b = np.array(sorted(links), np.int32).reshape(-1, 2).T
    return Strains(
        Bundles(np.array(of_gene, np.int32), a, b),
        genes if lineage_of is None else np.array(lineage_of, np.int32),
        genes if representative is None else np.array(representative, np.int32),
    )


def random_strains(seed, families, genes, kinds):
    """Shuffled families with common and rare bundles, paralogs, clades and in-paralog sets."""
    random = np.random.default_rng(seed)
    family = random.permutation(np.repeat(np.arange(families), genes))
    lineages = random.integers(genes // 3, 3 * genes, families)
    lineage_of = random.integers(lineages[family])
    kind = (kinds * random.random(len(family)) ** 2).astype(int) + kinds * family
    paired = random.random(len(family)) > 0.05
    used, numbers = np.unique(kind[paired], return_inverse=True)
    of_gene = np.full(len(family), -1)
    of_gene[paired] = numbers
    a, b = np.nonzero(np.triu(used[:, None] // kinds == used // kinds))
    density = np.where(a == b, 0.9, random.choice([0.4, 0.7, 0.9], families)[used[a] // kinds])
    kept = random.random(len(a)) < density
    sets = np.where(random.random(len(family)) < 0.3, 0, 1 + np.arange(len(family)))
    _, first, inverse = np.unique([family, lineage_of, sets], True, True, axis=1)
    return strains(of_gene, zip(a[kept], b[kept], strict=True), lineage_of, first[inverse.ravel()])


def columns(tree):
    levels = tree.min_stringency, tree.max_stringency, tree.resolved_to
    return [x.tolist() for x in (tree.groups.offsets, tree.groups.members, tree.parent, *levels)]


def test_trees_equal_those_of_plain_clique_enumeration():
    case = random_strains(0, families=150, genes=13, kinds=7)
    assert sorted(nested(bundle_hierarchy(*case).expanded())) == split_trees(case.graph())


@pytest.mark.parametrize("seed", range(3))
def test_jumps_give_the_groups_that_are_found_level_by_level(seed):
    case = random_strains(seed, families=25, genes=70, kinds=12)
    tree = bundle_hierarchy(*case).expanded()
    spans = zip(tree.groups, tree.min_stringency, tree.max_stringency, strict=True)
    found = [(m, group.tolist()) for group, low, high in spans for m in range(low, high + 1)]
    assert sorted(found) == sorted(rows(stringency_groups(case.graph(), case.lineage_of)))


@pytest.mark.parametrize("budget", [1, 3_000, 30_000, 300_000, 10**9])
def test_both_layouts_give_the_same_trees_in_the_same_order_at_any_budget(budget):
    case = random_strains(4, families=20, genes=50, kinds=12)
    found = bundle_hierarchy(*case, budget=budget).expanded()
    assert columns(found) == columns(split_hierarchy(case.graph(), case.lineage_of, budget=budget))
    assert found.resolved_to.any() == (budget < 300_000)


def test_a_cut_tree_is_the_whole_one_up_to_its_mark():
    def up_to(tree, mark):
        members, low, high, children = tree
        return (
            members,
            low,
            min(high, mark),
            sorted(up_to(c, mark) for c in children if high < mark),
        )

    case = random_strains(5, families=8, genes=70, kinds=14)
    whole, marks = nested(bundle_hierarchy(*case).expanded()), set()
    for budget in 2 ** np.arange(13, 21):
        found = bundle_hierarchy(*case, budget=int(budget)).expanded()
        reached = [mark or 99 for mark in found.resolved_to[found.parent < 0].tolist()]
        assert nested(found) == list(map(up_to, whole, reached))
        marks.update(reached)
    assert len(marks) > 4


def test_a_family_of_5000_genomes_takes_the_steps_of_its_three_bundles():
    case = strains(np.repeat([0, 1, 2], [4000, 700, 300]), [(0, 0), (0, 1), (0, 2), (1, 1), (2, 2)])
    found = bundle_hierarchy(*case, budget=10**7).expanded()
    shorter = [*range(4000), *range(4700, 5000)]
    children = [([*range(4700)], 4002, 4700, []), (shorter, 4002, 4300, [])]
    assert nested(found) == [([*range(5000)], 3, 4001, children)]
    assert not found.resolved_to.any()


def test_results_do_not_depend_on_tasks_or_on_which_other_components_are_asked_for(monkeypatch):
    case = random_strains(6, families=30, genes=20, kinds=6)
    whole = bundle_hierarchy(*case).expanded()
    monkeypatch.setattr(bundled, "_TASK_SIZE", 150)
    for workers in Workers(3), BackwardsByPickle():
        assert columns(bundle_hierarchy(*case, workers).expanded()) == columns(whole)
    chosen = bundle_components(case.bundles, case.representative).take(np.arange(0, 30, 3))
    inside, done = np.isin(np.arange(600), chosen.members[chosen.offsets[:-1]]), []
    found = bundle_hierarchy(*case, inside=inside, advance=done.append).expanded()
    assert nested(found) == [tree for tree in nested(whole) if tree[0][0] in chosen.members] != []
    assert sum(done) == len(chosen.members)


@pytest.mark.parametrize("case", [strains([], []), strains([-1], []), strains([0, 0], [(0, 0)])])
def test_bundles_without_a_triangle_have_no_groups(case):
    assert nested(bundle_hierarchy(*case).expanded()) == []
