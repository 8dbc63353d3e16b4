"""Writing a file so that it is either whole or absent."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_DEVICE_FOLDERS = (Path("/dev"), Path("/dev/fd"))


@contextmanager
def replacing(path: Path, mode: int = 0o666) -> Iterator[Path]:
    """Yield an empty file beside ``path``, which takes its place if the block ends well.

    A device or a pipe, such as ``/dev/stdout``, is yielded itself, and a link is followed.
    """
    if path.exists() and (not path.is_file() or path.parent in _DEVICE_FOLDERS):
        yield path
        return
    path = path.resolve()
    draft = path.with_name(f".{secrets.token_hex(6)}.part")
    draft.touch(mode, exist_ok=False)
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
