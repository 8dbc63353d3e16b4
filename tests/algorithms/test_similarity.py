from dataclasses import replace

import numpy as np
import pytest

from symbet.algorithms import similarity
from symbet.core.records import Hits
from tests.reference.families import naive_similarities


def hits_of(a, b, bits):
    bits, ones = np.float32(bits), np.ones(len(a), np.float32)
    return Hits(np.int32(a), np.int32(b), bits, bits, np.float64(ones), ones, ones)


@pytest.mark.parametrize("seed", range(12))
def test_normalised_scores_and_affinities_follow_their_definitions(seed):
    random = np.random.default_rng(seed)
    lengths, genome_of = random.integers(50, 500, 25), random.integers(1 + seed, size=25)
    a, b = random.permutation(np.triu_indices(25, 1), axis=1)[:, :60]
    bits = 50.0 * random.integers(1, 6, 60)
    scores = dict(zip(zip(a, b, strict=True), bits, strict=True))
    normalised, affinities = naive_similarities(scores, lengths, genome_of)
    hits = hits_of(a, b, bits)
    assert similarity.normalised_bits(hits, lengths, genome_of) == pytest.approx(normalised)
    assert similarity.affinity(hits, lengths, genome_of) == pytest.approx(affinities)


def test_orthologs_score_alike_at_any_length_and_distance():
    size = np.arange(100, 600)
    genes = np.arange(len(size))
    hits = hits_of(np.tile(genes, 2), np.arange(500, 1500), np.r_[1.8 * size, 0.6 * size])
    scores = similarity.normalised_bits(hits, np.tile(size, 3), np.repeat([0, 1, 2], 500))
    assert scores == pytest.approx(1, abs=0.03)


def test_force_functions_use_evalues_hsps_and_coverage():
    hits = replace(
        hits_of([0, 0], [1, 2], [50, 900]),
        evalue=np.array([1e-5, 0]),
        soh=np.float32([8, 400]),
        coverage=np.float32([0.5, 1]),
    )
    assert similarity.best_hit(hits) == pytest.approx([5, 323.3], abs=0.01)
    assert similarity.with_coverage(similarity.sum_of_hits(hits), hits, 20).tolist() == [18, 420]


def test_a_hit_found_in_one_direction_keeps_its_score():
    hits = replace(hits_of([0], [1], [70]), bits_ab=np.float32([0]))
    assert similarity.bit_score(hits).tolist() == [70]


@pytest.mark.parametrize("seed", range(8))
def test_a_leading_hit_has_few_better_rivals_for_one_of_its_genes(seed):
    random = np.random.default_rng(seed)
    genome_of, places = random.integers(3, size=20), 1 + seed % 3
    a, b = random.permutation(np.triu_indices(20, 1), axis=1)[:, :120]
    rows = list(zip(a, b, 50 * random.integers(1, 9, 120), strict=True))
    both_ways = rows + [(b, a, bits) for a, b, bits in rows]

    def better(gene, other, bits):
        return sum(
            g == gene and genome_of[o] == genome_of[other] and s > bits for g, o, s in both_ways
        )

    expected = [
        (a, b)
        for a, b, s in rows
        if genome_of[a] == genome_of[b] or min(better(a, b, s), better(b, a, s)) < places
    ]
    kept = similarity.leading_hits(hits_of(*zip(*rows, strict=True)), genome_of, places)
    assert list(zip(kept.a, kept.b, strict=True)) == expected
