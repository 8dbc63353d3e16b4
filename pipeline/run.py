"""What all the stages of one command work with."""

from contextlib import ExitStack
from functools import cached_property
from pathlib import Path

from symbet.core.catalog import GeneChanges
from symbet.core.history import Change
from symbet.core.progress import Reporter
from symbet.core.workers import Workers
from symbet.loader.hits.gathering import gather_hits
from symbet.loader.hits.source import HitSource
from symbet.pipeline.request import Request, Stored
from symbet.store.project import Store
from symbet.store.state import Recipe


class Run(ExitStack):
    """One command's way from the stored project to the requested one. Leaving it ends its search.

    Args:
        cache: The folder under which searches are kept, if not the project's.

    Attributes:
        genes: The genes' keys before and after. The first stage sets those after.
        changes: What has happened to groups so far.
        successors: For each ID retired so far, the keys and IDs of its successors.
        unresolved: The IDs of the COGs that the work budget cut short.
    """

    def __init__(
        self,
        store: Store,
        old: Stored,
        request: Request,
        workers: Workers,
        reporter: Reporter,
        cache: Path | None = None,
    ) -> None:
        super().__init__()
        self.store, self.database, self.old, self.request = store, store.database, old, request
        self.catalog, self.settings = request.catalog, request.recipe.settings
        self.workers, self.reporter = workers, reporter
        self.genes = GeneChanges(old.genes, old.genes)
        self.changes: list[Change] = []
        self.successors: dict[str, dict[int, str]] = {}
        self.unresolved: list[str] = []
        self._cache = cache or store.folder

    @cached_property
    def hits(self) -> HitSource:
        """The hits of the requested genomes. The search for missing ones begins at first use."""
        request = self.request
        return self.enter_context(
            gather_hits(
                self._cache,
                self.catalog,
                request.recipe,
                self.workers,
                self.reporter,
                request.imports,
            )
        )

    @property
    def used_hits(self) -> HitSource | None:
        """The hits, if a stage has asked for them."""
        return self.hits if "hits" in vars(self) else None

    @property
    def leaving(self) -> set[str]:
        """The stored genomes whose nodes go, since they are removed or replaced."""
        staying = set(self.catalog.names).difference(self.request.arriving)
        return set(self.old.genes.catalog.names) - staying

    def final_recipe(self) -> Recipe:
        return self.used_hits.recipe() if self.used_hits else self.request.recipe
