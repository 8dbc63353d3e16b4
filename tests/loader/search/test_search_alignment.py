import math

import numpy as np
import pytest

from symbet.loader.search import smith_waterman
from symbet.loader.search.alignment import _find_starts, align, align_pair
from symbet.loader.search.bands import Bands
from symbet.loader.search.proteins import pack
from symbet.loader.search.scoring import bits_of, evalues_of
from symbet.loader.search.smith_waterman import best_ends
from tests.reference import alignment as reference
from tests.reference.alignment_inputs import biases, mutated, protein


def awkward_proteins(random):
    ancestor = protein(random, 70)
    relatives = [mutated(random, ancestor[random.integers(30) :], 0.3, 0.05) for _ in range(8)]
    return [*relatives, "M", "WW", "Q" * 40, "KE" * 25, "BJOUXZ" * 4 + ancestor[:30], "CKXX" * 5]


def test_bias_is_the_rounded_excess_score_against_the_surroundings():
    sequences = awkward_proteins(np.random.default_rng(0))
    proteins = pack(sequences)
    for index, sequence in enumerate(sequences):
        assert biases(proteins, index) == pytest.approx(reference.bias(sequence), abs=0.52)


@pytest.fixture(params=["in lanes", "in stripes"])
def either_kernel(request, monkeypatch):
    alone = request.param == "in stripes"
    monkeypatch.setattr(smith_waterman, "_count_better_alone", lambda bands, _: alone * len(bands))


@pytest.mark.parametrize("step", [1, -1])
def test_banded_scores_and_ends_equal_the_textbook_recurrence(either_kernel, step):
    random = np.random.default_rng(1)
    sequences = awkward_proteins(random)
    proteins = pack(sequences)
    a, b = random.integers(len(sequences), size=(2, 300))
    width = random.choice([1, 16, 37, 64, 150, 192], len(a)).astype(np.int32)
    low = (random.integers(-20, 20, len(a)) - width // 2).astype(np.int32)
    starts = proteins.starts[:-1] + (proteins.lengths - 1) * (step < 0)
    lengths = proteins.lengths
    ends = best_ends(
        proteins, Bands(starts[a], lengths[a], starts[b], lengths[b], low, width, step)
    )
    for k, pair in enumerate(zip(a, b, strict=True)):
        texts = [sequences[index][::step] for index in pair]
        corrections = [biases(proteins, index)[::step] for index in pair]
        expected = reference.smith_waterman(*texts, *corrections, low[k], low[k] + width[k] - 1)
        assert ends.score[k] == expected[0]
        assert not expected[0] or (ends.row[k], ends.column[k]) == expected[1:]


def test_starts_by_the_walk_equal_those_of_a_backward_pass(either_kernel):
    random = np.random.default_rng(8)
    unit, ancestor = protein(random, 23), protein(random, 150)
    sequences = [
        mutated(random, ancestor[random.integers(60) :] + unit * random.integers(9), change, 0.03)
        for change in (0, 0.05, 0.2, 0.4) * 5
    ]
    sequences += [unit * 12, ancestor[:40] + protein(random, 70) + ancestor[40:]]
    proteins = pack(sequences)
    a, b = random.integers(len(sequences), size=(2, 400))
    width = random.choice([16, 64, 192, 768], len(a)).astype(np.int32)
    low = (random.integers(-40, 40, len(a)) - width // 2).astype(np.int32)
    starts, lengths = proteins.starts, proteins.lengths
    bands = Bands(starts[a], lengths[a], starts[b], lengths[b], low, width, 1, math.inf)
    ends = best_ends(proteins, bands)
    walked = np.flatnonzero(ends.start_row >= 0)
    assert len(walked) > 300
    found = ends.start_row.tolist(), ends.start_column.tolist()
    _find_starts(proteins, bands, walked, ends)
    assert found == (ends.start_row.tolist(), ends.start_column.tolist())


def test_stripes_equal_lanes_on_long_proteins_with_repeats_and_gaps(monkeypatch):
    random = np.random.default_rng(9)
    parts = [protein(random, size) for size in (30, 90, 250, 400)]
    orders = (random.integers(len(parts), size=random.integers(2, 9)) for _ in range(12))
    proteins = pack([mutated(random, "".join(parts[p] for p in order), 0.2) for order in orders])
    a, b = random.integers(12, size=(2, 100)).astype(np.int32)
    low = random.integers(-1500, 0, len(a)).astype(np.int32)
    high = random.integers(0, 1500, len(a)).astype(np.int32)
    results = []
    for count in (lambda bands, _: 0, lambda bands, _: len(bands)):
        monkeypatch.setattr(smith_waterman, "_count_better_alone", count)
        results.append([each.tolist() for each in align(proteins, a, b, low, high, 1.0)[:-1]])
    assert results[0] == results[1]


def test_align_pair_scores_the_whole_matrix_in_either_order():
    sequences = awkward_proteins(np.random.default_rng(2))
    proteins = pack(sequences)
    for a, b in zip(range(8), [1, 2, 3, 4, 5, 6, 7, 12], strict=True):
        corrections = biases(proteins, a), biases(proteins, b)
        score, *_ = reference.smith_waterman(sequences[a], sequences[b], *corrections)
        forth, back = align_pair(sequences[a], sequences[b]), align_pair(sequences[b], sequences[a])
        assert forth.bits == back.bits == pytest.approx(bits_of(np.array(score)))
        assert (forth.coverage_a, forth.coverage_b) == (back.coverage_b, back.coverage_a)


def test_coverage_is_each_proteins_share_of_the_shared_domain():
    domain = "W" + protein(np.random.default_rng(3), 98) + "W"
    found = align_pair("D" * 300 + domain, "L" * 40 + domain + "L" * 60)
    assert (found.coverage_a, found.coverage_b) == (0.25, 0.5)


def test_proteins_with_nothing_in_common_have_no_alignment():
    found = align_pair("W", "D")
    assert (found.bits, found.evalue, found.coverage_a) == (0, math.inf, 0)


def test_shared_composition_alone_is_not_significant():
    random = np.random.default_rng(4)
    a, b = ("".join(random.choice(list("KKKEENQ"), 600)) for _ in range(2))
    assert reference.smith_waterman(a[:200], b[:200], [0] * 200, [0] * 200)[0] > 400
    assert align_pair(a, b).evalue > 1


def test_scores_beyond_sixteen_bits_are_exact():
    giant = protein(np.random.default_rng(5), 7000)
    proteins = pack([giant])
    same = np.zeros(8, np.int32)
    found = align(proteins, same, same, same, same, 1e-3)
    corrections = [biases(proteins, 0)] * 2
    expected = sum(
        reference.smith_waterman(x, x, [y], [z])[0]
        for x, y, z in zip(giant, *corrections, strict=True)
    )
    assert expected > 2**16
    assert found.score.tolist() == [expected] * 8
    assert found.coverage_a.tolist() == [1] * 8


def test_a_short_proteins_evalue_is_the_one_diamond_reports():
    # DIAMOND 2.1.3 with --dbsize 27 gives 8.69e-17 for a raw score of 117 between 27-mers.
    score, length = np.array([[2 * 117], [27]], np.int32)
    assert evalues_of(score, length, length)[0] * 27 / 1e8 == pytest.approx(8.69e-17, 0.02, 0)
