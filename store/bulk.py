"""Neo4j's offline importer, for the first nodes of a large project on its own server.

It writes about ten times as fast as Cypher, but needs a start of Java to itself and an empty store.
What it loads lies in a project at revision 0, which readers take for an unfinished build.
"""

import os
import shutil
import subprocess
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray
from pyarrow import csv

from symbet.core.errors import ServerError
from symbet.core.progress import Reporter
from symbet.core.records import Longs
from symbet.core.workers import Workers
from symbet.store.schema import KINDS, UNBUILT_PROJECT
from symbet.store.server import LocalServer
from symbet.store.server.jars import fetch_jars
from symbet.store.server.java import ENVIRONMENT, find_java, java_command

_ROWS = 20_000
_TYPES = {"int64": "long", "double": "double", "string": "string"}


class BulkLoad:
    """Takes new nodes and relationships as `Update` does, into the importer's files."""

    def __init__(self, folder: Path) -> None:
        self.next_key = 1
        self.arguments: list[str] = []
        self._folder = folder

    def create(self, kind: str, nodes: Iterable[Mapping[str, Any]]) -> Longs:
        first = self.next_key
        rows = ({"key": key, **node} for key, node in enumerate(nodes, first))
        while batch := list(islice(rows, _ROWS)):
            self.write_nodes(KINDS[kind], batch)
            self.next_key += len(batch)
        return np.arange(first, self.next_key, dtype=np.int64)

    def link(
        self, kind: str, sources: ArrayLike, targets: ArrayLike, **values: NDArray[Any]
    ) -> None:
        table = pa.table({":START_ID": sources, ":END_ID": targets, **values})
        self._write("relationships", kind, table)

    def write_nodes(self, labels: str, rows: list[dict[str, Any]]) -> None:
        table = pa.Table.from_pylist(rows)
        self._write("nodes", f"SymbetNode:{labels}", table.append_column(":ID", table["key"]))

    def _write(self, option: str, labels: str, table: Any) -> None:
        path = self._folder / f"{labels.replace(':', '-')}.csv"
        is_new = not path.exists()
        if is_new:
            self.arguments.append(f"--{option}={labels}={path.name}")
        names = [
            f.name if ":" in f.name else f"{f.name}:{_TYPES[str(f.type)]}" for f in table.schema
        ]
        with path.open("ab") as file:
            csv.write_csv(
                table.rename_columns(names), file, csv.WriteOptions(include_header=is_new)
            )


@contextmanager
def bulk_load(server: LocalServer, reporter: Reporter) -> Iterator[BulkLoad]:
    """Collect a graph, then make it the server's whole database. No project may be built there."""
    home, workers = server.home, server.limits
    java, jars = find_java(reporter), fetch_jars(reporter)
    home.path.mkdir(exist_ok=True)
    for abandoned in home.path.glob("import-*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    with TemporaryDirectory(prefix="import-", dir=home.path) as name:
        work = Path(name)
        load = BulkLoad(work)
        yield load
        load.write_nodes("SymbetProject", [UNBUILT_PROJECT | {"next_key": load.next_key}])
        command = java_command(java, jars, workers.memory, "org.neo4j.cli.AdminTool", work)
        with reporter.stage("Importing genes and SymBets"):
            _run_importer([*command, "database", "import", "full", *load.arguments], work, workers)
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
