"""Neo4j's offline importer, for the first nodes of a large project on its own server.

It writes about ten times as fast as Cypher, but needs a start of Java to itself and an empty store.
What it loads lies in a project at revision 0, which readers take for an unfinished build.
"""

import os
import shutil
import subprocess
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray
from pyarrow import csv

from symbet.core.errors import ServerError
from symbet.core.progress import Reporter
from symbet.core.records import Longs
from symbet.core.workers import Workers
from symbet.store.schema import UNBUILT_PROJECT
from symbet.store.server import LocalServer
from symbet.store.server.jars import fetch_jars
from symbet.store.server.java import ENVIRONMENT, find_java, java_command

_ROWS = 100_000
_TYPES = {"int64": "long", "double": "double", "string": "string", "bool": "boolean"}
#: The importer reads through a buffer, which must hold the longest row.
_LEAST_BUFFER = 4 << 20


class BulkLoad:
    """Takes new nodes and relationships as `Update` does, into the importer's files."""

    def __init__(self, folder: Path) -> None:
        self.next_key = 1
        self._folder = folder
        self._files: dict[tuple[str, ...], Path] = {}
        self._has_line_breaks = False
        self._longest_row = 0

    def create(self, labels: str, nodes: Iterable[Mapping[str, Any]]) -> Longs:
        rows = list(nodes)
        names = dict.fromkeys(name for row in rows for name in row)
        return self.create_columns(labels, {n: [row.get(n) for row in rows] for n in names})

    def create_columns(self, labels: str, columns: Mapping[str, Sequence[Any]]) -> Longs:
        count = len(next(iter(columns.values()), ()))
        keys = np.arange(self.next_key, self.next_key + count, dtype=np.int64)
        self.next_key += count
        for start in range(0, count, _ROWS):
            rows = slice(start, start + _ROWS)
            part = {name: values[rows] for name, values in columns.items()}
            self.write_nodes(labels, {"key": keys[rows], **part})
        return keys

    def link(
        self, kind: str, sources: ArrayLike, targets: ArrayLike, **values: NDArray[Any]
    ) -> None:
        self._write("relationships", kind, {":START_ID": sources, ":END_ID": targets, **values})

    def write_nodes(self, labels: str, columns: Mapping[str, Any]) -> None:
        self._write("nodes", f"SymbetNode:{labels}", {**columns, ":ID": columns["key"]})

    def arguments(self) -> list[str]:
        return [
            *(
                f"--{option}={labels}={path.name}"
                for (option, labels, *_), path in self._files.items()
            ),
            # Looking for line breaks inside of fields keeps the importer's reading to one thread.
            f"--multiline-fields={str(self._has_line_breaks).lower()}",
            f"--read-buffer-size={max(_LEAST_BUFFER, 4 * self._longest_row)}",
        ]

    def _write(self, option: str, labels: str, columns: Mapping[str, Any]) -> None:
        table = pa.table(dict(columns))
        table = table.select([f.name for f in table.schema if not pa.types.is_null(f.type)])
        if not len(table):
            return
        self._note_text([column for column in table.columns if pa.types.is_string(column.type)])
        names = [
            f.name if ":" in f.name else f"{f.name}:{_TYPES[str(f.type)]}" for f in table.schema
        ]
        fresh = self._folder / f"{len(self._files)}.csv"
        path = self._files.setdefault((option, labels, *names), fresh)
        with path.open("ab") as file:
            options = csv.WriteOptions(include_header=path == fresh)
            csv.write_csv(table.rename_columns(names), file, options)

    def _note_text(self, columns: list[Any]) -> None:
        row = sum(pc.max(pc.binary_length(column)).as_py() for column in columns)
        self._longest_row = max(self._longest_row, row)
        self._has_line_breaks |= any(
            pc.any(pc.match_substring_regex(column, "[\r\n]")).as_py() for column in columns
        )


@contextmanager
def bulk_load(server: LocalServer, reporter: Reporter) -> Iterator[BulkLoad]:
    """Collect a graph, then make it the server's whole database. No project may be built there."""
    home, workers = server.make_home(), server.limits
    java, jars = find_java(reporter), fetch_jars(reporter)
    for abandoned in home.path.glob("import-*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    with TemporaryDirectory(prefix="import-", dir=home.path) as name:
        work = Path(name)
        load = BulkLoad(work)
        yield load
        project = UNBUILT_PROJECT | {"next_key": load.next_key}
        load.write_nodes("SymbetProject", {name: [value] for name, value in project.items()})
        command = java_command(java, jars, workers.memory, "org.neo4j.cli.AdminTool", work)
        with reporter.stage("Importing genes and SymBets"):
            _run_importer(
                [*command, "database", "import", "full", *load.arguments()], work, workers
            )
        with server.stopped(abruptly=True):
            home.password_file.unlink(missing_ok=True)
            shutil.rmtree(home.path / "data", ignore_errors=True)
            (work / "data").rename(home.path / "data")


def _run_importer(command: list[str], work: Path, workers: Workers) -> None:
    (work / "neo4j.conf").write_text("db.tx_log.preallocate=false\n")
    options = [
        "--id-type=integer",
        f"--threads={workers.threads}",
        f"--max-off-heap-memory={max(workers.memory // 12, 256 << 20)}",
    ]
    places = {"NEO4J_HOME": str(work), "NEO4J_CONF": str(work)}
    done = subprocess.run(
        [*command, *options],
        cwd=work,
        env=os.environ | ENVIRONMENT | places,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if done.returncode:
        raise ServerError(f"Neo4j's importer failed:\n{(done.stderr or done.stdout)[-2000:]}")
