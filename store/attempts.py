"""Knowing a command that took effect, but whose process died before it could say so."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from symbet.core.errors import InputError

NOTE_NAME = "unfinished"


@contextmanager
def attempt(folder: Path, command: str) -> Iterator[str]:
    """Note a command until it ends well, and yield its token, which a repeat of it gets too.

    The update stores the token as it commits. So a repeat has nothing left to do exactly if the
    project's ``attempt`` is its token. ``command`` must name all that it asks for.
    """
    note = folder / NOTE_NAME
    token, _, noted = (note.read_bytes() if note.exists() else b"").partition(b"\n")
    if noted != command.encode():
        token = secrets.token_hex(8).encode()
        note.write_bytes(token + b"\n" + command.encode())
    try:
        yield token.decode()
    except InputError:
        note.unlink()
        raise
    note.unlink()
