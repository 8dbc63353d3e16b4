"""NumPy arrays and strings to Arrow and back.

pyarrow's own conversions import pandas, which takes longer than reading a million lines.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from symbet.core.records import Ints, offsets_of

#: An Arrow array of strings.
Texts: TypeAlias = Any


def to_numpy(array: Any) -> NDArray[Any]:
    """Return a read-only view of numbers without nulls."""
    return np.from_dlpack(array)


def take(texts: Texts, rows: NDArray[np.integer[Any]]) -> Texts:
    indices = np.ascontiguousarray(rows, np.int64)
    return texts.take(pa.Array.from_buffers(pa.int64(), len(rows), [None, pa.py_buffer(indices)]))


def slices(data: bytes, offsets: NDArray[np.integer[Any]]) -> Texts:
    """Return the pieces of UTF-8 between consecutive offsets, without a copy."""
    buffers = [None, pa.py_buffer(offsets.astype(np.int64, copy=False)), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.large_string(), len(offsets) - 1, buffers)


def texts_of(strings: Sequence[str]) -> Texts:
    encoded = [string.encode() for string in strings]
    return slices(b"".join(encoded), offsets_of(np.fromiter(map(len, encoded), np.int64)))


def joined(first: Texts, second: Texts) -> Texts:
    return pa.concat_arrays([first, second])


def lengths_of(texts: Texts) -> NDArray[np.int64]:
    return to_numpy(pc.binary_length(texts))


def distinct(texts: Texts) -> tuple[list[str], Ints]:
    """Return the different strings, and the position of each string among them."""
    encoded = texts.dictionary_encode()
    return encoded.dictionary.to_pylist(), to_numpy(encoded.indices)


def sorted_distinct(parts: Sequence[Texts]) -> tuple[list[str], list[Ints]]:
    """Return the different strings of all parts, sorted, and each part as positions in them."""
    chunks = pa.chunked_array(parts, pa.large_string()).dictionary_encode().chunks
    if not chunks:
        return [], [np.empty(0, np.int32) for _ in parts]
    order = to_numpy(pc.sort_indices(chunks[-1].dictionary)).astype(np.int64)
    rank = np.empty(len(order), np.int32)
    rank[order] = np.arange(len(order))
    positions = rank[np.concatenate([to_numpy(chunk.indices) for chunk in chunks])]
    ends = np.cumsum([len(part) for part in parts])
    return take(chunks[-1].dictionary, order).to_pylist(), np.split(positions, ends[:-1])
