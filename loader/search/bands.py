"""What the kernels of Smith-Waterman take and give, and how they lay residues out in lanes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symbet.core.kernels import kernel
from symbet.core.records import Bytes, Ints
from symbet.loader.search import simd
from symbet.loader.search.proteins import Proteins
from symbet.loader.search.scoring import PAD
from symbet.loader.search.simd import LANES

#: What stands for a score of zero in a lane. With 16 bits, saturation then clamps the scores.
ZERO = -(1 << 15)
#: The score at which lanes of 16 bits are full.
FULL = (1 << 16) - 1


class Bands(NamedTuple):
    """Stretches of packed residues to align, each within some diagonals (column - row).

    Rows and columns are read from their starts in the direction of ``step``, 1 or -1.

    Attributes:
        evalue: An alignment that is this good has its start looked for.
    """

    row_start: Ints
    rows: Ints
    column_start: Ints
    columns: Ints
    low: Ints
    width: Ints
    step: int
    evalue: float = -1.0


class Ends(NamedTuple):
    """Each band's best score, and the first cell, row by row, that reaches it.

    Attributes:
        start_row: With ``start_column``, the last cell from which that score is reached. It is -1
            if it was not looked for, or was not found quickly.
    """

    score: Ints
    row: Ints
    column: Ints
    start_row: Ints
    start_column: Ints


class Side(NamedTuple):
    """The residues of all lanes, position by position."""

    letters: Bytes
    bias: NDArray[np.int8]


def new_side(positions: int) -> Side:
    return Side(simd.aligned(positions * LANES, np.uint8), simd.aligned(positions * LANES, np.int8))


def row_ranges(bands: Bands) -> tuple[Ints, Ints]:
    """Return the first row in which each band meets its matrix, and in how many it does."""
    first = np.maximum(0, 1 - bands.low - bands.width)
    return first, np.maximum(0, np.minimum(bands.rows, bands.columns - bands.low) - first)


@kernel
def clear(side: Side, size: int) -> None:
    for position in range(size):
        simd.store(side.letters, position * LANES, simd.splat(PAD, np.uint8, LANES))
        simd.store(side.bias, position * LANES, simd.splat(0, np.int8, LANES))


@kernel
def fill_lane(
    proteins: Proteins, start: int, step: int, first: int, end: int, side: Side, lane: int
) -> None:
    """Copy the residues from ``first``, which may lie before the stretch, up to ``end``."""
    for position in range(max(first, 0), end):
        source = np.uint64(start + step * position)
        target = np.uint64((position - first) * LANES + lane)
        side.letters[target] = proteins.letters[source]
        side.bias[target] = proteins.bias[source]
