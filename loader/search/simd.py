"""Explicit vectors for Numba kernels.

Each operation is plain LLVM vector code, which LLVM fits to the CPU that runs it. Only `lookup`
names a CPU's own instructions, and it has a portable form too. All are exact integer operations, so
every CPU computes the same values. None checks bounds, and only kernels can call them.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

Operation = Callable[..., Any]

_BYTE, _SHORT, _INT = ir.IntType(8), ir.IntType(16), ir.IntType(32)


class _Shuffle(NamedTuple):
    """An instruction that looks up ``lanes`` bytes at once in a table of ``entries``."""

    name: str
    lanes: int
    entries: int


_SHUFFLES = {
    "+avx512vbmi": _Shuffle("llvm.x86.avx512.vpermi2var.qi.512", 64, 128),
    "+avx512bw": _Shuffle("llvm.x86.avx512.pshuf.b.512", 64, 16),
    "+avx2": _Shuffle("llvm.x86.avx2.pshuf.b", 32, 16),
    "+ssse3": _Shuffle("llvm.x86.ssse3.pshuf.b.128", 16, 16),
    "+neon": _Shuffle("llvm.aarch64.neon.tbl4.v16i8", 16, 64),
}
_FEATURES = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
_SHUFFLE = next((s for feature, s in _SHUFFLES.items() if feature in _FEATURES.split(",")), None)

#: The bytes in one of this CPU's vector registers.
LANES = _SHUFFLE.lanes if _SHUFFLE else 16

#: Widens a scalar to 64 bits, which Numba's ``int`` does not. Kernels then keep one signature.
wide = cast(Callable[[Any], int], np.int64)


def aligned(size: int, dtype: type[np.generic]) -> NDArray[Any]:
    """Return an array that starts a cache line, so that no vector straddles two."""
    spare = np.empty(size + 64, dtype)
    return spare[-spare.ctypes.data % 64 // spare.itemsize :][:size]


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        self.llvm = ir.VectorType(ir.IntType(dtype.bitwidth), lanes)
        super().__init__(f"Vector({dtype} x {lanes})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


def _operation(typing: Operation) -> Operation:
    operation: Operation = intrinsic(prefer_literal=True)(typing)
    return operation


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def _call_for(builder: Any, name: str, result: Any, *vectors: Any) -> Any:
    """Call the form of an LLVM intrinsic that takes this type of vector."""
    kind = vectors[0].type
    return _call(builder, f"llvm.{name}.v{kind.count}{kind.element}", result, *vectors)


def _pairwise(builder: Any, name: str, x: Any, y: Any) -> Any:
    return _call_for(builder, name, x.type, x, y)


def _constant(element: Any, values: Iterable[int]) -> Any:
    items = [element(value) for value in values]
    return ir.VectorType(element, len(items))(items)


def _filled(like: Any, value: int) -> Any:
    return _constant(like.type.element, [value] * like.type.count)


def _pick(builder: Any, first: Any, second: Any, lanes: Iterable[int]) -> Any:
    return builder.shuffle_vector(first, second, _constant(_INT, lanes))


def _spread(context: Any, builder: Any, value: Any, kind: Any, vector: _Vector) -> Any:
    """Return a vector as it is, and a scalar in every lane."""
    if isinstance(kind, _Vector):
        return value
    scalar = context.cast(builder, value, kind, vector.dtype)
    single = builder.insert_element(vector.llvm(None), scalar, _INT(0))
    return _pick(builder, single, single, [0] * vector.lanes)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, target: Any) -> Any:
    """Return a pointer to the element that the first two arguments, array and position, name."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    position = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(array.data, [position]), target.as_pointer())


@_operation
def load(_: Any, array: Any, position: Any, lanes: Any) -> Any:
    """Return a constant number of consecutive elements."""
    vector = _Vector(array.dtype, lanes.literal_value)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments, vector.llvm), align=1)

    return vector(array, position, lanes), emit


@_operation
def store(_: Any, array: Any, position: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments, vector.llvm)
        builder.store(arguments[2], address, align=1)

    return (types.void(array, position, vector), emit) if array.dtype == vector.dtype else None


