import numpy as np
import pytest

from symbet.loader.search.candidates import SeedFilter
from symbet.loader.search.presets import SEEDED_PRESETS, SHAPES, SHORT
from symbet.loader.search.proteins import pack
from symbet.loader.search.seeds import seed_codes
from tests.reference.alignment import good_windows
from tests.reference.alignment_inputs import biases, mutated, protein


def candidates(sequences, preset, targets, queries):
    proteins = pack(sequences)
    seed_filter = SeedFilter(proteins, seed_codes(proteins.letters), preset)
    return sorted(seed_filter.candidates(targets, queries).tolist())


@pytest.mark.parametrize("name", SEEDED_PRESETS)
@pytest.mark.parametrize(
    ("targets", "queries"),
    [(range(1, 7), range(3, 10)), (range(3), range(4, 10)), (range(10), range(2, 7))],
    ids=["overlapping", "apart", "nested"],
)
def test_the_filter_equals_a_comparison_of_all_seeds(name, targets, queries):
    random, preset = np.random.default_rng(6), SEEDED_PRESETS[name]
    ancestor = protein(random, 60) + "Q" * 15 + "BJOUXZ" + protein(random, 30)
    sequences = [mutated(random, ancestor[random.integers(40) :], 0.3) for _ in range(6)]
    sequences += [protein(random, SHORT) + ancestor, "M", ancestor[:30] * 3, ancestor[:14]]
    proteins, expected = pack(sequences), []
    for query in queries:
        for target in range(targets.start, min(query, targets.stop)):
            pair = (sequences[query], sequences[target])
            corrections = (biases(proteins, query), biases(proteins, target))
            shapes = SHAPES[: preset.shapes if max(map(len, pair)) > SHORT else preset.short_shapes]
            if found := list(good_windows(*pair, *corrections, shapes, preset)):
                scores, diagonals = zip(*found, strict=True)
                row = [query, target, max(scores), sum(scores), min(diagonals), max(diagonals)]
                expected.append(row)
    assert len(expected) > 5
    assert candidates(sequences, preset, targets, queries) == expected


def test_a_family_that_overflows_every_buffer_loses_no_pair():
    random = np.random.default_rng(7)
    ancestor = protein(random, 120)
    family = [mutated(random, ancestor, 0.03, 0) for _ in range(150)]
    found = candidates(family, SEEDED_PRESETS["default"], range(150), range(150))
    assert [row[:2] for row in found] == [[q, t] for q in range(150) for t in range(q)]


def test_alleles_score_among_many_as_they_do_two_at_a_time():
    random, preset = np.random.default_rng(8), SEEDED_PRESETS["fast"]
    ancestor = protein(random, 260)
    alleles = sorted({mutated(random, ancestor, 0.008, 0) for _ in range(7)})
    pairs = [(query, target) for query in range(len(alleles)) for target in range(query)]
    expected = [
        [q, t, *candidates([alleles[t], alleles[q]], preset, range(1), range(1, 2))[0][2:]]
        for q, t in pairs
    ]
    assert candidates(alleles, preset, range(len(alleles)), range(len(alleles))) == expected
