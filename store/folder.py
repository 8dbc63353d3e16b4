"""Where a new project may go, so that nothing is overwritten unasked."""

import uuid
from pathlib import Path

from symbet.core.errors import InputError
from symbet.store.attempts import NOTE_NAME
from symbet.store.manifest import MANIFEST_NAME, Address, Manifest
from symbet.store.project import Store
from symbet.store.state import ProjectState


def manifest_for(folder: Path, server: Address | None) -> Manifest:
    """Return the manifest of the project in a folder, or of a new one that may go there."""
    if (folder / MANIFEST_NAME).exists():
        manifest = Manifest.read(folder)
        if server and server != manifest.server:
            where = (
                f"the server {manifest.server.uri}" if manifest.server else "a server of its own"
            )
            raise InputError(
                f"The project in {folder} is on {where}. Choose another folder with -p."
            )
        return manifest
    if folder.exists() and (not folder.is_dir() or _has_foreign_files(folder)):
        raise InputError(
            f"{folder} is not empty, and is no symbet project. Choose another with -p."
        )
    return Manifest(uuid.uuid4().hex, server or Address.chosen())


def refuse_to_overwrite(store: Store, state: ProjectState | None) -> None:
    if state is None or not state.revision:
        return
    if state.id == store.manifest.id:
        raise InputError(
            f"{store.folder} already holds a project. Use `symbet add` to add genomes to it, -p to"
            " choose another folder, or --force to replace it."
        )
    raise InputError(
        f"There is already another symbet project on {store.describe_server()}. Choose another"
        " database, or use --force to replace that project."
    )


def _has_foreign_files(folder: Path) -> bool:
    own = ("write.lock", NOTE_NAME)  # A build may have died before it wrote the manifest.
    return any(path.name not in own and path.name[0] != "." for path in folder.iterdir())
