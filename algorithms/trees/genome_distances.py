"""Distances between genomes, from the trees of their families.

In one family, two genomes are as far apart as their closest genes, which are orthologs unless those
were lost (as in STAG, Emms and Kelly 2018). The families are averaged. Long, slow and widespread
ones count most, since they are the least misled by saturation, transfers and missing genes.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from symbet.algorithms.trees.family import Family
from symbet.algorithms.trees.rearrangement import preorder
from symbet.core.kernels import kernel
from symbet.core.records import Doubles, Floats, Ints, Longs

#: Families are dealt into this many blocks, which the bootstrap draws from.
BLOCKS = 32
#: Families with more genes than this for each of their genomes are left out.
_MOST_COPIES = 12
#: No family counts as slower than one whose genes are this far apart.
_SLOWEST = 0.02


@dataclass(frozen=True)
class GenomeDistances:
    """For each block and pair of genomes, the weighted sum of distances, and that of the weights.

    Attributes:
        scale: What brings the mean back to substitutions per site, from the slow families' level.
    """

    sums: Floats
    count: int
    scale: float

    def matrix(self, draws: Longs | None = None) -> Doubles:
        """Average the blocks, each once or as often as drawn. Strangers are the furthest apart."""
        total = np.zeros(self.sums.shape[1:])
        for block, sums in enumerate(self.sums):
            total += sums if draws is None else np.float32(draws[block]) * sums
        known = total[:, 1] > 0
        means = self.scale * total[:, 0] / np.where(known, total[:, 1], 1)
        matrix = np.zeros((self.count, self.count))
        matrix[np.tril_indices(self.count, -1)] = np.where(known, means, 1.2 * means.max() or 1)
        return matrix + matrix.T

    def strangers(self) -> Longs:
        """Return the genomes that share no family with any other."""
        known = np.array(np.tril_indices(self.count, -1))[:, self.sums[:, :, 1].any(axis=0)]
        return np.setdiff1d(np.arange(self.count), known)


def genome_distances(families: Sequence[Family], count: int) -> GenomeDistances:
    """Sum up the families of two genomes or more."""
    spreads = [len(np.unique(family.genomes)) for family in families]
    chosen = [
        (family, spread)
        for family, spread in zip(families, spreads, strict=True)
        if spread > 1 and len(family.genomes) <= _MOST_COPIES * spread
    ]
    sums = np.zeros((max(min(BLOCKS, len(chosen)), 1), count * (count - 1) // 2, 2), np.float32)
    # The sums of sites and of distances: as they are, and as weighted.
    totals = np.full((2, 2), 1e-12)
    for number, (family, spread) in enumerate(chosen):
        genomes, closest = _closest_genes(family)
        mean, sites = (
            closest.sum() / spread / (spread - 1),
            family.tree.sites * (spread / count) ** 4,
        )
        weight = sites / (mean + _SLOWEST)
        _add(sums[number % len(sums)], genomes, closest, weight)
        totals += np.outer([sites, weight], [1, mean])
    plain, weighted = totals[:, 1] / totals[:, 0]
    return GenomeDistances(sums, count, plain / weighted)


def _closest_genes(family: Family) -> tuple[Ints, Doubles]:
    """Return a family's genomes, and the path length between the closest genes of each two."""
    tree = family.tree
    nodes = preorder(tree.pairs)
    depths = _depths(tree.pairs, tree.lengths)
    place = np.argsort(nodes)[family.proteins]
    genes = np.argsort(place, kind="stable")
    # The highest point on the way from one gene to the next is the top of a branch between them.
    tops = np.append(depths[nodes] - tree.lengths[nodes], np.inf)
    turns = np.minimum.reduceat(tops, place[genes] + 1)
    turns[:-1][np.diff(place[genes]) == 0] = np.inf
    genomes, columns = np.unique(family.genomes, return_inverse=True)
    closest = np.full((len(genomes), len(genomes)), np.inf)
    _shortest_paths(depths[family.proteins[genes]], turns, columns[genes], closest)
    closest = np.minimum(closest, closest.T)
    np.fill_diagonal(closest, 0)
    return genomes, closest


@kernel
def _depths(pairs: Longs, lengths: Doubles) -> Doubles:
    depths = lengths.copy()
    for join in range(len(pairs) - 1, -1, -1):
        for child in pairs[join]:
            depths[child] += depths[len(pairs) + 1 + join]
    return depths


@kernel
def _shortest_paths(depths: Doubles, turns: Doubles, genomes: Longs, closest: Doubles) -> None:
    for a in range(len(depths)):
        turn, row = depths[a], closest[genomes[a]]
        for b in range(a + 1, len(depths)):
            turn = min(turn, turns[b - 1])
            row[genomes[b]] = min(row[genomes[b]], max(depths[a] + depths[b] - 2 * turn, 0.0))


@kernel
def _add(sums: Floats, genomes: Ints, closest: Doubles, weight: float) -> None:
    for a in range(len(genomes)):
        start = np.int64(genomes[a]) * (genomes[a] - 1) // 2
        for b in range(a):
            sums[start + genomes[b], 0] += weight * closest[a, b]
            sums[start + genomes[b], 1] += weight
