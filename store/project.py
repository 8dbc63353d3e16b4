"""A project's folder and database together: whole states for readers, one writer at a time."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from symbet.core.errors import InputError, NotFoundError, ServerError, SymbetError
from symbet.core.progress import Reporter
from symbet.core.workers import Workers
from symbet.store.database import Database
from symbet.store.locks import try_lock
from symbet.store.manifest import Address, Manifest
from symbet.store.server import LocalServer
from symbet.store.state import ProjectState, read_state
from symbet.store.writer import Writer, busy, sole_writer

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
            None if self.manifest.server else LocalServer(folder / "neo4j", reporter, limits)
        )
        self.database = Database(self.credentials)
        self._reporter = reporter
        self._password = password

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
        held = try_lock(self.folder / "write.lock")
        if held is None:
            raise busy()
        with held:
            yield

    @contextmanager
    def attempt(self, command: str) -> Iterator[bool]:
        """Note a command until it ends well, and yield whether this repeats one that did not.

        A process can die after its update took effect. The repeat then has nothing left to do,
        which must not count as an error.
        """
        note = self.folder / "unfinished"
        repeat = note.exists() and note.read_bytes() == command.encode()
        note.write_bytes(command.encode())
        try:
            yield repeat
        except InputError:
            note.unlink()
            raise
        note.unlink()

    @contextmanager
    def writer(self) -> Iterator[Writer]:
        """Be the database's only writer. What is left unfinished is rolled back."""
        try:
            with sole_writer(self.database) as writer:
                yield writer
        except ServerError as error:
            self._restart_later()
            raise ServerError(
                f"{error}\nThe project is whole. Run the same command again to finish the job."
            ) from error

    def _restart_later(self) -> None:
        """End a server that has failed. After a full disk it can neither go on nor stop cleanly."""
        self.database.close()
        if self.server:
            with suppress(OSError):
                self.server.stop(abruptly=True)

    def _settled(self) -> ProjectState:
        state = self.state()
        while not state.ready:
            with self._reporter.stage("Waiting for an update to end or roll back"):
                try:
                    with sole_writer(self.database, wait=True):
                        state = self.state()
                except ServerError:
                    self._restart_later()
                    raise
        return state

    def _own(self, state: ProjectState | None) -> ProjectState:
        if state is None or not state.revision:
            raise NotFoundError(
                f"The build of {self.folder} has not finished. If it was interrupted, run the same"
                " `symbet build` again: it keeps the searches that were done."
            )
        if state.id != self.manifest.id:
            raise InputError(f"The database of {self.folder} now holds another symbet project.")
        return state
