"""Where an export goes: a file, a stream or a folder, which gets one whole state or nothing."""

import codecs
import io
import os
import re
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import IO, Any

from symbet.core.errors import InputError
from symbet.core.files import replacing, require_file_name

Output = str | PathLike[str] | IO[str] | IO[bytes]

_CHUNK = 1 << 20


@contextmanager
def draft_file(output: Output, binary: bool) -> Iterator[IO[bytes]]:
    """Yield a file that can be rewound, whose content reaches ``output`` if the block ends well."""
    if not isinstance(output, str | PathLike):
        if binary and (_takes_text(output) or output.isatty()):
            raise InputError("This format is not text. Name a file for it with -o.")
        with _spooled(output) as spool:
            yield spool
        return
    path = Path(output)
    require_file_name(path)
    with replacing(path) as draft:
        if draft == path:  # A device or a pipe cannot take back what it was sent.
            with draft.open("ab") as device, _spooled(device) as spool:
                yield spool
        else:
            with draft.open("wb") as file:
                yield file


@contextmanager
def draft_folder(output: Output, own: re.Pattern[str]) -> Iterator[Callable[[], Path]]:
    """Yield a function that gives an empty folder, which becomes ``output`` if the block ends well.

    A folder that is there already is replaced only if ``own`` matches all its files' names.
    """
    if not isinstance(output, str | PathLike):
        raise InputError("This format is a folder of files. Name the folder with -o.")
    folder = Path(output).resolve()
    _require_replaceable(folder, own, output)
    stage = folder.with_name(f".{secrets.token_hex(6)}.part")
    new, old = stage / "new", stage / "old"

    def empty() -> Path:
        shutil.rmtree(new, ignore_errors=True)
        new.mkdir(parents=True)
        return new

    try:
        yield empty
        _require_replaceable(folder, own, output)
        if folder.exists():
            shutil.copymode(folder, new)
            folder.rename(old)
        new.rename(folder)
    finally:
        if old.exists() and not folder.exists():
            old.rename(folder)
        shutil.rmtree(stage, ignore_errors=True)


def _require_replaceable(folder: Path, own: re.Pattern[str], given: str | PathLike[str]) -> None:
    if not folder.parent.is_dir() or (folder.exists() and not folder.is_dir()):
        raise InputError("cannot be made a folder. Name a new one in a folder that exists.", given)
    if not folder.exists():
        return
    if folder == Path.cwd() or os.path.ismount(folder):
        raise InputError("is in use and cannot be replaced. Name a new folder inside it.", given)
    for entry in sorted(folder.iterdir()):
        if not (own.fullmatch(entry.name) and entry.is_file()):
            cause = f'holds "{entry.name}", which is not from an export. Name a new folder.'
            raise InputError(cause, given)


@contextmanager
def _spooled(stream: IO[Any]) -> Iterator[IO[bytes]]:
    with tempfile.TemporaryFile() as spool:
        yield spool
        spool.seek(0)
        chunks = iter(lambda: spool.read(_CHUNK), b"")
        for chunk in codecs.iterdecode(chunks, "utf-8") if _takes_text(stream) else chunks:
            stream.write(chunk)
        stream.flush()


def _takes_text(stream: IO[Any]) -> bool:
    return isinstance(stream, io.TextIOBase) or hasattr(stream, "encoding")
