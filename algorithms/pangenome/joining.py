"""Joining families, best pair first, unless they stand side by side in the same genomes.

Two families *clash* in a genome where their genes cannot be the pieces of one gene: one is intact,
or together they are too long. So the halves of a broken gene join its family, and no paralog does.
"""

from dataclasses import dataclass

import numpy as np

from symbet.algorithms.pangenome.fragments import INTACT, ONE_GENE, WHOLE_SHARE, full_lengths
from symbet.core.records import Doubles, Groups, Ints, pair_codes

#: Families may clash in this share of the smaller one's genomes. One mixed sample among hundreds
#: then does not keep two alleles apart.
_TOLERATED = 0.1


@dataclass
class _Family:
    """The residues that a family has in each genome, its full length, and the genes that long."""

    residues: dict[int, int]
    length: int
    whole: int

    def clashes_with(self, smaller: "_Family") -> bool:
        length = max(self.length, smaller.length)
        room, intact = ONE_GENE * length, INTACT * length
        allowed = int(_TOLERATED * len(smaller.residues))
        for genome, residues in smaller.residues.items():
            own = self.residues.get(genome)
            if own and (own + residues > room or max(own, residues) >= intact):
                allowed -= 1
                if allowed < 0:
                    return True
        return False

    def absorb(self, smaller: "_Family") -> None:
        for genome, residues in smaller.residues.items():
            self.residues[genome] = self.residues.get(genome, 0) + residues
        short, long = sorted((self, smaller), key=lambda family: family.length)
        if long.whole >= WHOLE_SHARE * len(self.residues):
            self.length, self.whole = long.length, long.whole
        else:
            self.length, self.whole = short.length, short.whole + long.whole


def join_families(
    family_of: Ints, a: Ints, b: Ints, merit: Doubles, genome_of: Ints, lengths: Ints
) -> Ints:
    """Join the pairs that do not clash, and return each gene's family, numbered without gaps.

    Pairs are taken by merit, then the larger families first, then in the order given.
    """
    sizes = np.bincount(family_of)
    families = _describe(np.union1d(a, b), family_of, genome_of, lengths)
    order = np.lexsort((-(sizes[a] + sizes[b]), -merit.round(6)))
    parent = list(range(len(sizes)))
    refused: set[tuple[int, int]] = set()

    def root(family: int) -> int:
        while parent[family] != family:
            parent[family] = parent[parent[family]]
            family = parent[family]
        return family

    for one, other in zip(a[order].tolist(), b[order].tolist(), strict=True):
        large, small = root(one), root(other)
        if len(families[large].residues) < len(families[small].residues):
            large, small = small, large
        if large == small or (large, small) in refused:
            continue
        if families[large].clashes_with(families[small]):
            refused.add((large, small))
        else:
            families[large].absorb(families.pop(small))
            parent[small] = large
    _, numbers = np.unique([root(family) for family in range(len(sizes))], return_inverse=True)
    return numbers.astype(np.int32)[family_of]


def _describe(wanted: Ints, family_of: Ints, genome_of: Ints, lengths: Ints) -> dict[int, _Family]:
    genes = np.flatnonzero(np.isin(family_of, wanted))
    place = np.searchsorted(wanted, family_of[genes]).astype(np.int32)
    full = full_lengths(place, genome_of[genes], lengths[genes])
    whole = np.bincount(place[lengths[genes] >= full[place]], minlength=len(wanted))
    _, cell = np.unique(pair_codes(place, genome_of[genes]), return_inverse=True)
    genomes = Groups.from_pairs(len(wanted), place, genome_of[genes])
    residues = Groups(genomes.offsets, np.bincount(cell, lengths[genes]).astype(np.int32))
    rows = zip(wanted.tolist(), genomes, residues, full.tolist(), whole.tolist(), strict=True)
    return {
        family: _Family(dict(zip(where.tolist(), sums.tolist(), strict=True)), length, count)
        for family, where, sums, length, count in rows
    }
