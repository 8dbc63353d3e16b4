from itertools import combinations

import numpy as np
import pytest

from symbet import Settings
from symbet.algorithms.in_paralogs import in_paralog_sets
from symbet.core.records import Hits
from symbet.loader.symbets import covering, find_symbets
from tests.reference import symbets as naive


def random_hits(seed):
    """Few scores, so that ties are common, and some hits in one direction only."""
    chance = np.random.default_rng(seed)
    genome_of = np.sort(chance.integers(0, 3, 16)).astype(np.int32)
    pairs = np.array(list(combinations(range(16), 2)), np.int32)
    a, b = pairs[chance.random(len(pairs)) < chance.uniform(0.05, 0.5)].T
    forth = chance.integers(1, 6, len(a)).astype(np.float32) * 16
    back = np.where(chance.random(len(a)) < 0.8, forth, forth - 16)
    coverage = chance.choice(np.float32([0.4, 0.5, 1]), len(a))
    hits = Hits(a, b, forth, back, np.zeros(len(a)), coverage, forth)
    rows = [row for row in zip(a, b, forth, back, coverage, strict=True) if row[4] >= 0.5]
    bits = {(a, b): s for a, b, s, _, _ in rows} | {(b, a): s for a, b, _, s, _ in rows if s}
    return hits, bits, genome_of


@pytest.mark.parametrize("tolerance", [0, 0.25])
def test_symbets_equal_their_definition(tolerance):
    for seed in range(100):
        hits, bits, genome_of = random_hits(seed)
        found = find_symbets(hits, genome_of, Settings(tolerance=tolerance))
        assert set(zip(found.a, found.b, strict=True)) == naive.symbets(bits, genome_of, tolerance)


def test_in_paralog_sets_equal_their_definition():
    for seed in range(200):
        hits, bits, genome_of = random_hits(seed)
        hits = covering(hits, Settings())
        batches = [hits.take(hits.a % 2 == parity) for parity in (0, 1)]
        assert in_paralog_sets(batches, genome_of).tolist() == naive.representatives(
            bits, genome_of
        )
