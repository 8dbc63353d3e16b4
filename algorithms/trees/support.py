"""How firmly an alignment holds each branch of a tree.

A branch parts four subtrees, A and B from C and D. Its *firmness* is by how many standard errors
d(A,B) + d(C,D) is less than the same sum for the better of the other two pairings, or else 0. The
distances are between the subtrees' profiles, on the sites that all four have. One substitution
gives about 1, and four that agree give 2. This takes O(n) steps for each site.
"""

import numpy as np
from scipy.special import erf

from symbet.algorithms.trees.distances import corrected, slope
from symbet.algorithms.trees.residues import BLANK, UNLIKENESS
from symbet.core.kernels import kernel
from symbet.core.records import Bytes, Doubles, Floats, Longs

# The six distances are AB, CD, AC, BD, AD and BC.
_FIRST, _SECOND = (0, 2, 0, 1, 0, 1), (1, 3, 2, 3, 3, 2)
_AGAINST = np.array([[-1, -1, 1, 1, 0, 0], [-1, -1, 0, 0, 1, 1]])
#: A profile at one site: each amino acid's share, its unlikeness to each, and the shares' sum.
_SINGLE = np.hstack([np.eye(BLANK + 1, BLANK), UNLIKENESS[:, :BLANK], np.ones((BLANK + 1, 1))])
_SINGLE = (_SINGLE * (np.arange(BLANK + 1) < BLANK)[:, None]).astype(np.float32)


def as_support(firmness: Doubles) -> Doubles:
    """Return the chance that noise alone gives a branch less firmness: 0.95 for 2."""
    support: Doubles = erf(firmness / np.sqrt(2))
    return support


def branch_firmness(pairs: Longs, matrix: Bytes) -> Doubles:
    """Return the firmness of the branch above each node of `Joins`. That of a leaf is 0."""
    leaves = len(matrix)
    firmness = np.zeros(2 * leaves - 1)
    if leaves < 4:
        return firmness
    nodes, corners = quartets(pairs)
    moments = np.zeros((len(nodes), 7, 7))
    _add_sites(np.ascontiguousarray(matrix.T), _SINGLE, pairs, corners, moments)
    sites = np.maximum(moments[:, 6, 6], 1e-9)[:, None]
    means = moments[:, 6, :6] / sites
    spread = moments[:, :6, :6] / sites[:, :, None] - means[:, :, None] * means[:, None, :]
    gradients = _AGAINST * slope(means)[:, None, :]
    variances = np.einsum("nka,nab,nkb->nk", gradients, spread, gradients) / sites
    leads = np.einsum("ka,na->nk", _AGAINST, corrected(means))
    firmness[nodes] = np.maximum(leads / np.sqrt(np.maximum(variances, 1e-12)), 0).min(axis=1)
    return firmness


def quartets(pairs: Longs) -> tuple[Longs, Longs]:
    """Return the inner branches, and each one's four subtrees. All above node v is v + nodes."""
    leaves = len(pairs) + 1
    count = 2 * leaves - 1
    parent, sister = np.zeros((2, count), np.int64)
    parent[pairs], sister[pairs] = np.arange(leaves, count)[:, None], pairs[:, ::-1]
    nodes = np.arange(leaves, count - 1)
    nodes = nodes[(parent[nodes] < count - 1) | (sister[nodes] >= leaves)]
    beyond = np.column_stack([sister[nodes], parent[nodes] + count])
    at_root = parent[nodes] == count - 1
    beyond[at_root] = pairs[sister[nodes[at_root]] - leaves]
    return nodes, np.hstack([pairs[nodes - leaves], beyond])


@kernel
def _add_sites(
    sites: Bytes, single: Floats, pairs: Longs, quartets: Longs, moments: Doubles
) -> None:
    """Sum, for each quartet, the products of its six unlikenesses and 1."""
    leaves = sites.shape[1]
    count, size = 2 * leaves - 1, single.shape[1]
    profiles, values = np.zeros((2 * count, size), np.float32), np.ones(7)
    for site in sites:
        for leaf in range(leaves):
            for k in range(size):
                profiles[leaf, k] = single[site[leaf], k]
        for join in range(leaves - 1):
            _mix(profiles, leaves + join, pairs[join, 0], pairs[join, 1])
        for join in range(leaves - 2, -1, -1):
            _mix(profiles, count + pairs[join, 0], pairs[join, 1], count + leaves + join)
            _mix(profiles, count + pairs[join, 1], pairs[join, 0], count + leaves + join)
        for branch in range(len(quartets)):
            weight = 1.0
            for corner in range(4):
                weight *= profiles[quartets[branch, corner], size - 1]
            if weight > 0:
                for k in range(6):
                    a, b = quartets[branch, _FIRST[k]], quartets[branch, _SECOND[k]]
                    total = np.float32(0)
                    for letter in range(BLANK):
                        total += profiles[a, letter] * profiles[b, BLANK + letter]
                    values[k] = total
                for k in range(7):
                    for other in range(7):
                        moments[branch, k, other] += values[k] * values[other]


@kernel
def _mix(profiles: Floats, target: int, a: int, b: int) -> None:
    """Average two profiles, or take the one that has the site."""
    last = profiles.shape[1] - 1
    share = np.float32(0.5 if profiles[a, last] > 0 and profiles[b, last] > 0 else 1)
    mixed, first, second = profiles[target], profiles[a], profiles[b]
    for k in range(last + 1):
        mixed[k] = share * (first[k] + second[k])
