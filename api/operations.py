"""The part of `Project` that looks after its server and its backups."""

from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Self

from symbet.base import OpenProject
from symbet.core.errors import InputError
from symbet.core.files import require_file_name
from symbet.core.lazy import LazyModule
from symbet.core.paths import PathName
from symbet.core.progress import Reporter
from symbet.store.folder import manifest_for, refuse_to_overwrite
from symbet.store.manifest import MANIFEST_NAME, Address
from symbet.store.project import Store
from symbet.store.server import LocalServer, address_of, fetch_jars

if TYPE_CHECKING:
    from symbet.store import backup as backups
else:
    backups = LazyModule("symbet.store.backup")


@dataclass(frozen=True)
class ServerInfo:
    """How to reach a project's graph.

    Attributes:
        own: Whether symbet runs the server. If not, the fields after ``address`` are None.
        address: None while the project's own server is not running.
        kept_up: Whether the server stays up when idle.
    """

    own: bool
    address: Address | None
    password_file: Path | None = None
    pid: int | None = None
    kept_up: bool | None = None


class Operations(OpenProject):
    def server_info(self) -> ServerInfo:
        """Describe the server, without starting it."""
        server = self._store.server
        if server is None:
            return ServerInfo(False, self._store.manifest.server)
        state, password_file = server.running(), server.home.password_file
        if state is None:
            return ServerInfo(True, None, password_file, None, False)
        return ServerInfo(
            True, address_of(state), password_file, state.pid, server.home.keep_up.exists()
        )

    def start_server(self) -> ServerInfo:
        """Start the project's own server, and keep it up until `stop_server`."""
        self._own_server().keep_up()
        return self.server_info()

    def stop_server(self) -> bool:
        """Stop the project's own server, and return whether it was running."""
        server = self._own_server()
        with self._store.folder_lock():
            self.close()
            return server.stop()

    def backup(self, path: PathName) -> None:
        """Write the whole project to one file. Its own server is stopped for the copy."""
        target = Path(path)
        require_file_name(target)
        with self.reporter.stage("Writing the backup"):
            backups.write_backup(self._store, target)

    @classmethod
    def restore(
        cls,
        backup: PathName,
        folder: PathName = "symbet-project",
        *,
        server: Address | None = None,
        force: bool = False,
        password: str | None = None,
        reporter: Reporter | None = None,
    ) -> Self:
        """Make a project from a backup, and return it opened. The options are those of `build`."""
        folder, reporter = Path(folder), reporter or Reporter()
        store = Store(folder, reporter, password, manifest=manifest_for(folder, server))
        with closing(store.database), backups.unpacked(Path(backup), folder) as content:
            is_dump = (content / backups.DUMP_NAME).exists()
            if not is_dump and store.server is None:
                raise InputError(
                    "holds the files of a project's own server, which cannot go on"
                    f" {store.describe_server()}. Restore it to a new folder, without NEO4J_URI.",
                    backup,
                )
            if not force and (store.server is None or (folder / MANIFEST_NAME).exists()):
                refuse_to_overwrite(store, store.peek())
            folder.mkdir(exist_ok=True)
            with store.folder_lock(), reporter.stage("Restoring"):
                (backups.restore_dump if is_dump else backups.restore_files)(content, store)
        return cls(folder, password=password, reporter=reporter)

    @staticmethod
    def fetch_neo4j(reporter: Reporter | None = None) -> Path:
        """Download Neo4j unless it is in the cache, and return its folder there."""
        return fetch_jars(reporter or Reporter())

    def _own_server(self) -> LocalServer:
        if self._store.server is None:
            raise InputError(
                f"This project is on {self._store.describe_server()}, which symbet neither starts"
                " nor stops."
            )
        return self._store.server
