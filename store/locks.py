"""File locks, which the system releases when their holder dies, so that none is ever stale."""

import fcntl
from pathlib import Path
from typing import IO


def lock(path: Path) -> IO[bytes]:
    """Wait for a lock. It lasts until the returned file is closed in all who inherit it."""
    file = path.open("ab")
    fcntl.flock(file, fcntl.LOCK_EX)
    return file


def try_lock(path: Path) -> IO[bytes] | None:
    """Take a lock, or return None if it is held."""
    file = path.open("ab")
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        file.close()
        return None
    return file
