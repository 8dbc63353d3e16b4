"""Spaced seeds of equal information.

Each class of letters has a prefix code, shorter the commoner the class. A seed is the first
`SEED_BITS` bits of the codes at a shape's positions: nine common residues, or three rare ones. So
all seeds match by chance about equally often, and two short passes sort them.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from symbet.core.kernels import kernel
from symbet.core.records import Bytes
from symbet.loader.search import simd
from symbet.loader.search.scoring import AMINO_ACIDS

Codes = NDArray[np.uint16]
Unsigned = NDArray[np.uint32]

SEED_BITS = 18
#: Stands for the seed of a position in a stretch of low complexity. It matches nothing.
NO_SEED = 1 << SEED_BITS

CLASS_CODES = {
    "ILMV": "00",
    "DENQ": "01",
    "KR": "100",
    "ST": "101",
    "A": "1100",
    "G": "1101",
    "FY": "1110",
    "P": "11110",
    "H": "111110",
    "C": "1111110",
    "W": "1111111",
}

#: A seed starts only where the next `STRETCH` residues hold `LEAST_VARIETY` different amino acids.
STRETCH, LEAST_VARIETY = 12, 5

_SHAPE_POSITIONS = 9
_LANES = 16
_BYTES = 64
_LENGTH_BITS, _DULL, _CODE_SHIFT = 7, 8, 4
_KNOWN = (1 << len(AMINO_ACIDS)) - 1

_CODE_OF = {letter: code for letters, code in CLASS_CODES.items() for letter in letters}
_CODES = [_CODE_OF[letter] for letter in AMINO_ACIDS + "WW"]
_look_up_code = simd.lookup_in(bytes(int(code[::-1], 2) for code in _CODES))
_look_up_length = simd.lookup_in(bytes(map(len, _CODES)))


def shape_offsets(shapes: Sequence[str]) -> Unsigned:
    """Return a row of the positions marked 1 in each shape."""
    rows = [[offset for offset, mark in enumerate(shape) if mark == "1"] for shape in shapes]
    return np.array(rows, np.uint32).reshape(len(shapes), _SHAPE_POSITIONS)


def seed_codes(letters: Bytes) -> Codes:
    """Return each residue's code, the code's length, and whether no seed may start there."""
    codes = np.zeros(len(letters), np.uint16)
    _write_codes(letters, codes)
    return codes


@kernel
def _write_codes(letters: Bytes, codes: Codes) -> None:
    one = simd.splat(1, np.uint32, _BYTES)
    for position in range(0, len(letters) - _BYTES - STRETCH, _BYTES):
        seen = simd.splat(0, np.uint32, _BYTES)
        for ahead in range(position, position + STRETCH):
            letter = simd.convert(simd.load(letters, ahead, _BYTES), np.uint32)
            seen = simd.bit_or(seen, simd.shift_left(one, letter))
        variety = simd.convert(simd.count_bits(simd.bit_and(seen, _KNOWN)), np.uint8)
        own = simd.load(letters, position, _BYTES)
        length = _look_up_length(own)
        low = simd.where_greater(variety, LEAST_VARIETY - 1, length, simd.bit_or(length, _DULL))
        high = simd.shift_left(simd.convert(_look_up_code(own), np.uint16), _CODE_SHIFT)
        simd.store(codes, position, simd.bit_or(high, simd.convert(low, np.uint16)))


@kernel
def write_seeds(codes: Codes, start: int, length: int, shape: Unsigned, seeds: Unsigned) -> None:
    """Write the seeds of a protein's positions, and up to 15 more that mean nothing."""
    for position in range(0, length, _LANES):
        seed = code = simd.splat(0, np.uint32, _LANES)
        for back in range(_SHAPE_POSITIONS):
            at = start + position + shape[_SHAPE_POSITIONS - 1 - back]
            code = simd.convert(simd.load(codes, at, _LANES), np.uint32)
            seed = simd.shift_left(seed, simd.bit_and(code, _LENGTH_BITS))
            seed = simd.bit_or(seed, simd.shift_right(code, _CODE_SHIFT))
        seed = simd.bit_and(seed, NO_SEED - 1)
        simd.store(seeds, position, simd.where_greater(simd.bit_and(code, _DULL), 0, NO_SEED, seed))
