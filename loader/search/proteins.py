"""Proteins packed into arrays, with each residue's correction for biased composition."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from symbet.core.kernels import kernel
from symbet.core.records import Bytes, Ints, offsets_of
from symbet.loader.search import simd
from symbet.loader.search.scoring import BACKGROUND, LETTERS, PAD, SCORES, UNKNOWN

#: The padding between proteins. A window around a residue never reaches another protein.
SPACING = 32
_MARGIN = 192

#: The residues on each side that make up a residue's surroundings.
REACH = 20
_FRACTION_BITS = 10
_ROW = 32


class Proteins(NamedTuple):
    """Proteins end to end, with padding between and around them.

    Attributes:
        bias: How much better each residue scores against its surroundings than against a typical
            protein. Aligning it costs that many halves, so shared composition earns nothing.
        starts: Where each protein starts, and then where a further one would.
        ranks: Each protein's place by length and then by text. Of two proteins the earlier gives an
            alignment's rows, so that their order in a task does not matter.
    """

    letters: Bytes
    bias: NDArray[np.int8]
    starts: Ints
    lengths: Ints
    ranks: Ints


def pack(sequences: Sequence[str]) -> Proteins:
    lengths = np.fromiter(map(len, sequences), np.int32, len(sequences))
    margin = " " * (_MARGIN - SPACING)
    text = (" " * SPACING).join([margin, *sequences, margin])
    letters = np.frombuffer(text.encode().translate(LETTERS), np.uint8)
    bias = np.zeros(len(letters), np.int8)
    _measure_bias(letters, _EXCESS, np.empty(_ROW, np.int16), bias)
    by_text = np.array(sorted(range(len(sequences)), key=sequences.__getitem__), np.int64)
    ranks = np.empty(len(sequences), np.int32)
    ranks[by_text[np.argsort(lengths[by_text], kind="stable")]] = np.arange(len(sequences))
    starts = (offsets_of(lengths + SPACING) + _MARGIN).astype(np.int32)
    return Proteins(letters, bias, starts, lengths, ranks)


def _excess() -> NDArray[np.int16]:
    """Return what a neighbour (row) adds to the bias of a residue (column), in fixed point."""
    scores = SCORES[:UNKNOWN, :UNKNOWN] / 2
    table = np.zeros((PAD + 1, _ROW), np.int16)
    excess = scores - (BACKGROUND[:, None] * scores).sum(axis=0)
    table[:UNKNOWN, :UNKNOWN] = np.rint(excess * (1 << _FRACTION_BITS) / (2 * REACH))
    return table


_EXCESS = _excess()

_look_up_score = simd.lookup_in(SCORES[np.tril_indices(PAD + 1)].tobytes())
_look_up_row = simd.lookup_in(bytes(row * (row + 1) // 2 for row in range(PAD + 1)))


@kernel
def score_lanes(a: Any, b: Any, bias_a: Any, bias_b: Any) -> Any:
    """Return the corrected scores of two vectors of letters, from the matrix's lower triangle."""
    cell = simd.add(_look_up_row(simd.maximum(a, b)), simd.minimum(a, b))
    return simd.subtract(simd.convert(_look_up_score(cell), np.int8), simd.add(bias_a, bias_b))


@kernel
def _measure_bias(
    letters: Bytes, excess: NDArray[np.int16], spill: NDArray[np.int16], bias: NDArray[np.int8]
) -> None:
    sums = simd.splat(1 << _FRACTION_BITS - 1, np.int16, _ROW)
    for position in range(REACH, len(letters) - REACH):
        sums = simd.add(sums, simd.load(excess, letters[position + REACH] * _ROW, _ROW))
        simd.store(spill, 0, sums)
        own = letters[position]
        bias[position] = spill[own] - excess[own, own] >> _FRACTION_BITS
        sums = simd.subtract(sums, simd.load(excess, letters[position - REACH] * _ROW, _ROW))
