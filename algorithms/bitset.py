"""Sets of small numbers as arrays of 64-bit words, for use inside kernels.

Words are signed, as Numba turns a mix of signed and unsigned integers into floats.
"""

from collections.abc import Callable
from typing import Any, cast

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from symbet.core.kernels import kernel
from symbet.core.records import Longs


def _count_ones(context: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, words: builder.ctpop(words[0])


def _count_leading_zeros(context: Any, word: Any) -> Any:
    def build(_: Any, builder: Any, __: Any, words: Any) -> Any:
        return builder.ctlz(words[0], cgutils.false_bit)

    return types.int64(types.int64), build


#: The number of set bits in a word, as one instruction.
ones = cast(Callable[[int], int], intrinsic(_count_ones))
_leading_zeros = cast(Callable[[int], int], intrinsic(_count_leading_zeros))


@kernel
def lowest(word: int) -> int:
    """Return the position of a word's lowest set bit."""
    return ones(~word & (word - 1))


@kernel
def below(element: int, word: int) -> int:
    """Return one word of the set of all that precede ``element``."""
    if word == element >> 6:
        return ~(-1 << (element & 63))
    return -1 if word < element >> 6 else 0


@kernel
def flip(bits: Longs, element: int) -> None:
    bits[element >> 6] ^= 1 << (element & 63)


@kernel
def first(bits: Longs) -> int:
    """Return the lowest element, or -1 if there is none."""
    for index in range(len(bits)):
        if bits[index]:
            return (index << 6) + lowest(bits[index])
    return -1


@kernel
def last(bits: Longs) -> int:
    """Return the highest element, or -1 if there is none."""
    for index in range(len(bits) - 1, -1, -1):
        if bits[index]:
            return (index << 6) + 63 - _leading_zeros(bits[index])
    return -1


@kernel
def keep_adjacent(rows: Longs, vertices: Longs, common: Longs) -> None:
    """Narrow ``common`` to what lies in the row of each of ``vertices``."""
    for index in range(len(vertices)):
        rest = vertices[index]
        while rest:
            vertex = (index << 6) + lowest(rest)
            rest &= rest - 1
            for word in range(len(common)):
                common[word] &= rows[vertex, word]
