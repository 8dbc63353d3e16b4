import re
from io import StringIO

import numpy as np
import pytest
from Bio import Phylo, SeqIO

from symbet.algorithms.simulation import simulate
from symbet.core.errors import InputError


def test_the_seed_alone_decides_the_genomes():
    assert simulate(3, 20, seed=1).fasta() == simulate(3, 20, seed=1).fasta()
    assert simulate(3, 20, seed=1).fasta() != simulate(3, 20, seed=2).fasta()


def test_proteomes_are_in_canonical_order_and_equal_their_fasta():
    simulation = simulate(101, 5)
    assert [p.name for p in simulation.proteomes] == sorted(simulation.fasta())
    for proteome in simulation.proteomes:
        records = list(SeqIO.parse(StringIO(simulation.fasta()[proteome.name]), "fasta"))
        assert [record.id for record in records] == sorted(set(proteome.ids))
        assert [str(record.seq) for record in records] == proteome.sequences
        assert all(re.fullmatch("M[A-Y]{50,}", sequence) for sequence in proteome.sequences)


def test_a_fused_gene_is_in_two_families_and_any_other_in_one():
    simulation = simulate(5, 60, fusion=0.2)
    expected = np.ones(sum(map(len, simulation.proteomes)))
    expected[simulation.fused] = 2
    assert len(simulation.fused) > 0
    assert np.array_equal(np.bincount(simulation.families.members), expected)


def test_without_duplication_loss_or_fusion_each_genome_has_each_family_once():
    simulation = simulate(4, 30, ancient_duplication=0, duplication=0, loss=0, fusion=0)
    assert [(family // 30).tolist() for family in simulation.families] == [[0, 1, 2, 3]] * 30


def test_identity_falls_with_the_distance_in_the_species_tree():
    simulation = simulate(6, 40, ancient_duplication=0, duplication=0, loss=0, fusion=0, indels=0)
    tree = Phylo.read(StringIO(simulation.tree), "newick")
    sequences = [sequence for p in simulation.proteomes for sequence in p.sequences]
    columns = [[*"".join(sequences[f[i]] for f in simulation.families)] for i in range(6)]
    pairs = list(zip(*np.triu_indices(6, 1), strict=True))
    identity = [np.equal(columns[i], columns[j]).mean() for i, j in pairs]
    distance = [tree.distance(f"sim0{i + 1}", f"sim0{j + 1}") for i, j in pairs]
    assert np.corrcoef(identity, distance)[0, 1] < -0.95


def test_no_genome_dies_out():
    assert all(map(len, simulate(4, 2, loss=50).proteomes))


@pytest.mark.parametrize("wrong", [{"genomes": 0}, {"families": 0}, {"seed": -1}, {"loss": -1}])
def test_impossible_settings_are_refused(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        simulate(**wrong)
