"""A project's folder and database together: whole states for readers, one writer at a time."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from symbet.core.errors import InputError, NotFoundError, ServerError, SymbetError
from symbet.core.progress import Reporter
from symbet.core.workers import Workers
from symbet.store.database import Database
from symbet.store.failures import PassingError, ServerFaultError, ServerMemoryError
from symbet.store.locks import try_lock
from symbet.store.manifest import Address, Manifest
from symbet.store.server import LocalServer
from symbet.store.state import ProjectState, read_state
from symbet.store.writer import Writer, busy, writers_lock

Result = TypeVar("Result")


class Store:
    """An open project. The server is not contacted until something needs it."""

    def __init__(
        self,
        folder: Path,
        reporter: Reporter,
        password: str | None = None,
        limits: Workers | None = None,
        manifest: Manifest | None = None,
    ) -> None:
        self.folder = folder
        self.manifest = manifest or Manifest.read(folder)
        self.server = (
            None
            if self.manifest.server
            else LocalServer(folder / "neo4j", reporter, limits, self.folder_lock)
        )
        self.database = Database(self.credentials, reporter)
        self._reporter = reporter
        self._password = password
        self._locking_thread: int | None = None

    def credentials(self) -> tuple[Address, str]:
        """Return the address and the password of a server that is up."""
        if self.server:
            return self.server.connect()
        assert self.manifest.server
        return self.manifest.server, self._password or os.environ.get("NEO4J_PASSWORD", "")

    def describe_server(self) -> str:
        address = self.manifest.server
        if address is None:
            return f"the project's own Neo4j server, in {self.folder / 'neo4j'}"
        database = f", database {address.database}" if address.database else ""
        return f"the Neo4j server at {address.uri} (user {address.username}{database})"

    def peek(self) -> ProjectState | None:
        """Return whatever state the database holds, finished or not, this project's or not."""
        return read_state(self.database, self.folder)

    def state(self) -> ProjectState:
        """Return the state of this project, which must have been built."""
        return self._own(self.peek())

    def consistent(self, read: Callable[[], Result]) -> Result:
        """Call ``read`` so that all its queries see one whole state of the project.

        Neo4j has no snapshots. So this waits while an update writes, rolls back one whose process
        died, and calls ``read`` again if one began meanwhile. Calls do not need to be nested.
        """
        while True:
            before = self._settled()
            try:
                result = read()
            except (SymbetError, LookupError, ValueError):
                if self.state().serial == before.serial:
                    raise
            else:
                if self.state().serial == before.serial:
                    return result

    @contextmanager
    def folder_lock(self) -> Iterator[None]:
        """Keep other writers out of the folder, without the need of a server."""
        if self._locking_thread == threading.get_ident():
            yield
            return
        held = try_lock(self.folder / "write.lock")
        if held is None:
            raise busy()
        with held:
            self._locking_thread = threading.get_ident()
            try:
                yield
            finally:
                self._locking_thread = None

    @contextmanager
    def writer(self) -> Iterator[Writer]:
        """Be the database's only writer. What is left unfinished is rolled back."""
        try:
            with self._writers_lock():
                yield Writer(self.database)
        except ServerError as error:
            raise ServerError(f"{error}\nThe project is whole.{self._advice(error)}") from error

    @contextmanager
    def _writers_lock(self, wait: bool = False) -> Iterator[None]:
        held = False
        try:
            with writers_lock(self.database, self._reporter, wait):
                held = True
                yield
        except ServerFaultError:
            if held or self._locking_thread == threading.get_ident():
                self._end_failed_server()
            raise

    def _end_failed_server(self) -> None:
        """After a full disk a server can neither go on nor stop cleanly."""
        if self.server:
            with suppress(OSError, SymbetError), self.folder_lock():
                self.database.close()
                self.server.stop(abruptly=True)

    def _advice(self, error: ServerError) -> str:
        if isinstance(error, PassingError):
            return " Run the same command again to finish the job."
        if not isinstance(error, ServerMemoryError):
            return ""
        if self.server:
            return " Neo4j needs more memory: run `symbet db stop`, then give a larger --memory."
        return " The server's manager must raise that limit, or its heap, for this update to fit."

    def _settled(self) -> ProjectState:
        state = self.state()
        if state.ready:
            return state
        waiting = self._reporter.stage("Waiting for an update to end or roll back")
        with waiting, self._writers_lock(wait=True):
            if not self.state().ready:
                Writer(self.database)
            return self.state()

    def _own(self, state: ProjectState | None) -> ProjectState:
        if state is None or not state.revision:
            raise NotFoundError(
                f"The build of {self.folder} has not finished. If it was interrupted, run the same"
                " `symbet build` again: it keeps the searches that were done."
            )
        if state.id != self.manifest.id:
            raise InputError(f"The database of {self.folder} now holds another symbet project.")
        return state
