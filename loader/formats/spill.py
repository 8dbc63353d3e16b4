"""Sorting rows by genome pair on disk, so that a table of any size takes bounded memory."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from symbet.core.records import Ints

#: The rows in a batch, give or take those of one genome pair.
BATCH_ROWS = 500_000


class Spill:
    """Records of one type, whose fields ``query`` and ``target`` are genes."""

    def __init__(self, folder: Path, record: DTypeLike, genome_of: Ints, pairs: Ints) -> None:
        self._file = folder / "all"
        self._file.touch()
        self._record, self._genome_of, self._pairs = np.dtype(record), genome_of, pairs
        genomes = max(int(genome_of.max(initial=0)), int(pairs.max(initial=0))) + 1
        self._slots = np.full((genomes, genomes), -1, np.int32)
        self._slots[pairs[:, 0], pairs[:, 1]] = np.arange(len(pairs))
        self._slots[pairs[:, 1], pairs[:, 0]] = np.arange(len(pairs))
        self._counts = np.zeros(len(pairs), np.int64)

    def add(self, columns: dict[str, NDArray[Any]]) -> None:
        """Keep the rows that belong to a wanted genome pair."""
        records = np.empty(len(columns["query"]), self._record)
        for name, column in columns.items():
            records[name] = column
        slots = self._slots_of(records)
        np.add.at(self._counts, slots[slots >= 0], 1)
        _append(self._file, records.compress(slots >= 0))

    def batches(self) -> Iterator[tuple[Ints, dict[str, NDArray[Any]]]]:
        """Yield some genome pairs and the columns of all their rows, until each pair has come."""
        batch_of = (np.cumsum(self._counts) - self._counts) // BATCH_ROWS
        with self._file.open("rb") as file:
            while data := file.read(BATCH_ROWS * self._record.itemsize):
                self._distribute(np.frombuffer(data, self._record), batch_of)
        self._file.unlink()
        for batch in np.unique(batch_of).tolist():
            part = self._file.with_name(str(batch))
            records = np.frombuffer(part.read_bytes() if part.exists() else b"", self._record)
            part.unlink(missing_ok=True)
            columns = {name: records[name].copy() for name in self._record.names or ()}
            yield self._pairs[batch_of == batch], columns

    def _slots_of(self, records: NDArray[Any]) -> Ints:
        query, target = self._genome_of[records["query"]], self._genome_of[records["target"]]
        return np.asarray(self._slots[query, target])

    def _distribute(self, records: NDArray[Any], batch_of: NDArray[np.int64]) -> None:
        batches = batch_of[self._slots_of(records)]
        order = np.argsort(batches)
        for rows in np.split(order, np.flatnonzero(np.diff(batches[order])) + 1):
            _append(self._file.with_name(str(batches[rows[0]])), records.take(rows))


@contextmanager
def spilling(record: DTypeLike, genome_of: Ints, pairs: Ints) -> Iterator[Spill]:
    """Yield an empty spill in a temporary folder, which is removed afterwards."""
    with tempfile.TemporaryDirectory(prefix="symbet-import-") as folder:
        yield Spill(Path(folder), record, genome_of, pairs.reshape(-1, 2))


def _append(path: Path, records: NDArray[Any]) -> None:
    with path.open("ab") as file:
        file.write(records.tobytes())
