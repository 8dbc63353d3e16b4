"""What every part of `Project` works with."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Self

from symbet.core.lazy import LazyModule
from symbet.core.limits import local_workers
from symbet.core.paths import PathName
from symbet.core.progress import Reporter
from symbet.core.settings import Settings
from symbet.core.workers import Workers
from symbet.pipeline.scheduler import workers_at
from symbet.queries.status import Status, read_status
from symbet.store.project import Store

if TYPE_CHECKING:
    from symbet.pipeline import commands
else:
    commands = LazyModule("symbet.pipeline.commands")


class OpenProject:
    """A project's folder, opened. Its server starts when something first needs it.

    Args:
        folder: The project's folder.
        threads: The cores to use. By default, all that this process may use.
        memory: The memory to plan for, in bytes or as ``"8G"``. By default, half of what there is.
        scheduler: The address of a Dask scheduler that runs the search and the work on each COG.
        password: The password of the user's own server. By default, ``NEO4J_PASSWORD``.
        reporter: Takes progress and warnings. By default they go to the ``symbet`` logger.
    """

    def __init__(
        self,
        folder: PathName = "symbet-project",
        *,
        threads: int | None = None,
        memory: str | int | None = None,
        scheduler: str | None = None,
        password: str | None = None,
        reporter: Reporter | None = None,
    ) -> None:
        self.folder = Path(folder)
        self.reporter = reporter or Reporter()
        self._local_workers = local_workers(threads, memory)
        self._scheduler = scheduler
        self._store = Store(self.folder, self.reporter, password, self._local_workers)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Project({str(self.folder)!r})"

    def close(self) -> None:
        """Disconnect. The project's own server stays up until it has been idle for a while."""
        self._store.database.close()

    @property
    def settings(self) -> Settings:
        return self._store.state().recipe.settings

    def status(self) -> Status:
        """Count what the project holds."""
        return self._store.consistent(lambda: read_status(self._store))

    def _workers(self) -> AbstractContextManager[Workers]:
        return workers_at(self._scheduler, self._local_workers, self.reporter)

    def _commands(self) -> "commands.Commands":
        """Return the commands that change the project. Their code loads while the server starts."""
        if self._store.server:
            self._store.server.start()
        return commands.Commands(self._store, self._workers, self.reporter)
