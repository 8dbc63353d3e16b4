from dataclasses import replace
from statistics import mean

import numpy as np
import pytest

from symbet.algorithms import distinct_families as module
from symbet.algorithms.distinct_families import distinct_families, protein_edges
from symbet.algorithms.families import find_families
from symbet.algorithms.family_merging import copies_of
from symbet.core.clustering import ClusterSettings
from symbet.core.records import Hits
from symbet.core.workers import Workers


def hits_of(a, b, bits, coverage=1):
    bits = np.float32(bits)
    ones = np.ones_like(bits)
    return Hits(np.int32(a), np.int32(b), bits, bits, 0.0 * ones, np.float32(coverage * ones), ones)


def random_hits(random, proteins, size=25):
    """Blocks of proteins with tied scores, in which near numbers are the more alike."""
    a, b = np.triu_indices(proteins, 1)
    kept = (a // size == b // size) & (random.random(len(a)) < 2.5 / (b - a))
    a, b = a[kept], b[kept]
    bits = 30 + 10 * (random.integers(1, 40, len(a)) // (b - a))
    return hits_of(a, b, bits, random.uniform(0.3, 1, len(a)))


def as_lists(groups):
    return [group.tolist() for group in groups]


@pytest.mark.parametrize("genomes", [1, 3, 8])
def test_without_equal_proteins_the_families_are_those_of_the_default_method(genomes):
    random = np.random.default_rng(genomes)
    hits, lengths = random_hits(random, 400, 200), random.integers(80, 300, 400, np.int32)
    genome_of, genes = random.integers(genomes, size=400, dtype=np.int32), np.arange(400)
    found = distinct_families(hits, lengths, np.int32(genes), genome_of, Workers())
    expected = find_families(hits, lengths, genome_of, ClusterSettings(), Workers()).groups
    assert as_lists(found) == as_lists(expected)
    assert 8 < len(found) < 200


@pytest.fixture
def strains():
    random = np.random.default_rng(0)
    protein_of = np.int32(np.append(np.arange(100), 100 * random.random(300) ** 3))
    hits = random_hits(random, 100)
    common = np.flatnonzero(np.bincount(protein_of) > 1)
    hits = Hits.concatenate([hits, hits_of(common, common, np.full(len(common), 450))])
    hits = hits.take(np.lexsort((hits.b, hits.a)))
    return hits, np.full(100, 200, np.int32), protein_of, random.integers(6, size=400, dtype="i4")


def test_a_hit_between_proteins_has_the_mean_weight_of_their_genes(strains):
    hits, lengths, protein_of, genome_of = strains
    bits = dict(zip(zip(hits.a, hits.b, strict=True), hits.bits_ab.tolist(), strict=True))
    bits |= {(b, a): score for (a, b), score in bits.items()}

    def standing(protein, other):
        """Yield the share of the best score, and whether it leads, for each gene of the other."""
        for genome in genome_of[protein_of == other]:
            if set(genome_of[protein_of == protein]) != {genome}:
                rivals = [
                    bits.get((protein, rival), 0) for rival in protein_of[genome_of == genome]
                ]
                score = bits[protein, other]
                yield score / max(rivals), sum(rival > score for rival in rivals) < 3

    edges = protein_edges(hits, lengths, copies_of(protein_of, genome_of))
    found, compared = {(a, b): weights for a, b, *weights in zip(*edges, strict=True)}, 0
    for a, b, coverage in zip(hits.a, hits.b, hits.coverage.tolist(), strict=True):
        sides = list(standing(a, b)), list(standing(b, a))
        if all(sides):
            affinity = np.prod([mean(share for share, _ in side) for side in sides])
            soft = affinity * coverage**2 * max(mean(leads for _, leads in side) for side in sides)
            assert found.get((a, b), [0, 0]) == pytest.approx([soft * affinity, soft])
            compared += 1
    assert compared > 300


def test_batches_threads_and_the_order_of_genes_change_nothing(strains, monkeypatch):
    hits, lengths, protein_of, genome_of = strains
    whole = distinct_families(*strains, Workers())
    monkeypatch.setattr(module, "_BATCH_EDGES", 150)
    backwards = distinct_families(hits, lengths, protein_of[::-1], genome_of[::-1], Workers(3))
    assert sorted(as_lists(whole)) == sorted(sorted(399 - group) for group in backwards)
    assert sorted(whole.members) == list(range(400))


def test_invariant_paralogs_stay_apart_and_a_rare_fragment_joins_its_own():
    hits = hits_of([0, 0, 0, 1], [0, 1, 2, 1], [600, 90, 200, 600])
    hits = replace(hits, coverage=np.float32([1, 1, 0.35, 1]))
    protein_of, genome_of = np.int32([0] * 49 + [2] + [1] * 50), np.int32([*range(50)] * 2)
    found = distinct_families(hits, np.int32([300, 300, 100]), protein_of, genome_of, Workers())
    assert as_lists(found) == [[*range(50)], [*range(50, 100)]]


def test_equal_proteins_are_one_family_even_without_a_hit():
    lengths, genomes = np.int32([9, 9]), np.int32([0, 0, 1])
    found = distinct_families(Hits.empty(), lengths, np.int32([1, 0, 1]), genomes, Workers())
    assert as_lists(found) == [[0, 2], [1]]
