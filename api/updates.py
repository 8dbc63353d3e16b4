"""The part of `Project` that changes it. Each change is all or nothing."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from symbet.base import OpenProject, PathName
from symbet.core.clustering import ClusterSettings
from symbet.core.errors import InputError, not_found
from symbet.core.history import UpdateSummary
from symbet.goals import Goal, Start
from symbet.inputs import Inputs, PathNames, as_paths
from symbet.store.state import Recipe

if TYPE_CHECKING:
    from symbet.core.catalog import Catalog
    from symbet.core.records import Proteome

_SOURCES = {"search": "symbet's own search", "hits": "--hits", "symbets": "--symbets"}


class Updates(OpenProject):
    def add(
        self,
        proteomes: PathNames = None,
        *,
        replace: bool = False,
        hits: PathNames = None,
        symbets: PathNames = None,
        gene_map: PathName | None = None,
        isoforms: PathName | None = None,
        clades: PathName | None = None,
    ) -> UpdateSummary:
        """Add genomes. The result is that of a fresh build, but for the groups' IDs, which last.

        Args:
            proteomes: Files or folders. A genome that is there already, unchanged, is passed over.
            replace: Whether other content under a genome's name takes its place.
            hits: Tables of the new genomes' hits, for a project built from such tables.
            symbets: Tables of the new genomes' SymBets, for a project built from such tables.
            gene_map: A table of each gene's genome, for a pooled FASTA file.
            isoforms: A table of each protein's gene.
            clades: A table of genomes' clades, which adds to the project's or corrects it.
        """
        paths = as_paths(proteomes), as_paths(hits), as_paths(symbets)
        return self._add(Inputs(*paths, gene_map, isoforms, clades), replace)

    def remove(self, genomes: str | Iterable[str]) -> UpdateSummary:
        """Remove genomes by name: the inverse of `add`."""
        from symbet.core.catalog import Catalog

        leaving = {genomes} if isinstance(genomes, str) else set(genomes)
        with self._starting(f"remove {sorted(leaving)}") as (start, repeat):
            old = start.genes.catalog
            if not leaving or (repeat and leaving.isdisjoint(old.names)):
                return UpdateSummary()
            for name in sorted(leaving.difference(old.names)):
                raise not_found("genome", name, old.names)
            if len(leaving) == len(old.names):
                raise InputError("A project needs one genome at least. Delete its folder instead.")
            catalog = Catalog(p for p in old.proteomes if p.name not in leaving)
            return self._revise(start, Goal("remove", catalog), start.state.recipe)

    def rebuild(self, *, budget: int | None = None) -> UpdateSummary:
        """Compute everything again from the stored proteomes, keeping the groups' IDs.

        This moves a project to a new version of the search, applies another work ``budget``, and
        repairs what `check` has found.
        """
        from symbet.loader.search.version import search_version

        with self._starting("rebuild") as (start, _):
            recipe, catalog = start.state.recipe, start.genes.catalog
            if budget is not None:
                recipe = replace(recipe, settings=replace(recipe.settings, budget=budget))
            if recipe.source == "search":
                recipe = replace(recipe, search_version=search_version(recipe.settings))
            return self._revise(start, Goal("rebuild", catalog, set(catalog.names)), recipe)

    def cluster(
        self,
        name: str | None = None,
        settings: ClusterSettings | None = None,
        *,
        replace: bool = False,
    ) -> UpdateSummary:
        """Cluster the genes into families, which later updates keep up to date.

        Args:
            name: The clustering's name. By default ``families``, or the method if one is chosen.
            settings: The method and its settings. By default, symbet's best.
            replace: Whether a clustering of that name with other settings is redone with these.
        """
        from symbet.queries.stored import read_clusterings

        settings = settings or ClusterSettings()
        if name is None:
            name = "families" if settings.method == "default" else settings.method
        if not name.strip() or not name.isprintable():
            raise InputError(f"A clustering's name must be printable text, not {name!r}.")
        with self._starting("cluster") as (start, _):
            present = read_clusterings(self._store.database).get(name)
            if present and present.settings == settings:
                self.reporter.note(f"The clustering {name} is already there, and up to date.")
                return UpdateSummary()
            if present and not replace:
                raise InputError(
                    f"There is a clustering named {name} with other settings. Choose another"
                    " --name, or use --replace."
                )
            goal = Goal("cluster", start.genes.catalog, clusterings={name: settings})
            return self._revise(start, goal, start.state.recipe)

    def drop_clustering(self, name: str) -> UpdateSummary:
        """Delete a clustering and retire its families."""
        from symbet.queries.stored import read_clusterings

        with self._starting(f"drop {name!r}") as (start, repeat):
            present = read_clusterings(self._store.database)
            if name not in present:
                if repeat:
                    return UpdateSummary()
                raise not_found("clustering", name, present)
            goal = Goal("cluster", start.genes.catalog, clusterings={name: None})
            return self._revise(start, goal, start.state.recipe)

    def check(self, *, search: bool = False) -> list[str]:
        """Compare the stored graph with a fresh computation, and describe each difference.

        Args:
            search: Whether to search every genome pair again, rather than trust the hit cache.
        """
        from symbet.checking import differences
        from symbet.supply import supply_hits

        with (
            self._starting("check") as (start, _),
            self._workers() as workers,
            TemporaryDirectory(prefix=".check", dir=self.folder) as empty,
        ):
            recipe = start.state.recipe
            cache = Path(empty) if search and recipe.source == "search" else self.folder
            with supply_hits(cache, start.genes.catalog, recipe, workers, self.reporter) as supply:
                supply.wait()
                with self.reporter.stage("Checking"):
                    return list(differences(self._store.database, start.genes, supply, workers))

    def _add(self, inputs: Inputs, may_replace: bool) -> UpdateSummary:
        if self._store.server:
            self._store.server.start()
        from symbet.core.catalog import Catalog

        only_clades = inputs.clade_table and not (inputs.proteome_files or inputs.symbet_files)
        with self._starting("add") as (start, _):
            old, recipe = start.genes.catalog, start.state.recipe
            given = [] if only_clades else inputs.proteomes(self.reporter, old.names)
            arriving = {p.name: p for p in given if self._is_new(p, old, may_replace)}
            catalog = Catalog(({p.name: p for p in old.proteomes} | arriving).values())
            clades = recipe.clades | inputs.clades(catalog.names, self.reporter)
            if not arriving and clades == recipe.clades:
                return UpdateSummary()
            if arriving and inputs.source != recipe.source:
                raise InputError(
                    f"This project's hits come from {_SOURCES[recipe.source]}, so those of new"
                    f" genomes must too, and not from {_SOURCES[inputs.source]}."
                )
            goal = Goal("add", catalog, arriving)
            return self._revise(start, goal, replace(recipe, clades=clades), inputs)

    def _is_new(self, proteome: "Proteome", old: "Catalog", may_replace: bool) -> bool:
        if proteome.name not in old.position:
            return True
        stored = old.proteomes[old.position[proteome.name]]
        same = stored.fingerprint == proteome.fingerprint
        if same and list(stored.descriptions) == list(proteome.descriptions):
            self.reporter.note(f"{proteome.name} is already in the project, unchanged.")
            return False
        if not may_replace:
            raise InputError(
                f"The project already has a genome named {proteome.name}, with other content."
                " Rename the file, or use --replace if this is a new annotation of it."
            )
        return True

    @contextmanager
    def _starting(self, command: str) -> Iterator[tuple[Start, bool]]:
        """Become the writer. Also yield whether the command repeats one that was cut off."""
        from symbet.plans import UPDATE_STATEMENTS
        from symbet.queries.stored import read_genes

        store = self._store
        with store.folder_lock(), ThreadPoolExecutor(1) as background:
            store.state()
            if store.manifest.server:
                self.reporter.note(f"Using {store.describe_server()}.")
            with (
                store.writer() as writer,
                store.attempt(command) as repeat,
                store.database.planning(UPDATE_STATEMENTS),
            ):
                # The stages' code takes as long to load as the genes take to arrive.
                genes = background.submit(read_genes, store.database)
                import_module("symbet.revision")
                import_module("symbet.core.kernels").load_compiler()
                yield Start(writer, store.state(), genes.result()), repeat

    def _revise(
        self, start: Start, goal: Goal, recipe: Recipe, inputs: Inputs | None = None
    ) -> UpdateSummary:
        from symbet.revision import Revision
        from symbet.supply import supply_hits

        catalog, reporter = goal.catalog, self.reporter
        evalue = recipe.settings.evalue
        imports = inputs.imports(catalog, goal.arriving, evalue, reporter) if inputs else None
        with (
            self._workers() as workers,
            supply_hits(self.folder, catalog, recipe, workers, reporter, imports) as supply,
        ):
            return Revision(self._store, start, goal, workers, reporter).run(supply)
