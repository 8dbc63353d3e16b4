import numpy as np
import pytest

from symbet.algorithms.trees.clades import Clades
from symbet.algorithms.trees.events import DUPLICATION, GENE, label
from symbet.algorithms.trees.gene_tree import reconcile
from symbet.algorithms.trees.hogs import find_founders, hogs_at
from symbet.algorithms.trees.neighbour_joining import neighbour_joining
from symbet.algorithms.trees.orthologs import ortholog_pairs
from symbet.algorithms.trees.protein_tree import ProteinTree
from symbet.algorithms.trees.rearrangement import preorder, rearranged
from symbet.algorithms.trees.rooting import event_costs
from symbet.core.records import Groups
from symbet.core.tree import Tree
from tests.reference import reconciliation as naive

SEEDS = range(150)


def random_joins(random, leaves):
    left, pairs = list(range(leaves)), []
    while len(left) > 1:
        pairs.append([left.pop(random.integers(len(left))) for _ in range(2)])
        left.append(leaves + len(pairs) - 1)
    lengths, firmness = random.exponential(0.2, (2, 2 * leaves - 1))
    return ProteinTree(np.array(pairs), lengths, 20 * firmness, 300)


def case(seed):
    """Return a species tree, a tree of genes, and each gene's genome."""
    random = np.random.default_rng(seed)
    shape = random_joins(random, int(random.integers(2, 9)))
    children = [*[()] * shape.leaves, *shape.pairs.tolist()]
    names = list(map(str, range(len(children))))
    species = Tree.from_children(len(children) - 1, children, names, shape.lengths.tolist())
    genes = random_joins(random, int(random.integers(2, 18)))
    return species, genes, np.sort(random.choice(species.tips, genes.leaves))


def nested(joins):
    nodes = list(range(joins.leaves))
    for a, b in joins.pairs.tolist():
        nodes.append((nodes[a], nodes[b]))
    return nodes[-1]


def nested_result(tree, node=0):
    if tree.events[node] == GENE:
        return int(tree.genes[node])
    return nested_result(tree, node + 1), nested_result(tree, tree.ends[node + 1])


def test_the_cost_of_every_root_equals_a_reconciliation_from_scratch():
    for species, genes, genomes in map(case, SEEDS):
        costs = {side: naive.cost(t, genomes, species) for side, t in naive.rootings(nested(genes))}
        below = [{leaf for leaf in range(genes.leaves) if m >> leaf & 1} for m in genes.masks()]
        found = event_costs(genes, genomes, Clades.of(species))
        assert found.tolist() == [costs[frozenset(side)] for side in below[:-1]]


def test_duplications_are_those_of_the_definition():
    for species, genes, genomes in map(case, SEEDS):
        leaves = np.append(genomes, [-1] * genes.leaves)[preorder(genes.pairs)]
        events, _ = label(leaves, Clades.of(species))
        assert (events == DUPLICATION).tolist() == [
            isinstance(node, tuple) and naive.is_duplication(node, genomes, species)
            for node in naive.subtrees(nested(genes))
        ]


def test_moves_save_events_and_firm_branches_stand():
    saved = 0
    for species, genes, genomes in map(case, SEEDS):
        moved = rearranged(genes, genomes, Clades.of(species))
        assert sorted(naive.leaves(nested(moved))) == list(range(genes.leaves))
        saved += naive.cost(nested(genes), genomes, species)
        saved -= naive.cost(nested(moved), genomes, species)
        genes.firmness[:] = 1000
        assert rearranged(genes, genomes, Clades.of(species)) is genes
    assert saved > 2 * len(SEEDS)


def test_orthologs_and_hogs_follow_from_the_events():
    for species, genes, genomes in map(case, SEEDS):
        everyone = np.arange(genes.leaves)
        found = reconcile(genes, everyone, genomes, Clades.of(species))
        tree = nested_result(found)
        assert sorted(naive.leaves(tree)) == everyone.tolist()
        labelled = zip(naive.subtrees(tree), found.events, found.clades.tolist(), strict=True)
        duplications = {node: clade for node, event, clade in labelled if event == DUPLICATION}
        parts = ortholog_pairs(found, genomes)
        pairs = {pair for part in parts for pair in zip(part.a, part.b, strict=True)}
        assert pairs == naive.orthologs(tree, genomes, duplications)
        shown = np.column_stack([range(len(species)), species.ends])
        founders = find_founders([found], Groups.from_lists([everyone]), genomes, species, shown)
        for clade in set(range(len(species))) - set(species.tips):
            hogs = {
                frozenset(h.tolist()) for h in hogs_at(founders, genomes, species, {clade}).genes
            }
            assert hogs == naive.hogs(tree, genomes, species, duplications, clade)
            assert clade or all(any({*pair} <= hog for hog in hogs) for pair in pairs)


@pytest.mark.parametrize(("stem", "hogs"), [(0.05, 1), (1.5, 2)])
def test_copies_too_far_apart_for_their_clade_are_older_than_the_root(stem, hogs):
    species = Tree([-1, 0, 0, 2, 2], ["", "out", "", "a", "b"], [None, 0.5, 0.4, 0.1, 0.1])
    pairs = np.array([[1, 3], [2, 4], [5, 6], [0, 7]])
    lengths = np.array([0.5, 0.1, 0.1, 0.1, 0.1, 0.05, stem, 0.35, 0])
    genes, genomes = ProteinTree(pairs, lengths, np.full(9, 9.0), 400), np.array([1, 3, 3, 4, 4])
    found = reconcile(genes, np.arange(5), genomes, Clades.of(species))
    assert 1 + ((found.events == DUPLICATION) & (found.clades == 0)).sum() == hogs
    assert {(0, 1), (0, 3)} <= {
        pair for part in ortholog_pairs(found, genomes) for pair in zip(part.a, part.b, strict=True)
    }


def test_neighbour_joining_recovers_a_tree_from_its_path_lengths():
    for _, genes, _ in map(case, SEEDS):
        wanted, matrix = (
            naive.path_lengths(genes.pairs, genes.lengths),
            np.zeros([genes.leaves] * 2),
        )
        for (a, b), distance in wanted.items():
            matrix[a, b] = matrix[b, a] = distance
        found = neighbour_joining(matrix, matrix)
        assert naive.path_lengths(found.pairs, found.lengths) == pytest.approx(wanted)
