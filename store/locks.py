"""File locks, which the system releases when their holder dies, so that none is ever stale."""

import errno
import fcntl
from pathlib import Path
from typing import IO

from symbet.core.errors import InputError
from symbet.store.waiting import Wait

_UNSUPPORTED = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)


def lock(path: Path, wait: Wait) -> IO[bytes]:
    """Wait for a lock. It lasts until the returned file is closed in all who inherit it."""
    while (file := try_lock(path)) is None:
        wait.pause()
    return file


def try_lock(path: Path) -> IO[bytes] | None:
    """Take a lock, or return None if it is held."""
    file = path.open("ab")
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        file.close()
        if isinstance(error, BlockingIOError):
            return None
        if error.errno in _UNSUPPORTED:
            cause = "this file system has no file locks. Choose a folder on another disk."
            raise InputError(cause, path.parent) from error
        raise
    return file
