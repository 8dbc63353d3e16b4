"""The part of `Project` that gives the browser its pages."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from symbet.algorithms.genome_tree import GenomeTree
from symbet.base import OpenProject
from symbet.core.errors import NotFoundError
from symbet.core.lazy import LazyModule
from symbet.core.paths import PathName
from symbet.core.table import Table
from symbet.core.wording import listed
from symbet.queries import names
from symbet.queries.library import Query
from symbet.queries.names import RetiredGroup
from symbet.queries.pages import groups, hogs, lists
from symbet.queries.pages.groups import GroupHeading
from symbet.queries.pages.hogs import HogPlace
from symbet.queries.pages.lists import GroupFilter, Page, Paging
from symbet.queries.pages.overview import Overview, read_overview, read_patterns
from symbet.queries.pages.search import Found, search
from symbet.queries.pages.split_records import Member, Part, Splits
from symbet.queries.profiles import GeneProfile
from symbet.queries.trees.species import SpeciesTree, has_trees, read_species
from symbet.store.console import ConsoleLimits, run_guarded

if TYPE_CHECKING:
    from symbet.algorithms import content_tree
    from symbet.loader.formats import newick as newick_files
    from symbet.queries.pages import downloads
    from symbet.queries.pages import splits as split_pages
else:
    content_tree = LazyModule("symbet.algorithms.content_tree")
    newick_files = LazyModule("symbet.loader.formats.newick")
    downloads = LazyModule("symbet.queries.pages.downloads")
    split_pages = LazyModule("symbet.queries.pages.splits")

__all__ = [
    "CladeView",
    "ConsoleLimits",
    "FamilyView",
    "Found",
    "GeneProfile",
    "GenomeTree",
    "GroupFilter",
    "GroupView",
    "HogView",
    "Member",
    "Overview",
    "Page",
    "Paging",
    "Part",
    "Query",
    "RetiredView",
    "SplitView",
    "Splits",
    "Views",
]

Result = TypeVar("Result")

_MOST_KEPT = 200


@dataclass(frozen=True)
class SplitView:
    """A COG or subgroup, the splits of its whole COG, and a page of its own members."""

    group: GroupHeading
    splits: Splits
    members: Page


@dataclass(frozen=True)
class FamilyView:
    """A family, the COGs that share genes with it, a page of its members, and their domains."""

    group: GroupHeading
    cogs: Table
    members: Page
    architectures: Table


@dataclass(frozen=True)
class HogView:
    """A HOG, those above and below it, and a page of its members."""

    group: GroupHeading
    place: HogPlace
    members: Page


@dataclass(frozen=True)
class CladeView:
    """A clade's genomes, and a page of its HOGs.

    Attributes:
        from_root: Whether the project stores no HOGs at this clade, so that the page lists those
            at the root that have any of its genomes.
    """

    clade: str
    genomes: list[str]
    hogs: Page
    from_root: bool


@dataclass(frozen=True)
class RetiredView:
    group: RetiredGroup
    successors: Table


GroupView = SplitView | FamilyView | HogView | RetiredView


class _Kept:
    """The answers that were last used, for any number of threads."""

    def __init__(self) -> None:
        self._answers: OrderedDict[Hashable, Any] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, make: Callable[[], Result]) -> Result:
        with self._lock:
            kept = self._answers.pop(key, None)
            if kept is not None:
                self._answers[key] = kept
        answer: Result = make() if kept is None else kept
        with self._lock:
            self._answers[key] = answer
            if len(self._answers) > _MOST_KEPT:
                self._answers.popitem(last=False)
        return answer


class Views(OpenProject):
    def overview(self) -> Overview:
        """Count the project's core and accessory COGs, and its groups of each stringency."""
        return self._store.consistent(
            lambda: self._until_update("overview", lambda: read_overview(self._store))
        )

    def search(self, text: str) -> Found:
        """Find the gene, group or genome of a name, or those that have some words."""
        return self._store.consistent(lambda: search(self._store.database, text))

    def genome_tree(self, given: GenomeTree | None = None) -> GenomeTree:
        """Order the genomes by a tree from `read_tree`, the species tree, or else shared COGs."""
        database = self._store.database

        def make() -> GenomeTree:
            genomes = sorted(names.genome_names(database))
            if given:
                return given.fitted(genomes)
            if has_trees(database):
                return GenomeTree.of(self._species().tree, "the species tree")
            return content_tree.content_tree(genomes, read_patterns(database))

        return self._store.consistent(lambda: self._until_update(("tree", repr(given)), make))

    def read_tree(self, newick: PathName) -> GenomeTree:
        """Read a tree whose leaves are genomes, and warn of the project's genomes that it lacks."""
        genomes = self._store.consistent(lambda: names.genome_names(self._store.database))
        path = Path(newick)
        tree = newick_files.read_genome_tree(path, genomes, self.reporter)
        if lacking := sorted(genomes - set(tree.leaves)):
            self.reporter.warn(f"{path} lacks {listed(lacking)}, which will stand apart.")
        return GenomeTree.of(tree, path.name)

    def list_groups(self, wanted: GroupFilter, paging: Paging) -> Page:
        """List the groups that pass a filter, each with its phyletic pattern."""
        database = self._store.database

        def read() -> Page:
            known = names.require_genomes(
                names.genome_names(database), *wanted.present, *wanted.absent
            )
            if wanted.clustering:
                names.find_clustering(database, wanted.clustering)
            return lists.list_groups(database, wanted, paging, len(known))

        return self._store.consistent(read)

    def list_genomes(self, paging: Paging) -> Page:
        """List the genomes, with how many of their genes are in a COG."""

        def read() -> Page:
            return lists.list_genomes(self._store.database, paging)

        return self._store.consistent(lambda: self._until_update(("genomes", paging), read))

    def list_genes(self, genome: str, paging: Paging) -> Page:
        """List a genome's genes, with their COGs."""
        database = self._store.database

        def read() -> Page:
            names.require_genomes(names.genome_names(database), genome)
            return lists.list_genes(database, genome, paging)

        return self._store.consistent(read)

    def has_trees(self) -> bool:
        """Tell whether the project has a species tree, gene trees and HOGs."""
        return self._store.consistent(lambda: has_trees(self._store.database))

    def clade_view(self, clade: str, paging: Paging) -> CladeView:
        """List the HOGs at a clade of the species tree."""
        database = self._store.database

        def read() -> CladeView:
            species = self._species()
            node = species.find(clade)
            genomes = species.tree.leaves_below(node)
            if node and not species.hogs_below_root:
                page = lists.list_root_hogs(database, genomes, paging)
                return CladeView(clade, genomes, page, from_root=True)
            page = lists.list_hogs(database, clade, paging)
            return CladeView(clade, genomes, page, from_root=False)

        return self._store.consistent(read)

    def group_view(self, name: str, paging: Paging) -> GroupView:
        """Return all that the page of a group shows."""
        return self._store.consistent(lambda: self._group_view(name, paging))

    def members_text(self, name: str, fasta: bool = False) -> str:
        """Return a group's genes as TSV, or their proteins as FASTA."""
        database = self._store.database
        write = downloads.members_fasta if fasta else downloads.members_tsv

        def read() -> str:
            group = names.find_group(database, name)
            if isinstance(group, RetiredGroup):
                raise NotFoundError(str(group))
            return write(database, group)

        return self._store.consistent(read)

    def console(
        self,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        limits: ConsoleLimits | None = None,
    ) -> Table:
        """Run Cypher that is not trusted: it may only read the graph, and within limits."""
        store = self._store
        return store.consistent(
            lambda: run_guarded(store, cypher, parameters or {}, limits or ConsoleLimits())
        )

    @cached_property
    def _kept(self) -> _Kept:
        return _Kept()

    def _until_update(self, key: Hashable, make: Callable[[], Result]) -> Result:
        """Keep an answer. One that an update spoils has a serial number that never comes again."""
        return self._kept.get((self._store.state().serial, key), make)

    def _species(self) -> SpeciesTree:
        return self._until_update("species", lambda: read_species(self._store.database))

    def _group_view(self, name: str, paging: Paging) -> GroupView:
        database = self._store.database
        found = names.find_group(database, name)
        if isinstance(found, RetiredGroup):
            return RetiredView(found, groups.read_successors(database, found.id))
        group = groups.read_heading(database, found)
        members = lists.list_members(database, found, paging)
        if (cog := group.cog) is None:
            if place := hogs.read_place(database, found):
                return HogView(group, place, members)
            cogs = groups.read_sharing_cogs(database, found)
            return FamilyView(group, cogs, members, groups.read_architectures(database, found))
        compact = self._store.state().recipe.compact
        splits = self._until_update(
            ("splits", cog), lambda: split_pages.read_splits(database, cog, compact)
        )
        return SplitView(group, splits, members)
