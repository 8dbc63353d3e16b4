"""Writing a file so that it is either whole or absent, and keeping a folder private."""

import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from symbet.core.errors import InputError

_DEVICE_FOLDERS = (Path("/dev"), Path("/dev/fd"))


@contextmanager
def replacing(path: Path, mode: int = 0o666) -> Iterator[Path]:
    """Yield an empty file beside ``path``, which takes its place if the block ends well.

    A device or a pipe, such as ``/dev/stdout``, is yielded itself, and a link is followed. A file
    that is replaced passes its mode on, as far as ``mode`` allows.
    """
    if path.exists() and (not path.is_file() or path.parent in _DEVICE_FOLDERS):
        yield path
        return
    path = path.resolve()
    draft = path.with_name(f".{secrets.token_hex(6)}.part")
    with suppress(FileNotFoundError):
        mode &= path.stat().st_mode | 0o600
    draft.touch(mode, exist_ok=False)
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def require_file_name(path: Path) -> None:
    """Refuse a path at which no file can be written."""
    if path.is_dir() or not path.parent.is_dir():
        raise InputError("cannot be written. Name a file in a folder that exists.", path)


def keep_private(folder: Path) -> None:
    """Close a folder to other users. With the setgid bit, which marks a lab's, its group stays."""
    mode = stat.S_IMODE(folder.stat().st_mode)
    with suppress(OSError):  # The folder may be another's, or on a disk that has no modes.
        folder.chmod(mode & ~(0o007 if mode & stat.S_ISGID else 0o077))
