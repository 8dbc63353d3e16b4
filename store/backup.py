"""A whole project in one zip file, without any password.

From the project's own server it holds the database's files, and so also whatever users added to
the graph. From a user's server it holds a dump of symbet's nodes and relationships.
"""

import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from symbet.core.errors import InputError
from symbet.core.files import keep_private, replacing
from symbet.store.attempts import NOTE_NAME
from symbet.store.dump import dump_graph, load_graph
from symbet.store.manifest import CACHE_FOLDER, IMPORTED_FOLDER, MANIFEST_NAME, Manifest
from symbet.store.project import Store
from symbet.store.schema import prepare
from symbet.store.server.location import replacing_folder
from symbet.store.state import ProjectState
from symbet.store.update import Update

DUMP_NAME = "graph.jsonl"

_HIT_FILES = (f"{CACHE_FOLDER}/*.parquet", f"{IMPORTED_FOLDER}/*.parquet")
_SERVER_FILES = (
    "neo4j/user.conf",
    "neo4j/data/databases/neo4j/**/*",
    "neo4j/data/transactions/neo4j/*",
)


def write_backup(store: Store, path: Path) -> None:
    with (
        store.folder_lock(),
        replacing(path, 0o600) as draft,
        ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive,
    ):
        store.consistent(lambda: None)
        _pack(archive, store.folder, MANIFEST_NAME, *_HIT_FILES)
        if store.server is None:
            with store.writer(), archive.open(DUMP_NAME, "w", force_zip64=True) as dump:
                dump.writelines(f"{line}\n".encode() for line in dump_graph(store.database))
            return
        store.database.close()
        kept_up = store.server.home.keep_up.exists()
        with store.server.stopped():
            _pack(archive, store.folder, *_SERVER_FILES)
        if kept_up:
            store.server.keep_up()


@contextmanager
def unpacked(path: Path, folder: Path) -> Iterator[Path]:
    """Yield a backup's files, checked, in a temporary folder beside a project's."""
    if not path.is_file():
        raise InputError("there is no such file.", path)
    parent = folder.resolve().parent
    parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".symbet-restore-", dir=parent) as work:
        content = Path(work, "project")
        try:
            with ZipFile(path) as archive:
                archive.getinfo(MANIFEST_NAME)
                archive.extractall(content)
        except (BadZipFile, KeyError, EOFError, zlib.error) as error:
            raise InputError(
                f"is damaged, or is no backup of a symbet project: {error}", path
            ) from error
        Manifest.read(content)
        keep_private(content)
        yield content


def restore_files(content: Path, store: Store) -> None:
    """Put the unpacked files of a project's own server in the place of a project's folder."""
    assert store.server
    folder, old = store.folder.resolve(), content.with_name("old")
    with replacing_folder(folder / "neo4j", content / "neo4j"), store.server.stopped():
        own = {MANIFEST_NAME, CACHE_FOLDER, IMPORTED_FOLDER, "neo4j", NOTE_NAME, "write.lock"}
        others = [path.name for path in folder.iterdir() if path.name not in own]
        folder.rename(old)
        content.rename(folder)
        for name in others:
            (old / name).rename(folder / name)


def restore_dump(content: Path, store: Store) -> None:
    """Load an unpacked dump as one update, which replaces whatever project the database holds."""
    for pattern in _HIT_FILES:
        for path in content.glob(pattern):
            target = store.folder / path.relative_to(content)
            target.parent.mkdir(exist_ok=True)
            shutil.move(path, target)
    store.manifest.write(store.folder)
    prepare(store.database)
    with store.writer() as writer, (content / DUMP_NAME).open(encoding="utf-8") as lines:
        update = Update(writer, store.peek() or ProjectState())
        update.commit(store.manifest.id, load_graph(lines, update, store.folder))


def _pack(archive: ZipFile, folder: Path, *patterns: str) -> None:
    for pattern in patterns:
        for path in sorted(folder.glob(pattern)):
            archive.write(path, path.relative_to(folder))
