"""The neighbours of genes, and how far two families agree in theirs.

A family's *context* says, for its upstream and its downstream side, which neighbours its genes have
there, the nearer ones counting more. Two contexts are compared on each side by the Bhattacharyya
coefficient, and their *agreement* is the mean of the two sides: 1 for the same neighbours, and at
most 0.5 for a gene at the end of a contig.
"""

from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np
from scipy.sparse import csr_array

from symbet.core.positions import Positions
from symbet.core.records import Doubles, Flags, Ints, Longs, pair_codes

Sparse: TypeAlias = "csr_array[np.float64]"

#: The weight of the nearest neighbour on a side, of the next, and so on.
WEIGHTS = (6, 4, 3, 2, 1)
#: Of the families that have one neighbour, so many of the largest are compared with the others.
_LEADERS = 6
_PAIRS_AT_ONCE = 50_000


def neighbours_of(positions: Positions, reach: int = len(WEIGHTS)) -> Ints:
    """Return the genes around each, by gene, side (upstream, downstream) and distance, or -1."""
    after = np.append(positions.next, np.int32(-1))
    before = np.full_like(after, -1)
    linked = np.flatnonzero(after >= 0)
    before[after[linked]] = linked
    table = np.empty((len(positions), 2, reach), np.int32)
    for side, step in enumerate((before, after)):
        table[:, side, 0] = step[:-1]
        for distance in range(1, reach):
            table[:, side, distance] = step[table[:, side, distance - 1]]
    reverse = positions.strand < 0
    table[reverse] = table[reverse, ::-1]
    return table


@dataclass(frozen=True)
class Contexts:
    """A row for each family, with a column for each side and kind of neighbour."""

    rows: Sparse

    @classmethod
    def of(
        cls, family_of: Ints, wanted: Flags, neighbours: Ints, kind_of: Ints, trust: Doubles
    ) -> Self:
        """Sum up the contexts of the wanted families.

        Args:
            kind_of: What each gene counts as, when it is a neighbour.
            trust: Each kind's weight, which is low for a repeat, as that marks no place.
        """
        genes = np.flatnonzero(wanted[family_of])
        shape = 2 * len(wanted), len(trust)
        counts: Sparse = csr_array(shape)
        for distance, weight in enumerate(WEIGHTS):
            near = neighbours[genes, :, distance]
            gene, side = np.nonzero(near >= 0)
            cells = 2 * family_of[genes[gene]] + side, kind_of[near[gene, side]]
            counts = counts + csr_array((np.full(len(gene), float(weight)), cells), shape)
        totals = np.repeat(np.asarray(counts.sum(axis=1), np.float64), np.diff(counts.indptr))
        counts.data = np.sqrt(counts.data / totals * trust[counts.indices] / 2)
        return cls(csr_array(counts.reshape((len(wanted), 2 * len(trust)))))

    def agreement(self, a: Ints, b: Ints) -> Doubles:
        """Return the agreement of each pair, rounded so that no CPU's last digit breaks a tie."""
        agreement = np.zeros(len(a))
        for first in range(0, len(a), _PAIRS_AT_ONCE):
            some = np.s_[first : first + _PAIRS_AT_ONCE]
            agreement[some] = self.rows[a[some]].multiply(self.rows[b[some]]).sum(axis=1)
        return agreement.round(6)

    def meeting(self, kin: Ints, sizes: Longs) -> tuple[Ints, Ints]:
        """Return pairs of families with equal ``kin`` that share a neighbour.

        One of the two is among the largest with that neighbour, which keeps the count linear.
        """
        cells = self.rows.tocoo()
        places = pair_codes(kin[cells.row], cells.col)
        order = np.lexsort((cells.row, -sizes[cells.row], places))
        families, places = cells.row[order].astype(np.int64), places[order]
        firsts = np.searchsorted(places, places)
        ranks = np.arange(len(places)) - firsts
        codes = [
            pair_codes(families[firsts[ranks > leader] + leader], families[ranks > leader])
            for leader in range(_LEADERS)
        ]
        pairs = np.unique(np.concatenate(codes))
        return (pairs >> 32).astype(np.int32), (pairs & 0xFFFFFFFF).astype(np.int32)
