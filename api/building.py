"""Making a new project."""

import uuid
from dataclasses import replace
from pathlib import Path

from symbet.core.catalog import Catalog
from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.settings import Settings
from symbet.core.workers import Workers
from symbet.inputs import Inputs
from symbet.loader.search.version import search_version
from symbet.store.manifest import MANIFEST_NAME, Address, Manifest
from symbet.store.project import Store
from symbet.store.schema import prepare
from symbet.store.state import ProjectState, Recipe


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


def build(
    store: Store,
    inputs: Inputs,
    settings: Settings,
    force: bool,
    workers: Workers,
    reporter: Reporter,
) -> None:
    """Check all input, then search while the server starts and takes in what is ready."""
    version = search_version(settings) if inputs.source == "search" else ""
    with reporter.stage("Reading proteomes"):
        catalog = Catalog(inputs.proteomes(reporter))
    recipe = Recipe(settings, inputs.source, version, inputs.clades(catalog.names, reporter))
    imports = inputs.imports(catalog, catalog.names, settings.evalue, reporter)
    known = (store.folder / MANIFEST_NAME).exists()
    if not known and store.manifest.server:
        _refuse_to_overwrite(store, store.peek(), force)
    store.folder.mkdir(parents=True, exist_ok=True)
    identity = repr([recipe, *(proteome.fingerprint for proteome in catalog.proteomes)])
    with store.folder_lock(), store.attempt(f"build {identity}") as repeat:
        store.manifest.write(store.folder)
        reporter.note(f"Using {store.describe_server()}.")
        if store.server:
            store.server.start()
        if known:
            state = store.peek()
            if repeat and not force and state and state.id == store.manifest.id:
                store.consistent(lambda: None)
                return
            _refuse_to_overwrite(store, state, force)

        from symbet.revision import Goal, Revision, Start, no_genes
        from symbet.supply import supply_hits

        with supply_hits(store.folder, catalog, recipe, workers, reporter, imports) as supply:
            prepare(store.database)
            with store.writer() as writer:
                state = store.peek() or ProjectState()
                _refuse_to_overwrite(store, state, force)
                start = Start(writer, replace(state, recipe=Recipe()), no_genes())
                goal = Goal("build", catalog, set(catalog.names))
                Revision(store, start, goal, workers, reporter).run(supply)


def _refuse_to_overwrite(store: Store, state: ProjectState | None, force: bool) -> None:
    if force or state is None or not state.revision:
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
    own = ("write.lock", "unfinished")  # A build may have died before it wrote the manifest.
    return any(path.name not in own and path.name[0] != "." for path in folder.iterdir())