@_operation
def prefetch(_: Any, array: Any, position: Any) -> Any:
    """Start to bring an element into the cache."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments, _BYTE)
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, _INT(0), _INT(3), _INT(1))

    return types.void(array, position), emit


@_operation
def splat(_: Any, value: Any, dtype: Any, lanes: Any) -> Any:
    """Return a vector with one value in every lane."""
    vector = _Vector(dtype.dtype, lanes.literal_value)

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return _spread(context, builder, arguments[0], value, vector)

    return vector(value, dtype, lanes), emit


@_operation
def convert(_: Any, vector: Any, dtype: Any) -> Any:
    """Return the lanes as another integer type, as C would."""
    result = _Vector(dtype.dtype, vector.lanes)

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        widen = builder.sext if vector.dtype.signed else builder.zext
        change = widen if result.dtype.bitwidth > vector.dtype.bitwidth else builder.trunc
        return change(arguments[0], result.llvm)

    return result(vector, dtype), emit


def _apply(builder: Any, instruction: str, vector: _Vector, x: Any, y: Any) -> Any:
    """Emit an instruction on two vectors. A ``?`` in its name stands for their signedness."""
    if instruction.endswith(".sat") and vector.dtype.bitwidth > 16:
        instruction = instruction.removeprefix("?").removesuffix(".sat")
    if "?" not in instruction:
        return getattr(builder, instruction)(x, y)
    return _pairwise(builder, instruction.replace("?", "s" if vector.dtype.signed else "u"), x, y)


def _lanewise(instruction: str) -> Operation:
    """Define an operation on a vector and a vector or scalar."""

    def operation(_: Any, first: Any, second: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            other = _spread(context, builder, arguments[1], second, first)
            return _apply(builder, instruction, first, arguments[0], other)

        return first(first, second), emit

    return _operation(operation)


add = _lanewise("add")
subtract = _lanewise("sub")
#: Lanes of over 16 bits do not saturate, since most CPUs have no instruction for it.
add_saturating = _lanewise("?add.sat")
subtract_saturating = _lanewise("?sub.sat")
maximum = _lanewise("?max")
minimum = _lanewise("?min")
bit_and = _lanewise("and_")
bit_or = _lanewise("or_")
shift_left = _lanewise("shl")
shift_right = _lanewise("lshr")


@_operation
def where_greater(_: Any, first: Any, second: Any, then: Any, otherwise: Any) -> Any:
    """Return ``then`` in the lanes where ``first > second``. The middle two may be scalars."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        compare = builder.icmp_signed if first.dtype.signed else builder.icmp_unsigned
        greater = compare(">", arguments[0], _spread(context, builder, arguments[1], second, first))
        chosen = _spread(context, builder, arguments[2], then, otherwise)
        return builder.select(greater, chosen, arguments[3])

    return otherwise(first, second, then, otherwise), emit


@_operation
def count_bits(_: Any, vector: Any) -> Any:
    """Return each lane's number of set bits."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return _call_for(builder, "ctpop", vector.llvm, arguments[0])

    return vector(vector), emit


@_operation
def count_equal(_: Any, first: Any, second: Any) -> Any:
    """Return in how many lanes two vectors of bytes agree."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        equal = builder.icmp_unsigned("==", *arguments)
        if "+neon" in _FEATURES:
            count = _call_for(builder, "vector.reduce.add", _BYTE, builder.zext(equal, first.llvm))
        else:
            count = builder.ctpop(builder.bitcast(equal, ir.IntType(first.lanes)))
        return builder.zext(count, ir.IntType(64))

    return types.int64(first, second), emit


@_operation
def largest(_: Any, vector: Any) -> Any:
    """Return the largest of some signed lanes."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return _call_for(builder, "vector.reduce.smax", vector.llvm.element, arguments[0])

    return vector.dtype(vector), emit


@_operation
def from_next(_: Any, vector: Any, last: Any) -> Any:
    """Return each lane's next one. The last lane comes from the second vector."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return _pick(builder, arguments[0], arguments[1], range(1, vector.lanes + 1))

    return vector(vector, last), emit


@_operation
def fading_maximum(_: Any, vector: Any, floor: Any, loss: Any) -> Any:
    """Return the largest of the signed lanes before each, less a loss for every lane between."""
    count, most = vector.lanes, ir.IntType(64)(vector.dtype.maxval)

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        def shifted(value: Any, step: int) -> Any:
            return _pick(builder, arguments[1], value, range(count - step, 2 * count - step))

        found = shifted(arguments[0], 1)
        for step in (1 << power for power in range(count.bit_length() - 1)):
            # A loss can span a lane's whole range, which takes two subtractions.
            whole = builder.mul(arguments[2], most.type(step))
            half, earlier = builder.lshr(whole, most.type(1)), shifted(found, step)
            for part in (half, builder.sub(whole, half)):
                part = builder.select(builder.icmp_signed("<", part, most), part, most)
                spread = _spread(context, builder, part, types.int64, vector)
                earlier = _apply(builder, "?sub.sat", vector, earlier, spread)
            found = _pairwise(builder, "smax", found, earlier)
        return found

    return vector(vector, floor, types.int64), emit


