"""What each command on a built project asks of the runner."""

from collections.abc import Callable, Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from symbet.core.analysis import Analysis
from symbet.core.catalog import Catalog
from symbet.core.errors import InputError, not_found
from symbet.core.history import UpdateSummary
from symbet.core.lazy import LazyModule
from symbet.core.progress import Reporter
from symbet.core.workers import Workers
from symbet.loader.search.version import search_version
from symbet.pipeline.additions import request_addition
from symbet.pipeline.inputs import Inputs
from symbet.pipeline.request import Request, Stored
from symbet.queries.positions import with_positions
from symbet.queries.stored import read_analyses, read_genes
from symbet.store.attempts import attempt
from symbet.store.migrations import upgrade
from symbet.store.project import Store
from symbet.store.update import Update
from symbet.store.writer import Writer

if TYPE_CHECKING:
    from symbet.pipeline import run, runner
else:  # The stages' code loads while the stored genes arrive.
    run, runner = LazyModule("symbet.pipeline.run"), LazyModule("symbet.pipeline.runner")

#: Makes a command's request from what is stored, or returns None if there is nothing to do.
Asking = Callable[[Stored], Request | None]


class Commands:
    def __init__(
        self,
        store: Store,
        workers: Callable[[], AbstractContextManager[Workers]],
        reporter: Reporter,
    ) -> None:
        self._store, self._workers, self._reporter = store, workers, reporter

    def add(self, inputs: Inputs, may_replace: bool) -> UpdateSummary:
        return self.change(
            lambda old: request_addition(self._store, old, inputs, may_replace, self._reporter)
        )

    def remove(self, leaving: Collection[str]) -> UpdateSummary:
        def ask(old: Stored) -> Request | None:
            present = old.genes.catalog
            for name in sorted(set(leaving).difference(present.names)):
                raise not_found("genome", name, present.names)
            if len(leaving) == len(present.names):
                raise InputError("A project needs one genome at least. Delete its folder instead.")
            catalog = Catalog(p for p in present.proteomes if p.name not in leaving)
            return Request("remove", catalog, old.state.recipe) if leaving else None

        return self.change(ask, f"remove {sorted(leaving)}")

    def rebuild(self, budget: int | None, compact: bool | None) -> UpdateSummary:
        def ask(old: Stored) -> Request:
            recipe, catalog = old.state.recipe, old.genes.catalog
            if budget is not None:
                recipe = replace(recipe, settings=replace(recipe.settings, budget=budget))
            if compact is not None:
                recipe = replace(recipe, compact=compact)
            if recipe.source == "search":
                recipe = replace(recipe, search_version=search_version(recipe.settings))
            return Request("rebuild", catalog, recipe, set(catalog.names))

        return self.change(ask)

    def analyse(self, command: str, analysis: Analysis, may_replace: bool = True) -> UpdateSummary:
        """Make an analysis, or with ``may_replace`` redo one of its name with other settings."""

        def ask(old: Stored) -> Request | None:
            name, present = analysis.name, old.analyses.get(analysis.name)
            if present and present.analysis == analysis:
                self._reporter.note(f'"{name}" is already there, and up to date.')
                return None
            if present and present.analysis.stage != analysis.stage:
                raise InputError(
                    f'The name "{name}" is taken by another kind of analysis. Drop that one first.'
                )
            if present and not may_replace:
                raise InputError(
                    f"There is a clustering named {name} with other settings. Choose another"
                    " --name, or use --replace."
                )
            return Request(command, old.genes.catalog, old.state.recipe, analyses={name: analysis})

        return self.change(ask)

    def drop(self, command: str, name: str, stage: str | None = None) -> UpdateSummary:
        """Delete the analysis of one stage, or else a clustering, and retire its groups."""

        def ask(old: Stored) -> Request:
            known = [
                known
                for known, record in old.analyses.items()
                if (record.analysis.stage == stage if stage else record.is_clustering)
            ]
            if name not in known:
                raise not_found("analysis" if stage else "clustering", name, known)
            return Request(command, old.genes.catalog, old.state.recipe, analyses={name: None})

        return self.change(ask, f"drop {name!r} {stage}")

    def check(self, search: bool) -> list[str]:
        store = self._store
        with (
            self._holding(changing=False) as (_, old),
            self._workers() as workers,
            TemporaryDirectory(prefix=".check", dir=store.folder) as empty,
        ):
            request = Request("check", old.genes.catalog, old.state.recipe)
            cache = Path(empty) if search and request.recipe.source == "search" else None
            with run.Run(store, old, request, workers, self._reporter, cache) as checking:
                return runner.check(checking)

    def change(self, ask: Asking, identity: str | None = None) -> UpdateSummary:
        """Make one update.

        Args:
            identity: Tells the command from all others, if it would be an error to give it twice.
                Its repeat after a crash is none.
        """
        store = self._store
        with (
            self._holding(changing=True) as (writer, old),
            attempt(store.folder, identity) if identity else nullcontext("") as token,
        ):
            if (token and old.state.attempt == token) or not (request := ask(old)):
                return UpdateSummary()
            with (
                self._workers() as workers,
                run.Run(store, old, request, workers, self._reporter) as changing,
            ):
                return runner.update(
                    changing, lambda: nullcontext(Update(writer, old.state)), token
                )

    @contextmanager
    def _holding(self, changing: bool) -> Iterator[tuple[Writer, Stored]]:
        """Become the writer, and read what is stored."""
        store = self._store
        with store.folder_lock(), ThreadPoolExecutor(1) as background:
            store.state()
            if changing:
                upgrade(store)
            if store.manifest.server:
                self._reporter.note(f"Using {store.describe_server()}.")
            with store.writer() as writer:
                genes = background.submit(read_genes, store.database)
                analyses = background.submit(read_analyses, store.database)
                import_module("symbet.pipeline.runner")
                import_module("symbet.core.kernels").load_compiler()
                placed = with_positions(store, genes.result())
                yield writer, Stored(store.state(), placed, analyses.result())
