"""Hits to SymBets."""

import numpy as np

from symbet.core.records import Flags, Hits, Ints, pair_codes
from symbet.core.settings import Settings


def covers(hits: Hits, settings: Settings) -> Flags:
    """Flag the alignments that cover enough of both proteins to count as hits."""
    return hits.coverage >= np.float32(settings.coverage)


def covering(hits: Hits, settings: Settings) -> Hits:
    return hits.take(covers(hits, settings))


def find_symbets(hits: Hits, genome_of: Ints, settings: Settings) -> Hits:
    """Return the hits whose genes are each other's best, ties included, in the other's genome.

    Genome pairs do not affect each other, so ``hits`` may hold any number of whole pairs.
    """
    hits = covering(hits, settings)
    hits = hits.take(genome_of[hits.a] != genome_of[hits.b])
    best = best_hits(hits, genome_of, settings.tolerance)
    return hits.take(best[: len(hits)] & best[len(hits) :])


def best_hits(hits: Hits, genome_of: Ints, tolerance: float) -> Flags:
    """Tell for each hit from a to b, and then from b to a, whether it is a best one."""
    query = np.concatenate([hits.a, hits.b])
    target_genome = genome_of[np.concatenate([hits.b, hits.a])]
    bits = np.concatenate([hits.bits_ab, hits.bits_ba])
    contests, contest = np.unique(pair_codes(query, target_genome), return_inverse=True)
    top = np.zeros(len(contests), np.float32)
    np.maximum.at(top, contest, bits)
    return (bits > 0) & (bits >= top[contest] * np.float32(1 - tolerance))
