"""Duplications that are older than the root, though the genomes of their copies do not show it.

If the outgroups have lost one copy of an old pair, or theirs is in another family, the pair looks
like a duplication within the remaining clade. Its age gives it away: the copies are further apart
than their rate of change allows since the root. That rate is read from their own speciations.
"""

import numpy as np

from symbet.algorithms.trees.clades import Clades
from symbet.algorithms.trees.events import DUPLICATION, GENE, SPECIATION
from symbet.core.kernels import kernel
from symbet.core.records import Bytes, Doubles, Flags, Longs

#: The age from which a duplication is older than the root, whose own age is 1. It is lower, because
#: long distances are underestimated.
_OLD = 0.75
#: The same for a copy in a single genome, whose rate is unknown.
_OLD_ALONE = 3.0
#: It must also exceed the age of its clade times this for each genome outside the clade, up to
#: four, since all of those would have lost a copy.
_WITNESS = 0.5
#: No copy counts as faster than this multiple of a typical gene.
_FASTEST = 2.0
#: The weight of the family's rate in a copy's, in depths of the species tree.
_TRUST = 0.5
#: So many substitutions never count, as strains differ by few.
_CHANCE = 3

# The columns of a subtree's sums: its genes, their distances from its top, their genomes' distances
# from the root, and the spans of its speciations in the gene tree and in the species tree.
_GENES, _BELOW, _DEPTH, _SPANS, _EXPECTED = range(5)


def old_copies(
    events: Bytes, ends: Longs, homes: Longs, lengths: Doubles, sites: int, clades: Clades
) -> Flags:
    """Flag one child of each duplication at the root or before it: the one that begins a HOG."""
    cut, sums = np.zeros(len(events), np.bool_), np.zeros((len(events), 5))
    _date(events, ends, homes, lengths, sites, clades.distances, clades.ends, sums, cut)
    return cut


@kernel
def _date(
    events: Bytes,
    ends: Longs,
    homes: Longs,
    lengths: Doubles,
    sites: int,
    distances: Doubles,
    clade_ends: Longs,
    sums: Doubles,
    cut: Flags,
) -> None:
    """Go up the tree twice: for the family's rate, and then to cut."""
    rate = 1.0
    for cutting in (False, True):
        for node in range(len(events) - 1, -1, -1):
            if events[node] == GENE:
                sums[node, _GENES], sums[node, _BELOW] = 1, lengths[node]
                sums[node, _DEPTH] = distances[homes[node]]
                continue
            a, b = node + 1, ends[node + 1]
            if cutting and events[node] == DUPLICATION:
                far = a if _mean(sums[a], _BELOW) >= _mean(sums[b], _BELOW) else b
                age = _age(sums[a], sums[b], rate, sites)
                limit = _limit(homes[node], homes[far], sums[far], distances, clade_ends)
                cut[far] = homes[node] == 0 or age > limit
            for column in range(sums.shape[1]):
                sums[node, column] = sums[a, column] * (not cut[a]) + sums[b, column] * (not cut[b])
            if events[node] == SPECIATION:
                sums[node, _SPANS] += _mean(sums[a], _BELOW) + _mean(sums[b], _BELOW)
                apart = _mean(sums[a], _DEPTH) + _mean(sums[b], _DEPTH) - 2 * distances[homes[node]]
                sums[node, _EXPECTED] += max(apart, 0.0)
            sums[node, _BELOW] += sums[node, _GENES] * lengths[node]
        rate = _rate(sums[0], 1.0)


@kernel
def _mean(sums: Doubles, column: int) -> float:
    return float(sums[column] / sums[_GENES])


@kernel
def _rate(sums: Doubles, usual: float) -> float:
    weight = _TRUST * _mean(sums, _DEPTH) + 1e-9
    return float(min((sums[_SPANS] + weight * usual) / (sums[_EXPECTED] + weight), _FASTEST))


@kernel
def _limit(clade: int, own: int, copy: Doubles, distances: Doubles, ends: Longs) -> float:
    """Return the age beyond which a duplication at a clade is old. ``own`` is its copy's clade."""
    witnesses = min((len(ends) - (ends[clade] - clade)) // 2, 4)
    clade_age = 1 - distances[clade] / (_mean(copy, _DEPTH) + 1e-9)
    least = _OLD_ALONE if ends[own] == own + 1 else _OLD
    return float(max(least, _WITNESS * witnesses * clade_age))


@kernel
def _age(a: Doubles, b: Doubles, rate: float, sites: int) -> float:
    """Return the least age of two copies, allowing for the chance in a count of substitutions."""
    apart = _mean(a, _BELOW) + _mean(b, _BELOW)
    expected = _rate(a, rate) * _mean(a, _DEPTH) + _rate(b, rate) * _mean(b, _DEPTH)
    return float((apart - (np.sqrt(apart * sites) + _CHANCE) / sites) / (expected + 1e-9))


def hoisted(ends: Longs, cut: Flags, lengths: Doubles) -> tuple[Longs, Doubles]:
    """Return a new preorder in which only such duplications are above a duplication with a cut.

    One that is nested deeper moves up with its flagged child, to above the subtree that it was in,
    and leaves its branch to the child that stays. The lengths are returned in the new order.
    """
    top, piece = np.empty((2, len(ends)), np.int64)
    lengths = lengths.copy()
    _find_pieces(ends, cut, top, piece, lengths)
    order = np.lexsort((piece, top))
    return order, lengths[order]


@kernel
def _find_pieces(ends: Longs, cut: Flags, top: Longs, piece: Longs, lengths: Doubles) -> None:
    """Write the highest node of each node's subtree, and the duplication that takes it along."""
    top[0], piece[0] = 0, len(ends)
    for node in range(len(ends)):
        if ends[node] == node + 1:
            continue
        a, b = node + 1, ends[node + 1]
        top[a], top[b], piece[a], piece[b] = top[node], top[node], piece[node], piece[node]
        if (cut[a] or cut[b]) and top[node] == node:
            top[a], top[b] = a, b
        elif cut[a] or cut[b]:
            piece[node] = piece[a if cut[a] else b] = node
            lengths[b if cut[a] else a] += lengths[node]
            lengths[node] = 0
