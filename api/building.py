"""Making a new project."""

from dataclasses import replace

from symbet.core.catalog import Catalog
from symbet.core.progress import Reporter
from symbet.core.settings import Settings
from symbet.core.workers import Workers
from symbet.goals import Goal, Start
from symbet.inputs import Imports, Inputs
from symbet.loader.search.version import search_version
from symbet.siting import refuse_to_overwrite
from symbet.store.manifest import MANIFEST_NAME
from symbet.store.project import Store
from symbet.store.schema import prepare
from symbet.store.state import ProjectState, Recipe

#: From here on the importer saves more than its own start costs; see benchmarks/database.py.
BULK_GENES = 60_000


class Build:
    """Checks all input, then searches while the server starts and takes in what is ready."""

    def __init__(self, store: Store, force: bool, workers: Workers, reporter: Reporter) -> None:
        self._store, self._force, self._workers, self._reporter = store, force, workers, reporter

    def run(self, inputs: Inputs, settings: Settings) -> None:
        store, reporter = self._store, self._reporter
        version = search_version(settings) if inputs.source == "search" else ""
        catalog = Catalog(inputs.proteomes(reporter))
        recipe = Recipe(settings, inputs.source, version, inputs.clades(catalog.names, reporter))
        imports = inputs.imports(catalog, catalog.names, settings.evalue, reporter)
        known = (store.folder / MANIFEST_NAME).exists()
        if not known and store.manifest.server:
            self._vacant_state()  # A wrong address or password shows before anything is written.
        store.folder.mkdir(parents=True, exist_ok=True)
        identity = repr([recipe, *(proteome.fingerprint for proteome in catalog.proteomes)])
        with store.folder_lock(), store.attempt(f"build {identity}") as repeat:
            store.manifest.write(store.folder)
            reporter.note(f"Using {store.describe_server()}.")
            if known and repeat and not self._force and self._is_built():
                store.consistent(lambda: None)
                return
            empty = not (known and self._vacant_state().revision)
            self._make(catalog, recipe, imports, bulk=empty and len(catalog) >= BULK_GENES)

    def _make(self, catalog: Catalog, recipe: Recipe, imports: Imports | None, bulk: bool) -> None:
        store, workers, reporter = self._store, self._workers, self._reporter
        if store.server and not bulk:
            store.server.start()
        from symbet.revision import Revision, no_genes, write_arrivals
        from symbet.supply import supply_hits

        goal, loaded = Goal("build", catalog, set(catalog.names)), None
        with supply_hits(store.folder, catalog, recipe, workers, reporter, imports) as supply:
            if store.server and bulk:
                from symbet.store.bulk import bulk_load

                store.database.close()
                with bulk_load(store.server, reporter) as load:
                    loaded = write_arrivals(load, no_genes(), goal, supply, reporter)
            prepare(store.database)
            with store.writer() as writer:
                start = Start(writer, replace(self._vacant_state(), recipe=Recipe()), no_genes())
                Revision(store, start, goal, workers, reporter).run(supply, loaded)

    def _is_built(self) -> bool:
        state = self._store.peek()
        return state is not None and state.id == self._store.manifest.id

    def _vacant_state(self) -> ProjectState:
        """Return the database's state, unless it holds a project that must stay."""
        state = self._store.peek() or ProjectState()
        if not self._force:
            refuse_to_overwrite(self._store, state)
        return state
