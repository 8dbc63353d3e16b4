"""The Parquet files of hits. A file's name is the digest of its bytes, so any damage is noticed."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from symbet.core.errors import SymbetError
from symbet.core.files import replacing

Header = dict[str, Any]
Arrays = dict[str, NDArray[Any]]

_CELL_BYTES = 1 << 26


class DamagedHitsError(SymbetError):
    """A file of hits is missing, or is not as it was written."""


def write_table(folder: Path, table: Any, header: Header, **options: Any) -> Path:
    sink = pa.BufferOutputStream()
    table = table.replace_schema_metadata({"symbet": json.dumps(header)})
    pq.write_table(table, sink, use_dictionary=False, **options)
    content = sink.getvalue()
    path = folder / _file_name(content)
    folder.mkdir(exist_ok=True)
    with replacing(path) as draft:
        draft.write_bytes(content)
    return path


def open_table(path: Path) -> Any:
    content = path.read_bytes() if path.is_file() else b""
    if _file_name(content) != path.name:
        raise DamagedHitsError(f"{path} is {'damaged' if path.exists() else 'missing'}.")
    return pq.ParquetFile(pa.BufferReader(content))


def header_of(file: Any) -> Header:
    return dict(json.loads(file.schema_arrow.metadata[b"symbet"]))


def read_header(path: Path) -> Header | None:
    """Return what a file says that it holds, unchecked, or None if it cannot be read."""
    try:
        return header_of(pq.ParquetFile(path))
    except (OSError, ValueError, LookupError, TypeError, pa.ArrowException):
        return None


def write_arrays(folder: Path, arrays: Mapping[str, NDArray[Any]], header: Header) -> Path:
    """Write arrays of any lengths, each as a column of one binary cell a row.

    An array's first bytes come first, then its second bytes, and so on, which compresses well.
    """
    rows = 1 + max(values.nbytes for values in arrays.values()) // _CELL_BYTES
    columns = [_cells(values, rows) for values in arrays.values()]
    types = {name: values.dtype.str for name, values in arrays.items()}
    options = {"compression": "zstd", "write_statistics": False, "row_group_size": 1}
    table = pa.Table.from_arrays(columns, list(arrays))
    return write_table(folder, table, header | {"types": types}, **options)


def read_arrays(file: Any, *names: str) -> Arrays:
    """Return some arrays of an open file, or all."""
    types = header_of(file)["types"]
    return {name: _array(file, name, np.dtype(types[name])) for name in names or types}


def delete_others(folder: Path, kept: Iterable[Path]) -> None:
    """Delete the files in a folder of hits that are of no use any more."""
    for path in {*folder.glob("*.parquet"), *folder.glob(".*.part")}.difference(kept):
        path.unlink(missing_ok=True)


def _cells(values: NDArray[Any], rows: int) -> Any:
    planes = np.ascontiguousarray(values).view(np.uint8).reshape(-1, values.itemsize).T.ravel()
    offsets = np.arange(rows + 1, dtype=np.int64) * len(planes) // rows
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(planes)]
    return pa.Array.from_buffers(pa.large_binary(), rows, buffers)


def _array(file: Any, name: str, kind: np.dtype[Any]) -> NDArray[Any]:
    cells = file.read([name], use_threads=False)[name]
    planes = np.concatenate([np.frombuffer(cell.as_buffer(), np.uint8) for cell in cells])
    values = np.empty((len(planes) // kind.itemsize, kind.itemsize), np.uint8)
    for byte, plane in enumerate(planes.reshape(kind.itemsize, -1)):
        values[:, byte] = plane
    return values.view(kind).ravel()


def _file_name(content: Any) -> str:
    return hashlib.sha256(content).hexdigest()[:32] + ".parquet"
