"""Opening a project for a command."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

import symbet
from symbet.cli.terminal import TerminalReporter

if TYPE_CHECKING:
    from symbet.project import Project

_DRIVER_EXTRAS = ("numpy", "pandas", "pyarrow")


def project_class() -> type["Project"]:
    """Import `Project`, sparing the Neo4j driver most of a second.

    The driver loads NumPy, pandas and Arrow if it finds them, to convert types that symbet never
    sends. An entry of None in ``sys.modules`` makes it see none.
    """
    hidden = [name for name in _DRIVER_EXTRAS if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import_module("symbet.base")
    finally:
        for name in hidden:
            del sys.modules[name]
    return symbet.Project


@contextmanager
def opened(
    folder: Path,
    threads: int | None = None,
    memory: str | None = None,
    scheduler: str | None = None,
) -> Iterator["Project"]:
    with project_class()(
        folder, threads=threads, memory=memory, scheduler=scheduler, reporter=TerminalReporter()
    ) as project:
        yield project
