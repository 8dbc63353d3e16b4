"""The weight of each hit in the graph that is clustered."""

import numpy as np

from symbet.core.records import Doubles, Hits, Ints

#: The similarity of an e-value of 0: -log10 of the smallest double, as in FORCE.
_SMALLEST_EVALUE = 5e-324

#: A genome pair's typical score is pulled towards that of all pairs with this many hits' weight.
_PRIOR_HITS = 10


def best_hit(hits: Hits) -> Doubles:
    """FORCE's BeH: -log10 of the worse of the two directions' best e-values."""
    return -np.log10(np.maximum(hits.evalue, _SMALLEST_EVALUE))


def sum_of_hits(hits: Hits) -> Doubles:
    """FORCE's SoH, in which every further HSP counts too."""
    return hits.soh.astype(np.float64)


def with_coverage(similarity: Doubles, hits: Hits, factor: float) -> Doubles:
    """FORCE's Cov: a similarity plus ``factor`` times the coverage."""
    return similarity + factor * hits.coverage.astype(np.float64)


def bit_score(hits: Hits) -> Doubles:
    """The better of the two directions' bit scores."""
    return np.maximum(hits.bits_ab, hits.bits_ba).astype(np.float64)


def normalised_bits(hits: Hits, lengths: Ints, genome_of: Ints) -> Doubles:
    """Bits per residue, as a multiple of what is typical of best hits between the two genomes."""
    return bit_score(hits) / np.sqrt(lengths[hits.a].astype(np.float64) * lengths[hits.b])
