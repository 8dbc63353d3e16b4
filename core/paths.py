"""Paths as callers may give them."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

PathName = str | PathLike[str]
PathNames = PathName | Iterable[PathName] | None


def as_paths(names: PathNames) -> list[Path]:
    return [Path(names)] if isinstance(names, str | PathLike) else [Path(n) for n in names or ()]


def is_file_name(word: str) -> bool:
    """Tell whether a word, which may be too long for a path, names a file."""
    try:
        return Path(word).is_file()
    except OSError:
        return False
