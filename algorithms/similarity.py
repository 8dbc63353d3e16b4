"""The weight of each hit in the graph that is clustered.

BeH, SoH and Cov are those of Wittkop et al., BMC Bioinformatics 8:396 (2007).
"""

import numpy as np

from symbet.core.records import Doubles, Flags, Hits, Ints, Longs, offsets_of, pair_codes

#: An e-value of 0 counts as the smallest double, as in FORCE.
_SMALLEST_EVALUE = 5e-324

#: A genome pair's typical score is pulled towards that of all pairs with this many hits' weight.
PRIOR_HITS = 10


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
    """Bits per residue, as a multiple of the mean of the two genomes' mutual best hits.

    The length is the two proteins' geometric mean. A genome is paired with itself in the same way,
    so proteins of unknown genomes need no special case.
    """
    return normalise(hits, lengths, genome_of, _relative_bits(hits, genome_of) == 1)


def affinity(hits: Hits, lengths: Ints, genome_of: Ints) -> Doubles:
    """How near a hit comes to the best that its genes have, from 0 to 1.

    Between genomes, this is the score as a share of each gene's best in the other's genome, the two
    shares multiplied: 1 for a mutual best hit, whatever the length, the family's rate and the
    genomes' distance. Within a genome even the best hit may be a remote paralog, so there it is the
    normalised score, up to 1.
    """
    relative = _relative_bits(hits, genome_of)
    normalised = normalise(hits, lengths, genome_of, relative == 1)
    return np.where(genome_of[hits.a] == genome_of[hits.b], np.minimum(normalised, 1), relative)


def leading_hits(hits: Hits, genome_of: Ints, places: int) -> Hits:
    """Keep the hits that are among either gene's best in the other's genome. Ties all count.

    Hits within a genome all stay, as they may be all that holds a family together.
    """
    bits, contest = bit_score(hits), _contests(hits, genome_of)
    # Positive floats sort as their bit patterns do.
    lowness = np.iinfo(np.int32).max - bits.astype(np.float32).view(np.int32)
    codes = pair_codes(contest, lowness).ravel()
    starts = offsets_of(np.bincount(contest.ravel()))
    last_place = np.sort(codes)[np.minimum(starts[:-1] + places, starts[1:]) - 1]
    leads = (codes.reshape(2, -1) <= last_place[contest]).any(axis=0)
    return hits.take(leads | (genome_of[hits.a] == genome_of[hits.b]))


def _contests(hits: Hits, genome_of: Ints) -> Longs:
    """Number each (gene, other gene's genome): a row for the genes a, and one for the genes b."""
    genes = np.stack([hits.a, hits.b])
    codes = pair_codes(genes, genome_of[genes[::-1]])
    return np.unique(codes, return_inverse=True)[1].reshape(2, -1)


def _relative_bits(hits: Hits, genome_of: Ints) -> Doubles:
    bits, contest = bit_score(hits), _contests(hits, genome_of)
    best = np.full(contest.max(initial=0) + 1, np.finfo(np.float32).tiny, np.float64)
    np.maximum.at(best, contest.ravel(), np.tile(bits, 2))
    relative: Doubles = (bits / best[contest]).prod(axis=0)
    return relative


def normalise(hits: Hits, lengths: Ints, genome_of: Ints, is_mutual: Flags) -> Doubles:
    """Return `normalised_bits`, given which hits are mutual best hits."""
    size = np.maximum(lengths, 1).astype(np.float64)
    per_residue = bit_score(hits) / np.sqrt(size[hits.a] * size[hits.b])
    mutual = np.flatnonzero(is_mutual)
    if not len(mutual):
        return per_residue
    a, b = genome_of[hits.a], genome_of[hits.b]
    pairs, pair = np.unique(pair_codes(np.minimum(a, b), np.maximum(a, b)), return_inverse=True)
    # Adding in ascending order makes the sums independent of the rows' order.
    mutual = mutual[np.argsort(per_residue[mutual])]
    totals = np.bincount(pair[mutual], per_residue[mutual], len(pairs))
    counts = np.bincount(pair[mutual], minlength=len(pairs))
    typical: Doubles = (totals + PRIOR_HITS * per_residue[mutual].mean()) / (counts + PRIOR_HITS)
    return per_residue / typical[pair]
