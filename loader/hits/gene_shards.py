"""Hits between genes on disk: Parquet shards, each with all the hits of some genome pairs.

A shard names its genomes by fingerprint, so it stays right as genomes come and go.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from symbet.core.catalog import Catalog
from symbet.core.records import Flags, Hits, Ints, PairHits, offsets_of, pair_codes
from symbet.loader.hits.files import Header, header_of, open_table, write_table


@dataclass(frozen=True)
class Shard:
    """A file, and the genome pairs of the catalog whose hits are taken from it."""

    path: Path
    pairs: Ints

    def among(self, pairs: Ints | None) -> Ints:
        """Return those of its pairs that are among these, or all."""
        return self.pairs if pairs is None else self.pairs[_among(self.pairs, pairs)]


class GeneShards:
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

    def adopt(self, path: Path, header: Header, except_pairs: Ints | None = None) -> None:
        """Take from a sound file the pairs that no shard has given yet."""
        if header["origin"] != self._origin:
            return
        pairs = self._genomes(header)[np.array(header["pairs"], np.int32).reshape(-1, 2)]
        pairs = pairs[(pairs >= 0).all(axis=1)]
        if except_pairs is not None:
            pairs = pairs[~_among(pairs, except_pairs)]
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
        table = _encode(_shifted(found.hits, shift[self._catalog.genome_of]))
        return self._register(write_table(self.folder, table, header), found.pairs)

    def read(self, shard: Shard, pairs: Ints | None = None) -> Hits:
        """Return a shard's hits in the catalog's gene numbers, or only those of some pairs."""
        wanted = shard.among(pairs)
        if not len(wanted):
            return Hits.empty()
        file = open_table(shard.path)
        header, hits = header_of(file), _decode(file)
        genomes = self._genomes(header)
        shift = self._catalog.offsets[genomes] - offsets_of(header["sizes"])[:-1]
        if 2 * len(wanted) < len(header["pairs"]):
            genome_of = np.repeat(genomes, header["sizes"])
            ends = np.column_stack([genome_of[hits.a], genome_of[hits.b]])
            hits = hits.take(_among(ends, wanted))
        return _shifted(hits, np.repeat(shift.astype(np.int32), header["sizes"]))

    def __iter__(self) -> Iterator[Hits]:
        return (self.read(shard) for shard in self.shards)

    def _register(self, path: Path, pairs: Ints) -> Shard:
        self._covered[pairs[:, 0], pairs[:, 1]] = True
        self.shards.append(shard := Shard(path, pairs))
        return shard

    def _genomes(self, header: Header) -> Ints:
        return np.array([self._position.get(text, -1) for text in header["genomes"]], np.int32)


def read_shard(path: Path) -> Hits:
    """Return all of a shard's hits, with genes numbered through the genomes of its header."""
    return _decode(open_table(path))


def _among(pairs: Ints, chosen: Ints) -> Flags:
    return np.isin(pair_codes(*pairs.T), pair_codes(*chosen.T))


def _shifted(hits: Hits, shift: Ints) -> Hits:
    return replace(hits, a=hits.a + shift[hits.a], b=hits.b + shift[hits.b])


def _encode(hits: Hits) -> Any:
    """Columns pass as buffers, here and in `_decode`: Arrow's converters would import pandas."""
    columns = hits.columns()
    return pa.Table.from_arrays([_arrow(values) for values in columns.values()], list(columns))


def _arrow(values: NDArray[Any]) -> Any:
    buffers = [None, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def _decode(file: Any) -> Hits:
    types = {name: column.dtype for name, column in Hits.empty().columns().items()}
    return Hits.concatenate(
        Hits(**{name: np.from_dlpack(batch[name]).astype(kind) for name, kind in types.items()})
        for batch in file.iter_batches(1 << 20, use_threads=False)
    )
