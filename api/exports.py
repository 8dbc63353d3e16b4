"""The part of `Project` that writes files for other tools."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING, TypeVar

from symbet.base import OpenProject
from symbet.core.lazy import LazyModule
from symbet.store.database import Database

if TYPE_CHECKING:
    import pandas as pd

    from symbet.queries.exports import formats, grouping, hierarchy, sheets
    from symbet.queries.exports.targets import Output
else:
    formats = LazyModule("symbet.queries.exports.formats")
    grouping = LazyModule("symbet.queries.exports.grouping")
    hierarchy = LazyModule("symbet.queries.exports.hierarchy")
    sheets = LazyModule("symbet.queries.exports.sheets")

Source = TypeVar("Source")
Warn = Callable[[str], None]


class Exports(OpenProject):
    """An ``output`` is a path or an open stream. It gets one whole state, or nothing."""

    def groups(
        self,
        stringency: int | None = None,
        clustering: str | None = None,
        disjoint: bool = False,
        single_copy: bool = False,
    ) -> "pd.DataFrame":
        """Return a row for each gene of each group. The arguments are those of `export_groups`."""
        with self._grouping(stringency, clustering, disjoint, single_copy) as read:
            return self._store.consistent(lambda: sheets.members_sheet(read()).to_pandas())

    def symbets(self) -> "pd.DataFrame":
        """Return a row for each SymBet."""
        return self._store.consistent(
            lambda: sheets.symbets_sheet(self._store.database).to_pandas()
        )

    def hierarchy(self) -> "pd.DataFrame":
        """Return a row for each COG and subgroup, every tree from its root down."""
        with self._reading(_trees) as read:
            return self._store.consistent(lambda: hierarchy.hierarchy_sheet(read()).to_pandas())

    def export_groups(
        self,
        output: "Output",
        format: str = "tsv",
        stringency: int | None = None,
        clustering: str | None = None,
        disjoint: bool = False,
        single_copy: bool = False,
    ) -> None:
        """Write the COGs, the groups of another stringency, or a clustering's families.

        Args:
            disjoint: Keep a gene of several groups only in the one with the most genomes.
            single_copy: Keep only the groups with exactly one gene of every genome.
        """
        with self._grouping(stringency, clustering, disjoint, single_copy) as read:
            formats.named(formats.GROUPS, format).export(self._store, read, output)

    def export_orthologs(
        self,
        output: "Output",
        format: str = "tsv",
        stringency: int | None = None,
        clustering: str | None = None,
        disjoint: bool = False,
        single_copy: bool = False,
    ) -> None:
        """Write each pair of genes of two genomes that share a group of `export_groups`."""
        with self._grouping(stringency, clustering, disjoint, single_copy) as read:
            formats.named(formats.ORTHOLOGS, format).export(self._store, read, output)

    def export_symbets(self, output: "Output", format: str = "tsv") -> None:
        """Write every SymBet once."""
        formats.named(formats.SYMBETS, format).export(
            self._store, lambda: self._store.database, output
        )

    def export_hierarchy(self, output: "Output", format: str = "tsv") -> None:
        """Write every COG's split tree."""
        with self._reading(_trees) as read:
            formats.named(formats.HIERARCHY, format).export(self._store, read, output)

    def _grouping(
        self, stringency: int | None, clustering: str | None, disjoint: bool, single_copy: bool
    ) -> AbstractContextManager[Callable[[], "grouping.Grouping"]]:
        choice = grouping.Choice(stringency, clustering, disjoint, single_copy)
        return self._reading(lambda database, warn: grouping.read_grouping(database, choice, warn))

    @contextmanager
    def _reading(self, read: Callable[[Database, Warn], Source]) -> Iterator[Callable[[], Source]]:
        """Hold warnings back: an update restarts an export, and only the last attempt counts."""
        warnings: list[str] = []

        def attempt() -> Source:
            warnings.clear()
            return read(self._store.database, warnings.append)

        yield attempt
        for warning in warnings:
            self.reporter.warn(warning)


def _trees(database: Database, warn: Warn) -> Database:
    grouping.warn_unresolved(database, warn, None)
    return database
