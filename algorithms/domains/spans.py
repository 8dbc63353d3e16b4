"""Alignments with their coordinates, which stored hits lack."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from symbet.core.records import Doubles, Floats, Ints


class Spans(NamedTuple):
    """Local alignments of proteins ``a`` with ``b``. Residues count from 0, and ends are exclusive.

    Two proteins with nothing alike have empty spans and 0 bits.
    """

    a: Ints
    b: Ints
    start_a: Ints
    end_a: Ints
    start_b: Ints
    end_b: Ints
    bits: Floats
    evalue: Doubles

    def take(self, rows: NDArray[Any] | slice) -> "Spans":
        return Spans._make(column[rows] for column in self)

    def from_both_sides(self) -> "Spans":
        """List each alignment for either protein as ``a``, sorted by ``a`` and then by ``b``."""
        turned: tuple[Any, ...] = (
            self.b,
            self.a,
            self.start_b,
            self.end_b,
            self.start_a,
            self.end_a,
            *self[-2:],
        )
        both = Spans._make(np.r_[own, other] for own, other in zip(self, turned, strict=True))
        return both.take(np.lexsort((both.b, both.a)))

    def rows_of(self, protein: int) -> slice:
        """Return where a protein is ``a``, once the alignments are sorted."""
        return slice(*np.searchsorted(self.a, np.array([protein, protein + 1], self.a.dtype)))

    def share_of_b(self, lengths: Ints) -> Doubles:
        """Return how much of each protein ``b`` is aligned."""
        return np.asarray((self.end_b - self.start_b) / lengths[self.b], np.float64)


#: Aligns sequences ``a`` with ``b``, pair by pair. The last argument is the share of both that each
#: alignment is known to cover, or 0, which saves looking elsewhere.
Aligner = Callable[[Sequence[str], Ints, Ints, Floats], Spans]
