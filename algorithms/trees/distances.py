"""Evolutionary distances between aligned proteins, in substitutions per site."""

import numpy as np

from symbet.algorithms.trees.residues import BLANK, UNLIKENESS
from symbet.core.kernels import kernel
from symbet.core.records import Bytes, Doubles, Floats

#: The shape of the gamma distribution of the sites' rates.
SHAPE = 2.0
_SATURATED = 0.9
#: Two proteins that share this many sites have a distance that is half measured and half guessed.
_FEW_SITES = 10
_NEIGHBOURS = 16


def corrected(unlikeness: Doubles) -> Doubles:
    """Turn the mean unlikeness of sites into a distance, which counts hidden substitutions too."""
    distance: Doubles = SHAPE * ((1 - np.minimum(unlikeness, _SATURATED)) ** (-1 / SHAPE) - 1)
    return distance


def slope(unlikeness: Doubles) -> Doubles:
    """The derivative of `corrected`."""
    return np.asarray((1 - np.minimum(unlikeness, _SATURATED)) ** (-1 / SHAPE - 1))


def protein_distances(matrix: Bytes) -> tuple[Doubles, Doubles]:
    """Return the distances between the rows of an alignment, and their variances.

    A pair is compared on the sites that both have, and each site counts by how variable it is in
    the family. So a fragment from a conserved part does not seem close to everything.
    """
    unlike, expected, shared = np.zeros((3, len(matrix), len(matrix)))
    _compare(matrix, UNLIKENESS, _site_rates(matrix), unlike, expected, shared)
    unlikeness = unlike / np.maximum(expected, 1e-9)
    distances = _with_guesses(corrected(unlikeness), shared)
    return distances, distances * slope(unlikeness) / (shared + 1)


def _site_rates(matrix: Bytes) -> Floats:
    """Return each site's unlikeness, drawn towards the mean, as a multiple of the mean."""
    codes = matrix + (BLANK + 1) * np.arange(matrix.shape[1])
    counts = np.bincount(codes.ravel(), minlength=(BLANK + 1) * matrix.shape[1])
    counts = counts.reshape(-1, BLANK + 1).astype(np.float64)
    filled = len(matrix) - counts[:, BLANK]
    total = np.einsum("sb,sb->s", np.einsum("sa,ab->sb", counts, UNLIKENESS), counts)
    rates = total / np.maximum(filled * (filled - 1), 1)
    rates += rates.mean() / 4 + 0.02
    return np.asarray(rates / np.average(rates, weights=filled + 1e-9), np.float32)


@kernel
def _compare(
    matrix: Bytes, table: Floats, rates: Floats, unlike: Doubles, expected: Doubles, shared: Doubles
) -> None:
    for a in range(len(matrix)):
        for b in range(a + 1):
            total = rate = np.float32(0)
            sites = 0
            for site in range(matrix.shape[1]):
                x, y = matrix[a, site], matrix[b, site]
                if x != BLANK and y != BLANK:
                    total, rate, sites = total + table[x, y], rate + rates[site], sites + 1
            unlike[a, b] = unlike[b, a] = total
            expected[a, b] = expected[b, a] = rate
            shared[a, b] = shared[b, a] = sites


def _with_guesses(distances: Doubles, shared: Doubles) -> Doubles:
    """Where two proteins hardly overlap, go by the fuller proteins that are closest to them."""
    trust = shared**2 / (shared**2 + _FEW_SITES**2)
    known = np.where(trust > 0.8, distances, np.inf)
    guesses = np.full_like(distances, np.inf)
    for protein in np.flatnonzero((trust < 0.9).any(axis=1)):
        near = np.argsort(known[protein], kind="stable")[:_NEIGHBOURS]
        guesses[protein] = (known[protein, near, None] + known[near]).min(axis=0)
    guesses = np.minimum(guesses, guesses.T)
    guesses = np.where(np.isinf(guesses), np.where(shared > 0, distances, distances.max()), guesses)
    mixed = np.where(trust < 0.9, trust * distances + (1 - trust) * guesses, distances)
    np.fill_diagonal(mixed, 0)
    return mixed