@_operation
def best_segment(_: Any, scores: Any) -> Any:
    """Return the largest sum of consecutive signed bytes, taken in whole groups of four."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        fours = _add_neighbours(builder, _add_neighbours(builder, *arguments))
        sums = _running(builder, builder.trunc(fours, ir.VectorType(_SHORT, fours.type.count)))
        lower = partial(_pairwise, builder, "smin")
        lowest = _running(builder, lower(sums, _filled(sums, 0)), lower)
        return _call_for(builder, "vector.reduce.smax", _SHORT, builder.sub(sums, lowest))

    return types.int16(scores), emit


def _add_neighbours(builder: Any, vector: Any) -> Any:
    """Return the sum of each two lanes, in a lane twice as wide."""
    bits = vector.type.element.width
    pairs = builder.bitcast(vector, ir.VectorType(ir.IntType(2 * bits), vector.type.count // 2))
    half = _filled(pairs, bits)
    return builder.add(builder.ashr(builder.shl(pairs, half), half), builder.ashr(pairs, half))


def _running(builder: Any, vector: Any, combine: Operation | None = None) -> Any:
    """Combine each lane with all before it, for which zero must be neutral. By default, add."""
    count = vector.type.count
    for step in (1 << power for power in range(count.bit_length() - 1)):
        earlier = _pick(builder, _filled(vector, 0), vector, range(count - step, 2 * count - step))
        vector = (combine or builder.add)(vector, earlier)
    return vector


@_operation
def lookup(_: Any, table: Any, indices: Any) -> Any:
    """Replace each byte of a vector by the lane of a table that it names."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return _in_registers(builder, arguments[1], partial(_look_up, builder, arguments[0]))

    return _Vector(table.dtype, indices.lanes)(table, indices), emit


def lookup_in(table: bytes) -> Operation:
    """Define the operation that replaces each byte of a vector by its entry in a fixed table."""
    # Where a table takes many instructions, two entries in a byte halve their number.
    packed = _SHUFFLE and _SHUFFLE.entries == 16 and len(table) > 128 and len(set(table)) <= 16

    def lookup(_: Any, indices: Any) -> Any:
        def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
            if packed:
                look = partial(_look_up_packed, builder, table)
            else:
                look = partial(_look_up, builder, _constant(_BYTE, table))
            return _in_registers(builder, arguments[0], look)

        return indices(indices), emit

    return _operation(lookup)


def _in_registers(builder: Any, vector: Any, change: Operation) -> Any:
    """Change a long vector of bytes one register at a time."""
    starts = range(0, vector.type.count, LANES)
    parts = [change(_pick(builder, vector, vector, range(at, at + LANES))) for at in starts]
    while len(parts) > 1:
        both = range(2 * parts[0].type.count)
        halves = zip(parts[::2], parts[1::2], strict=True)
        parts = [_pick(builder, low, high, both) for low, high in halves]
    return parts[0]


def _look_up(builder: Any, table: Any, indices: Any) -> Any:
    """Look up in each piece of the table that one instruction spans, and choose by the top bits."""
    if _SHUFFLE is None:
        return _look_up_singly(builder, table, indices)
    size, (name, lanes, entries) = table.type.count, _SHUFFLE
    # The instructions for 16 entries heed the top bit alone of the other four.
    small = size <= (128 if entries == 16 else entries)
    within = indices if small else builder.and_(indices, _filled(indices, entries - 1))
    found = []
    for start in range(0, size, entries):
        places = [min(start + at % entries, size - 1) for at in range(max(lanes, entries))]
        operands = [
            _pick(builder, table, table, places[at : at + lanes]) for at in range(0, entries, lanes)
        ]
        operands.insert(1 if len(operands) == 2 else len(operands), within)
        found.append(_call(builder, name, indices.type, *operands))
    bit = entries
    while len(found) > 1:
        odd = _has_bit(builder, indices, bit)
        pairs = (found[i : i + 2] for i in range(0, len(found), 2))
        found, bit = [builder.select(odd, pair[-1], pair[0]) for pair in pairs], 2 * bit
    return found[0]


def _look_up_packed(builder: Any, table: bytes, indices: Any) -> Any:
    """Look up a table of few values, whose entries from 128 on share the bytes of the first."""
    values = sorted(set(table))
    codes = [values.index(value) for value in table.ljust(256, table[:1])]
    shared = _constant(_BYTE, (codes[at] | codes[at + 128] << 4 for at in range(128)))
    both = _look_up(builder, shared, builder.and_(indices, _filled(indices, 127)))
    code = builder.select(_has_bit(builder, indices, 128), _in_pairs(builder, both, -4), both)
    return _look_up(builder, _constant(_BYTE, values), builder.and_(code, _filled(code, 15)))


def _has_bit(builder: Any, vector: Any, bit: int) -> Any:
    """Test a bit of each byte by moving it to the sign, which is what x86 selects by."""
    moved = _in_pairs(builder, vector, 8 - bit.bit_length())
    return builder.icmp_signed("<", moved, _filled(moved, 0))


def _in_pairs(builder: Any, vector: Any, left: int) -> Any:
    """Shift bytes two at a time, so that a neighbour's bits move in. x86 cannot shift one alone."""
    pairs = builder.bitcast(vector, ir.VectorType(_SHORT, vector.type.count // 2))
    shift = builder.shl if left > 0 else builder.lshr
    return builder.bitcast(shift(pairs, _filled(pairs, abs(left))), vector.type)


def _look_up_singly(builder: Any, table: Any, indices: Any) -> Any:
    room = cgutils.alloca_once(builder, table.type)
    builder.store(table, room)
    entries, found = builder.bitcast(room, _BYTE.as_pointer()), indices
    for lane in map(_INT, range(indices.type.count)):
        index = builder.zext(builder.extract_element(indices, lane), _INT)
        found = builder.insert_element(found, builder.load(builder.gep(entries, [index])), lane)
    return found
