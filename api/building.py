"""Making a new project."""

from dataclasses import replace

from symbet.core.catalog import Catalog
from symbet.core.progress import Reporter
from symbet.core.settings import Settings
from symbet.core.workers import Workers
from symbet.inputs import Inputs
from symbet.loader.search.version import search_version
from symbet.siting import refuse_to_overwrite
from symbet.store.manifest import MANIFEST_NAME
from symbet.store.project import Store
from symbet.store.schema import prepare
from symbet.store.state import ProjectState, Recipe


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
    catalog = Catalog(inputs.proteomes(reporter))
    recipe = Recipe(settings, inputs.source, version, inputs.clades(catalog.names, reporter))
    imports = inputs.imports(catalog, catalog.names, settings.evalue, reporter)
    known = (store.folder / MANIFEST_NAME).exists()
    if not known and store.manifest.server:
        state = store.peek()  # A wrong address or password shows before anything is written.
        if not force:
            refuse_to_overwrite(store, state)
    store.folder.mkdir(parents=True, exist_ok=True)
    identity = repr([recipe, *(proteome.fingerprint for proteome in catalog.proteomes)])
    with store.folder_lock(), store.attempt(f"build {identity}") as repeat:
        store.manifest.write(store.folder)
        reporter.note(f"Using {store.describe_server()}.")
        if store.server:
            store.server.start()
        if known and not force:
            state = store.peek()
            if repeat and state and state.id == store.manifest.id:
                store.consistent(lambda: None)
                return
            refuse_to_overwrite(store, state)

        from symbet.revision import Goal, Revision, Start, no_genes
        from symbet.supply import supply_hits

        with supply_hits(store.folder, catalog, recipe, workers, reporter, imports) as supply:
            prepare(store.database)
            with store.writer() as writer:
                state = store.peek() or ProjectState()
                if not force:
                    refuse_to_overwrite(store, state)
                start = Start(writer, replace(state, recipe=Recipe()), no_genes())
                goal = Goal("build", catalog, set(catalog.names))
                Revision(store, start, goal, workers, reporter).run(supply)
