"""Local alignments of pairs of proteins: a score for each, and coverage for those that matter."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from symbet.core.records import Doubles, Floats, Ints, Longs
from symbet.loader.search.bands import Bands, Ends, row_ranges
from symbet.loader.search.proteins import Proteins, pack
from symbet.loader.search.scoring import bits_of, evalues_of
from symbet.loader.search.smith_waterman import best_ends

# Few widths, so that vectors fill.
_WIDTHS = np.array([*range(16, 128, 16), *(m << p for p in range(6, 29) for m in (2, 3))])


@dataclass(frozen=True)
class Alignment:
    """The best local alignment of two proteins, with the share of each that it covers."""

    bits: float
    evalue: float
    coverage_a: float
    coverage_b: float


class Alignments(NamedTuple):
    """The significant ones of some alignments. ``pair`` is each one's position among those asked.

    Residues count from 0, and ends are exclusive. ``cells`` counts the cells of all bands.
    """

    pair: Longs
    score: Ints
    evalue: Doubles
    coverage_a: Floats
    coverage_b: Floats
    start_a: Ints
    end_a: Ints
    start_b: Ints
    end_b: Ints
    cells: int


def align_pair(a: str, b: str) -> Alignment:
    """Align two proteins in full, with the search's scoring, however weak the result."""
    first, second = np.array([[0], [1]], np.int32)
    found = align_fully(pack([a, b]), first, second, math.inf)
    if not len(found.pair):
        return Alignment(0.0, math.inf, 0.0, 0.0)
    bits = bits_of(found.score).astype(np.float32)
    return Alignment(
        *(float(x[0]) for x in (bits, found.evalue, found.coverage_a, found.coverage_b))
    )


def align_fully(proteins: Proteins, a: Ints, b: Ints, evalue: float) -> Alignments:
    return align(proteins, a, b, -proteins.lengths[a], proteins.lengths[b], evalue)


def align(proteins: Proteins, a: Ints, b: Ints, low: Ints, high: Ints, evalue: float) -> Alignments:
    """Align each pair in at least the diagonals ``low`` to ``high`` (position in b - that in a)."""
    swap = proteins.ranks[a] > proteins.ranks[b]
    short, long = np.where(swap, b, a), np.where(swap, a, b)
    forward = _bands(proteins, short, long, np.where(swap, -high, low), np.where(swap, -low, high))
    ends = best_ends(proteins, forward._replace(evalue=float(evalue)))
    evalues = evalues_of(ends.score, forward.rows, forward.columns)
    kept = np.flatnonzero((evalues <= evalue) & (ends.score > 0))
    backward = _find_starts(proteins, forward, kept[ends.start_row[kept] < 0], ends)
    in_short = ends.start_row[kept], ends.row[kept] + 1
    in_long = ends.start_column[kept], ends.column[kept] + 1
    of_short = ((in_short[1] - in_short[0]) / forward.rows[kept]).astype(np.float32)
    of_long = ((in_long[1] - in_long[0]) / forward.columns[kept]).astype(np.float32)
    places = np.where(swap[kept], [*in_long, *in_short], [*in_short, *in_long])
    return Alignments(
        kept,
        ends.score[kept],
        evalues[kept],
        np.where(swap[kept], of_long, of_short),
        np.where(swap[kept], of_short, of_long),
        start_a=places[0],
        end_a=places[1],
        start_b=places[2],
        end_b=places[3],
        cells=_cells(forward) + _cells(backward),
    )


def _find_starts(proteins: Proteins, forward: Bands, chosen: Longs, ends: Ends) -> Bands:
    """Fill in some starts by a second pass, backwards from the ends. Return its bands."""
    row, column, width = ends.row[chosen], ends.column[chosen], forward.width[chosen]
    backward = Bands(
        forward.row_start[chosen] + row,
        row + 1,
        forward.column_start[chosen] + column,
        column + 1,
        column - row - (forward.low[chosen] + width - 1),
        width,
        -1,
    )
    starts = best_ends(proteins, backward)
    ends.start_row[chosen], ends.start_column[chosen] = row - starts.row, column - starts.column
    return backward


def _bands(proteins: Proteins, short: Ints, long: Ints, low: Ints, high: Ints) -> Bands:
    rows, columns = proteins.lengths[short], proteins.lengths[long]
    low, high = np.maximum(low, 1 - rows), np.minimum(high, columns - 1)
    needed = high - low + 1
    width = _WIDTHS[np.searchsorted(_WIDTHS, needed)].astype(np.int32)
    low = low - (width - needed) // 2
    return Bands(proteins.starts[short], rows, proteins.starts[long], columns, low, width, 1)


def _cells(bands: Bands) -> int:
    return int(row_ranges(bands)[1].astype(np.int64) @ bands.width)
