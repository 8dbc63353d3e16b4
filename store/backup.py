"""A whole project in one zip file, without any password.

From the project's own server it holds the database's files, and so also whatever users added to
the graph. From a user's server it holds a dump of symbet's nodes and relationships.
"""

import errno
import lzma
import shutil
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from symbet.core.errors import InputError
from symbet.core.files import keep_private, replacing
from symbet.store.attempts import NOTE_NAME
from symbet.store.dump import dump_graph, load_graph, read_dump
from symbet.store.gene_files import GENE_FILES, GENE_FOLDER
from symbet.store.manifest import CACHE_FOLDER, IMPORTED_FOLDER, MANIFEST_NAME, Manifest
from symbet.store.project import Store
from symbet.store.schema import prepare
from symbet.store.server.location import replacing_folder
from symbet.store.state import ProjectState
from symbet.store.update import Update

DUMP_NAME = "graph.jsonl"

_DATA_FOLDERS = (CACHE_FOLDER, IMPORTED_FOLDER, GENE_FOLDER)
_DATA_FILES = (f"{CACHE_FOLDER}/*.parquet", f"{IMPORTED_FOLDER}/*.parquet", *GENE_FILES)
_SERVER_FILES = (
    "neo4j/user.conf",
    "neo4j/data/databases/neo4j/**/*",
    "neo4j/data/transactions/neo4j/*",
)
_MEMBERS = (MANIFEST_NAME, DUMP_NAME, *_DATA_FILES, *_SERVER_FILES)
_STORE = "neo4j/data/databases/neo4j/neostore"
#: How zipfile says that an archive makes no sense. RuntimeError stands for a password or a method.
_DAMAGE = (BadZipFile, EOFError, OSError, RuntimeError, ValueError, lzma.LZMAError, zlib.error)


def write_backup(store: Store, path: Path) -> None:
    with (
        store.folder_lock(),
        replacing(path, 0o600) as draft,
        ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive,
    ):
        store.consistent(lambda: None)
        _pack(archive, store.folder, MANIFEST_NAME, *_DATA_FILES)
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
        with path.open("rb") as file:
            try:
                _extract(ZipFile(file), content)
                _check(content)
            except (*_DAMAGE, InputError) as error:
                if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
                    raise
                cause = str(error).replace(f"{content}/", "")
                raise InputError(
                    f"is damaged, or is no backup of a symbet project: {cause}", path
                ) from error
        keep_private(content)
        yield content


def restore_files(content: Path, store: Store) -> None:
    """Put the unpacked files of a project's own server in the place of a project's folder."""
    assert store.server
    folder, old = store.folder.resolve(), content.with_name("old")
    with replacing_folder(folder / "neo4j", content / "neo4j"), store.server.stopped():
        own = {MANIFEST_NAME, *_DATA_FOLDERS, "neo4j", NOTE_NAME, "write.lock"}
        others = [path.name for path in folder.iterdir() if path.name not in own]
        folder.rename(old)
        content.rename(folder)
        for name in others:
            (old / name).rename(folder / name)


def restore_dump(content: Path, store: Store) -> None:
    """Load an unpacked dump as one update, which replaces whatever project the database holds."""
    for pattern in _DATA_FILES:
        for path in content.glob(pattern):
            target = store.folder / path.relative_to(content)
            target.parent.mkdir(exist_ok=True)
            shutil.move(path, target)
    store.manifest.write(store.folder)
    prepare(store.database)
    with store.writer() as writer:
        update = Update(writer, store.peek() or ProjectState())
        update.commit(store.manifest.id, load_graph(content / DUMP_NAME, update))


def _extract(archive: ZipFile, folder: Path) -> None:
    """Unpack what a backup holds, and nothing else: Neo4j would run a jar among its plug-ins."""
    known = [pattern.replace("**/", "") for pattern in _MEMBERS]
    members = [
        member
        for member in archive.infolist()
        if any(fnmatchcase(member.filename, pattern) for pattern in known)
    ]
    size, free = sum(member.file_size for member in members), shutil.disk_usage(folder.parent).free
    if size > free:
        cause = f"The backup unpacks to {size >> 20:,} MB, and {free >> 20:,} MB are free"
        raise OSError(errno.ENOSPC, cause, str(folder.parents[1]))
    archive.extractall(folder, members)


def _check(content: Path) -> None:
    """Refuse files that make no project, before they replace one."""
    if not (content / MANIFEST_NAME).is_file():
        raise InputError(f"it has no {MANIFEST_NAME}.")
    Manifest.read(content)
    if (content / DUMP_NAME).exists():
        deque(read_dump(content / DUMP_NAME), 0)
    elif not (content / _STORE).is_file():
        raise InputError("it holds no graph.")


def _pack(archive: ZipFile, folder: Path, *patterns: str) -> None:
    for pattern in patterns:
        for path in sorted(folder.glob(pattern)):
            archive.write(path, path.relative_to(folder))
