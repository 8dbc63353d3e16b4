from collections import Counter

import numpy as np

from symbet.algorithms.simulation import simulate
from symbet.algorithms.trees.alignment import align
from symbet.algorithms.trees.neighbour_joining import Joins, neighbour_joining
from symbet.algorithms.trees.shared_duplications import missed_clades, support, with_clades
from tests.reference.alignment_inputs import mutated, protein
from tests.reference.histories import infer_trees, score_duplications

#: ((a, b), (c, (d, e))), with a bit for each genome from a = 1 on.
FIVE = Joins(np.array([[0, 1], [3, 4], [2, 6], [5, 7]]), np.ones(9))


def test_a_fragment_and_a_fused_gene_align_with_their_family():
    random = np.random.default_rng(0)
    ancestor, other = protein(random, 200), protein(random, 150)
    proteins = [mutated(random, ancestor, 0.2, 0) for _ in range(5)]
    proteins += [proteins[0][80:140], other + proteins[1]]
    found = align(proteins)
    assert [row.replace("-", "") for row in found.rows(proteins)] == proteins
    assert found.columns_of(5).tolist() == found.columns_of(0)[80:140].tolist()
    assert found.columns_of(6)[150:].tolist() == found.columns_of(1).tolist()


def test_most_duplications_are_found_and_true():
    simulation = simulate(7, 60, 11, duplication=0.4, fusion=0)
    families, found = infer_trees(simulation)
    assert min(score_duplications(simulation, found.trees, families)) > 0.8


def duplicated(counts, family=0b11111):
    return Counter({(clade, clade, family): count for clade, count in counts.items()})


def test_many_shared_duplications_overrule_one_branch_and_few_do_not():
    assert missed_clades(FIVE, duplicated({0b01100: 30})) == [0b01100]
    assert missed_clades(FIVE, duplicated({0b01100: 9})) == []
    assert missed_clades(FIVE, duplicated({0b01100: 30, 0b11000: 9})) == []


def test_a_genome_that_lacks_the_family_shows_nothing_of_its_duplication():
    assert missed_clades(FIVE, duplicated({0b01100: 30}, family=0b01111)) == []


def test_a_new_clade_replaces_one_branch_and_leaves_the_others():
    far = np.random.default_rng(1).random((5, 5))
    far = (far + far.T) * (1 - np.eye(5))
    found = neighbour_joining(far, far, with_clades(FIVE, [0b01100], "abcde"), "abcde")
    assert {0b01100, 0b11100} <= set(found.masks())


def test_duplications_that_contradict_each_other_speak_for_no_root():
    found = duplicated({0b01111: 9, 0b11110: 7, 0b00110: 4})
    assert support([0b01111, 0b11110, 0b00110], found).tolist() == [0, 0, 4]
