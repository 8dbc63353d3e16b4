"""The part of `Project` that writes files for other tools."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from symbet.base import OpenProject

if TYPE_CHECKING:
    import pandas as pd

    from symbet.queries.exports.grouping import Grouping
    from symbet.queries.exports.targets import Output

_NAMED_COGS = 10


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
        from symbet.queries.exports.sheets import members_sheet

        with self._grouping(stringency, clustering, disjoint, single_copy) as read:
            return self._store.consistent(lambda: members_sheet(read()).to_pandas())

    def symbets(self) -> "pd.DataFrame":
        """Return a row for each SymBet."""
        from symbet.queries.exports.sheets import symbets_sheet

        return self._store.consistent(lambda: symbets_sheet(self._store.database).to_pandas())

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
        from symbet.queries.exports.formats import GROUPS, named

        with self._grouping(stringency, clustering, disjoint, single_copy) as read:
            named(GROUPS, format).export(self._store, read, output)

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
        from symbet.queries.exports.formats import ORTHOLOGS, named

        with self._grouping(stringency, clustering, disjoint, single_copy) as read:
            named(ORTHOLOGS, format).export(self._store, read, output)

    def export_symbets(self, output: "Output", format: str = "tsv") -> None:
        """Write every SymBet once."""
        from symbet.queries.exports.formats import SYMBETS, named

        named(SYMBETS, format).export(self._store, lambda: self._store.database, output)

    @contextmanager
    def _grouping(
        self, stringency: int | None, clustering: str | None, disjoint: bool, single_copy: bool
    ) -> Iterator[Callable[[], "Grouping"]]:
        """Yield a function that reads the groups. Warn once, of the last state that it read."""
        from symbet.queries.exports.grouping import Choice, read_grouping, unresolved_below

        choice, database = (
            Choice(stringency, clustering, disjoint, single_copy),
            self._store.database,
        )
        unresolved: list[str] = []

        def read() -> "Grouping":
            unresolved[:] = unresolved_below(database, choice.level)
            return read_grouping(database, choice)

        yield read
        self._warn_unresolved(unresolved, f"groups of stringency {choice.level}")

    def _warn_unresolved(self, cogs: list[str], missing: str) -> None:
        if cogs:
            more = f" and {len(cogs) - _NAMED_COGS:,} more" if len(cogs) > _NAMED_COGS else ""
            self.reporter.warn(
                f"The work budget cut short the hierarchy of {', '.join(cogs[:_NAMED_COGS])}{more},"
                f" so {missing} may be missing there. Raise it with `symbet rebuild --budget`."
            )
