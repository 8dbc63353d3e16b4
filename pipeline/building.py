"""Making a new project: the update that starts from nothing."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from symbet.core.catalog import Catalog
from symbet.core.estimate import Estimate
from symbet.core.lazy import LazyModule
from symbet.core.progress import Reporter
from symbet.core.settings import Settings
from symbet.core.workers import Workers
from symbet.loader.ingest import digest_properties
from symbet.loader.search.version import search_version
from symbet.pipeline import estimating
from symbet.pipeline.inputs import Inputs
from symbet.pipeline.request import Request, Stored
from symbet.store.attempts import attempt
from symbet.store.bulk import bulk_load
from symbet.store.folder import refuse_to_overwrite
from symbet.store.manifest import MANIFEST_NAME
from symbet.store.project import Store
from symbet.store.schema import prepare
from symbet.store.state import ProjectState, Recipe
from symbet.store.update import Update

if TYPE_CHECKING:
    from symbet.pipeline import run, runner
else:  # The stages' code loads while the server starts.
    run, runner = LazyModule("symbet.pipeline.run"), LazyModule("symbet.pipeline.runner")

#: From here on the importer saves more than its own start costs; see benchmarks/database.py.
BULK_GENES = 60_000


class Build:
    """Checks all input, then searches while the server starts and takes in what is ready."""

    def __init__(self, store: Store, force: bool, workers: Workers, reporter: Reporter) -> None:
        self._store, self._force, self._workers, self._reporter = store, force, workers, reporter

    def run(self, inputs: Inputs, settings: Settings, compact: bool, refuse: bool) -> None:
        """With ``refuse``, a build that cannot fit the machine is not begun."""
        store, request = self._store, _request(inputs, settings, compact, self._reporter)
        room = estimating.room_for(None if store.manifest.server else store.folder, self._workers)
        estimating.admit(request, room, self._workers, self._reporter, refuse)
        known = (store.folder / MANIFEST_NAME).exists()
        if not known and store.manifest.server:
            self._vacant_state()  # A wrong address or password shows before anything is written.
        store.folder.mkdir(parents=True, exist_ok=True)
        with store.folder_lock(), attempt(store.folder, _identity(request, inputs)) as token:
            if not known:
                store.manifest.write(store.folder)
            self._reporter.note(f"Using {store.describe_server()}.")
            if known and not self._force and (store.peek() or ProjectState()).attempt == token:
                store.consistent(lambda: None)
                return
            empty = not (known and self._vacant_state().revision)
            store.manifest.write(store.folder)
            self._make(request, token, bulk=empty and len(request.catalog) >= BULK_GENES)

    def _make(self, request: Request, token: str, bulk: bool) -> None:
        store, importer = self._store, None
        if store.server and bulk:
            store.database.close()
            importer = bulk_load(store.server, self._reporter)
        elif store.server:
            store.server.start()
        with run.Run(store, Stored(), request, self._workers, self._reporter) as building:
            runner.update(building, lambda: self._updating(bool(importer)), token, importer)

    @contextmanager
    def _updating(self, imported: bool) -> Iterator[Update]:
        prepare(self._store.database)
        with self._store.writer() as writer:
            update = Update(writer, self._vacant_state())
            if not imported:
                update.discard_everything()
            yield update

    def _vacant_state(self) -> ProjectState:
        """Return the database's state, unless it holds a project that must stay."""
        state = self._store.peek() or ProjectState()
        if not self._force:
            refuse_to_overwrite(self._store, state)
        return state


def dry_run(inputs: Inputs, settings: Settings, workers: Workers, reporter: Reporter) -> Estimate:
    return estimating.measure(_request(inputs, settings, False, reporter), workers, reporter)


def _request(inputs: Inputs, settings: Settings, compact: bool, reporter: Reporter) -> Request:
    version = search_version(settings) if inputs.source == "search" else ""
    catalog = Catalog(inputs.proteomes(reporter))
    clades = inputs.clades(catalog.names, reporter)
    recipe = Recipe(settings, inputs.source, version, clades, compact=compact)
    imports = inputs.imports(catalog, catalog.names, settings.evalue, reporter)
    return Request("build", catalog, recipe, set(catalog.names), imports=imports)


def _identity(request: Request, inputs: Inputs) -> str:
    """Digest all that the built project depends on."""
    digest = hashlib.sha256(repr([request.recipe, inputs.file_stamps()]).encode())
    for proteome in request.catalog.proteomes:
        content = proteome.fingerprint, list(proteome.descriptions), digest_properties(proteome)
        digest.update(repr(content).encode())
    return f"build {digest.hexdigest()}"
