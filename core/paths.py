"""Paths as callers may give them."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

PathName = str | PathLike[str]
PathNames = PathName | Iterable[PathName] | None


def as_paths(names: PathNames) -> list[Path]:
    return [Path(names)] if isinstance(names, str | PathLike) else [Path(n) for n in names or ()]
