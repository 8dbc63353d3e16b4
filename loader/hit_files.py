"""Hits on disk: Parquet shards, each with all the hits of some genome pairs.

A shard names its genomes by fingerprint, so it stays right as genomes come and go. Its file name
is the digest of its bytes, so any damage is noticed.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from symbet.core.catalog import Catalog
from symbet.core.errors import SymbetError
from symbet.core.files import replacing
from symbet.core.records import Flags, Hits, Ints, PairHits, offsets_of


class DamagedHitsError(SymbetError):
    """A file of hits is missing, or is not as it was written."""


@dataclass(frozen=True)
class Shard:
    """A file, and the genome pairs of the catalog whose hits are taken from it."""

    path: Path
    pairs: Ints


class HitFiles:
    """The shards in a folder, as they bear on one catalog.

    Args:
        origin: What made the hits. Shards of another origin are passed over.
    """

    def __init__(self, folder: Path, catalog: Catalog, origin: str) -> None:
        self.folder = folder
        self.shards: list[Shard] = []
        self._catalog = catalog
        self._origin = origin
        self._position = {p.fingerprint: i for i, p in enumerate(catalog.proteomes)}
        self._covered = np.zeros((len(catalog.names),) * 2, np.bool_)

    def adopt(self, path: Path, except_pairs: Ints | None = None) -> None:
        """Take from a file the pairs that no shard has given yet."""
        header = _header(_open(path))
        if header["origin"] != self._origin:
            return
        pairs = self._genomes(header)[np.array(header["pairs"], np.int32).reshape(-1, 2)]
        pairs = pairs[(pairs >= 0).all(axis=1)]
        if except_pairs is not None:
            pairs = pairs[~self._among(pairs, except_pairs)]
        if len(pairs := pairs[~self._covered[pairs[:, 0], pairs[:, 1]]]):
            self._register(path, pairs)

    def missing(self) -> Ints:
        pairs = self._catalog.pairs()
        return pairs[~self._covered[pairs[:, 0], pairs[:, 1]]]

    def add(self, found: PairHits) -> Shard:
        genomes = np.unique(found.pairs)
        proteomes = [self._catalog.proteomes[genome] for genome in genomes]
        sizes = [len(proteome) for proteome in proteomes]
        shift = np.zeros(len(self._catalog.names), np.int32)
        shift[genomes] = offsets_of(sizes)[:-1] - self._catalog.offsets[genomes]
        header = {
            "origin": self._origin,
            "genomes": [proteome.fingerprint for proteome in proteomes],
            "sizes": sizes,
            "pairs": np.searchsorted(genomes, found.pairs).ravel().tolist(),
        }
        content = _encode(_shifted(found.hits, shift[self._catalog.genome_of]), header)
        path = self.folder / _file_name(content)
        self.folder.mkdir(exist_ok=True)
        with replacing(path) as draft:
            draft.write_bytes(content)
        return self._register(path, found.pairs)

    def read(self, shard: Shard, pairs: Ints | None = None) -> Hits:
        """Return a shard's hits in the catalog's gene numbers, or only those of some pairs."""
        wanted = shard.pairs if pairs is None else shard.pairs[self._among(shard.pairs, pairs)]
        if not len(wanted):
            return Hits.empty()
        file = _open(shard.path)
        header, hits = _header(file), _decode(file)
        genomes = self._genomes(header)
        shift = self._catalog.offsets[genomes] - offsets_of(header["sizes"])[:-1]
        if 2 * len(wanted) < len(header["pairs"]):
            genome_of = np.repeat(genomes, header["sizes"])
            ends = np.column_stack([genome_of[hits.a], genome_of[hits.b]])
            hits = hits.take(self._among(ends, wanted))
        return _shifted(hits, np.repeat(shift.astype(np.int32), header["sizes"]))

    def __iter__(self) -> Iterator[Hits]:
        return (self.read(shard) for shard in self.shards)

    def _register(self, path: Path, pairs: Ints) -> Shard:
        self._covered[pairs[:, 0], pairs[:, 1]] = True
        self.shards.append(shard := Shard(path, pairs))
        return shard

    def _genomes(self, header: dict[str, Any]) -> Ints:
        return np.array([self._position.get(text, -1) for text in header["genomes"]], np.int32)

    @staticmethod
    def _among(pairs: Ints, chosen: Ints) -> Flags:
        first, second = pairs.astype(np.int64), chosen.astype(np.int64)
        return np.isin(first[:, 0] << 32 | first[:, 1], second[:, 0] << 32 | second[:, 1])


def read_header(path: Path) -> dict[str, Any] | None:
    """Return what a shard says that it holds, unchecked, or None if it cannot be read."""
    try:
        return _header(pq.ParquetFile(path))
    except (OSError, ValueError, LookupError, TypeError, pa.ArrowException):
        return None


def read_shard(path: Path) -> Hits:
    """Return all of a shard's hits, with genes numbered through the genomes of its header."""
    return _decode(_open(path))


def delete_others(folder: Path, shards: Iterable[Shard]) -> None:
    """Delete the files in a folder of hits that are of no use any more."""
    for path in {*folder.glob("*.parquet"), *folder.glob(".*.part")} - {s.path for s in shards}:
        path.unlink(missing_ok=True)


def _open(path: Path) -> Any:
    content = path.read_bytes() if path.is_file() else b""
    if _file_name(content) != path.name:
        raise DamagedHitsError(f"{path} is {'damaged' if path.exists() else 'missing'}.")
    return pq.ParquetFile(pa.BufferReader(content))


def _header(file: Any) -> dict[str, Any]:
    return dict(json.loads(file.schema_arrow.metadata[b"symbet"]))


def _file_name(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32] + ".parquet"


def _shifted(hits: Hits, shift: Ints) -> Hits:
    return replace(hits, a=hits.a + shift[hits.a], b=hits.b + shift[hits.b])


def _encode(hits: Hits, header: dict[str, Any]) -> bytes:
    """Columns pass as buffers, here and in `_decode`: Arrow's converters would import pandas."""
    columns = hits.columns()
    table = pa.Table.from_arrays([_arrow(values) for values in columns.values()], list(columns))
    sink = pa.BufferOutputStream()
    table = table.replace_schema_metadata({"symbet": json.dumps(header)})
    pq.write_table(table, sink, use_dictionary=False)
    return bytes(sink.getvalue())


def _arrow(values: NDArray[Any]) -> Any:
    buffers = [None, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def _decode(file: Any) -> Hits:
    types = {name: column.dtype for name, column in Hits.empty().columns().items()}
    return Hits.concatenate(
        Hits(**{name: np.from_dlpack(batch[name]).astype(kind) for name, kind in types.items()})
        for batch in file.iter_batches(1 << 20, use_threads=False)
    )
