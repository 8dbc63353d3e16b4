"""The part of `Project` that writes files for other tools."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from symbet.base import OpenProject
from symbet.core.clustering import SYNTENY
from symbet.core.errors import InputError
from symbet.core.lazy import LazyModule
from symbet.core.partitions import Thresholds
from symbet.queries.library.sources import require_source
from symbet.queries.status import list_clusterings
from symbet.store.database import Database

if TYPE_CHECKING:
    import pandas as pd

    from symbet.queries.exports import formats, grouping, hierarchy, sheets
    from symbet.queries.exports.pangenome import formats as pangenome_formats
    from symbet.queries.exports.targets import Output
else:
    formats = LazyModule("symbet.queries.exports.formats")
    grouping = LazyModule("symbet.queries.exports.grouping")
    hierarchy = LazyModule("symbet.queries.exports.hierarchy")
    pangenome_formats = LazyModule("symbet.queries.exports.pangenome.formats")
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
        clade: str | None = None,
        all_genes: bool = False,
    ) -> "pd.DataFrame":
        """Return a row for each gene of each group. The arguments are those of `export_groups`."""
        choice = grouping.Choice(stringency, clustering, disjoint, single_copy, clade, all_genes)
        with self._grouping(choice) as read:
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
        clade: str | None = None,
        all_genes: bool = False,
    ) -> None:
        """Write the COGs, the groups of another stringency, a clustering's families, or HOGs.

        Args:
            disjoint: Keep a gene of several groups only in the one with the most genomes.
            single_copy: Keep only the groups with exactly one gene of every genome.
            clade: The clade whose HOGs to write, such as ``root``.
            all_genes: Give each gene that is in no group a group of its own.
        """
        choice = grouping.Choice(stringency, clustering, disjoint, single_copy, clade, all_genes)
        whole = clustering is not None and not single_copy
        if whole and format.lower() in ("roary", "rtab") and self._is_pangenome(clustering):
            self.export_pangenome(output, format)
            return
        with self._grouping(choice) as read:
            left_out = [0]

            def counted() -> "grouping.Grouping":
                found = read()
                left_out[0] = len(found.left_out)
                return found

            formats.named(formats.GROUPS, format).export(self._store, counted, output)
        if left_out[0] and not single_copy:
            self.reporter.note(
                f"Genes in no group are left out: {left_out[0]:,} here. --all-genes gives each a"
                " group of its own."
            )

    def export_orthologs(
        self,
        output: "Output",
        format: str = "tsv",
        stringency: int | None = None,
        clustering: str | None = None,
        disjoint: bool = False,
        single_copy: bool = False,
        clade: str | None = None,
        source: str = "groups",
    ) -> None:
        """Write each pair of orthologs of two genomes.

        Args:
            source: With ``groups``, orthologs share a group of `export_groups`. With ``symbets``, a
                SymBet joins their in-paralog sets. With ``trees``, they part at no duplication.
        """
        require_source(source)
        choice = grouping.Choice(stringency, clustering, disjoint, single_copy, clade)
        if source != "groups" and choice != grouping.Choice():
            raise InputError(f"Orthologs from {source} take no choice of groups.")
        with self._grouping(grouping.Choice(clade="root") if source == "trees" else choice) as read:
            formats.named(formats.ORTHOLOGS[source], format).export(self._store, read, output)

    def export_symbets(self, output: "Output", format: str = "tsv") -> None:
        """Write every SymBet once."""
        formats.named(formats.SYMBETS, format).export(
            self._store, lambda: self._store.database, output
        )

    def export_hierarchy(self, output: "Output", format: str = "tsv") -> None:
        """Write every COG's split tree."""
        with self._reading(_trees) as read:
            formats.named(formats.HIERARCHY, format).export(self._store, read, output)

    def export_domains(self, output: "Output", format: str = "tsv") -> None:
        """Write each gene's parts with their families: as a table, or as ``gff3``."""
        formats.named(formats.DOMAINS, format).export(
            self._store, lambda: self._store.database, output
        )

    def export_pangenome(
        self,
        output: "Output",
        format: str = "folder",
        genomes: Iterable[str] | None = None,
        thresholds: Thresholds | None = None,
    ) -> None:
        """Write all the files of the pangenome into a folder, or one of them.

        Args:
            genomes: Only these, with the partitions that hold among them.
        """
        chosen = None if genomes is None else [genomes] if isinstance(genomes, str) else [*genomes]
        read_genes = partial(
            pangenome_formats.read_for_export, self._store, chosen, thresholds or Thresholds()
        )
        with self._reading(read_genes) as read:
            formats.named(pangenome_formats.FORMATS, format).export(self._store, read, output)

    def _is_pangenome(self, clustering: str | None) -> bool:
        known = self._store.consistent(lambda: list_clusterings(self._store.database)).records()
        return any(row["name"] == clustering and row["method"] == SYNTENY for row in known)

    def _grouping(
        self, choice: "grouping.Choice"
    ) -> AbstractContextManager[Callable[[], "grouping.Grouping"]]:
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
