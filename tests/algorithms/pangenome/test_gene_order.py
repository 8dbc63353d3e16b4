import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from symbet.algorithms.pangenome import context
from symbet.algorithms.pangenome.adjacency import (
    Adjacency,
    adjacent_families,
    linear_order,
    oriented_links,
)
from symbet.algorithms.pangenome.likeness import Likeness, family_likeness
from symbet.core.positions import Positions
from tests.reference import pangenome as naive

FAMILIES = 6
GENE = st.tuples(st.integers(0, FAMILIES - 1), st.sampled_from([1, -1]))
GENOMES = st.lists(
    st.lists(st.lists(GENE, min_size=1, max_size=9), min_size=1, max_size=3), min_size=1, max_size=4
)


def arrays(genomes):
    """Return each gene's family, genome and position, with the genes in no order of place."""
    rows = [
        (family, genome, f"{genome}.{number}", 100 * place + 1, 100 * place + 90, strand)
        for genome, contigs in enumerate(genomes)
        for number, contig in enumerate(contigs)
        for place, (family, strand) in enumerate(contig)
    ]
    family_of, genome_of, *places = zip(*sorted(rows), strict=True)
    return np.int32(family_of), np.int32(genome_of), Positions.from_columns(*places)


def counted(pairs):
    return dict(zip(zip(pairs.a, pairs.b, strict=True), pairs.genomes, strict=True))


@given(GENOMES)
def test_adjacent_families_are_counted_once_a_genome(genomes):
    assert counted(adjacent_families(*arrays(genomes))) == naive.adjacency(genomes)


@given(GENOMES)
def test_oriented_links_are_the_same_from_the_other_strand(genomes):
    flipped = [[[(f, -s) for f, s in contig[::-1]] for contig in contigs] for contigs in genomes]
    links = counted(oriented_links(*arrays(genomes)))
    assert links == counted(oriented_links(*arrays(flipped)))
    assert {(a // 2, b // 2) for a, b in links} == set(naive.adjacency(genomes))


def test_a_link_keeps_the_strands():
    assert counted(oriented_links(*arrays([[[(1, 1), (0, -1)]]]))) == {(0, 3): 1}


@given(GENOMES)
def test_contexts_agree_as_defined(genomes):
    family_of, _, positions = arrays(genomes)
    wanted, trust = np.ones(FAMILIES, bool), np.ones(FAMILIES)
    neighbours = context.neighbours_of(positions)
    contexts = context.Contexts.of(family_of, wanted, neighbours, family_of, trust)
    a, b = np.triu_indices(FAMILIES)
    expected = [naive.agreement(genomes, *pair, context.WEIGHTS) for pair in zip(a, b, strict=True)]
    assert contexts.agreement(a, b) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_two_families_are_as_alike_as_their_closest_genes(seed):
    random = np.random.default_rng(seed)
    protein_of = np.int32(np.r_[:8, random.integers(8, size=seed)])
    family_of = np.int32(random.integers(5, size=len(protein_of)))
    a, b = np.int32(np.triu_indices(8, 1))
    values = random.random(len(a))
    proteins = Likeness(a, b, values, values).take(random.random(len(a)) < seed / 30)
    found = family_likeness(proteins, protein_of, family_of)
    pairs = dict(zip(zip(proteins.a, proteins.b, strict=True), proteins.part, strict=True))
    expected = naive.best_likeness(pairs, protein_of, family_of)
    assert dict(zip(zip(found.a, found.b, strict=True), found.part, strict=True)) == expected


def test_an_island_is_ordered_where_it_inserts():
    backbone = [(family, family + 1, 9) for family in range(7)]
    pairs = Adjacency(*np.array([*backbone, (3, 8, 2), (8, 9, 2), (4, 9, 1)]).T)
    component, place = linear_order(np.arange(12) < 11, pairs)
    assert component.tolist() == [1] * 10 + [2, 0]
    assert np.argsort(place[:10]).tolist() == [7, 6, 5, 4, 3, 8, 9, 2, 1, 0]
