"""The part of `Project` that answers questions about the pangenome."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from symbet.core.history import UpdateSummary
from symbet.core.lazy import LazyModule
from symbet.core.partitions import MOST_REACH, REACH, Thresholds
from symbet.core.paths import PathName, is_file_name
from symbet.core.settings import require
from symbet.core.table import Table
from symbet.queries.library import asking, find_query
from symbet.queries.names import genome_names
from symbet.queries.pangenome import traits
from symbet.views import Views

if TYPE_CHECKING:
    from symbet.loader.formats import traits as trait_files
    from symbet.pipeline import trait_changes
    from symbet.queries.pangenome import lookup, presence
else:
    trait_files = LazyModule("symbet.loader.formats.traits")
    trait_changes = LazyModule("symbet.pipeline.trait_changes")
    lookup = LazyModule("symbet.queries.pangenome.lookup")
    presence = LazyModule("symbet.queries.pangenome.presence")


class Pangenomes(Views):
    """``genomes`` limits an answer to some genomes, and clusters nothing again.

    A gene is named by its symbol, ID or locus tag, or by its family's ID.
    """

    def pangenome(
        self, genomes: Iterable[str] | None = None, thresholds: Thresholds | None = None
    ) -> "presence.Pangenome":
        """Return the presence matrix of the synteny method, with its partitions and curves."""
        whole = self._store.consistent(self._whole_pangenome)
        chosen = whole if genomes is None else whole.subset(genomes)
        return replace(chosen, thresholds=thresholds) if thresholds else chosen

    def families_named(self, gene: str) -> list[str]:
        """Return the IDs of the pangenome's families that a name means, the commonest first."""
        database = self._store.database
        return self._store.consistent(
            lambda: lookup.families_named(database, self._whole_pangenome(), gene)
        )

    def presence_matrix(
        self,
        genes: PathName | Iterable[str],
        genomes: Iterable[str] | None = None,
        intact: bool = False,
    ) -> Table:
        """Return a row for each genome, with 1 or 0 for the family of each gene.

        Args:
            genes: Names, or files with a name on each line.
            intact: Whether a genome that has only fragments of a family counts as lacking it.
        """
        given = [genes] if isinstance(genes, str) or not isinstance(genes, Iterable) else genes
        names = [name for word in map(str, given) for name in self._listed_in(word) or [word]]
        chosen = _as_list(genomes)

        def read() -> Table:
            columns = lookup.columns_for(self._store.database, self._whole_pangenome(), names)
            return self.pangenome(chosen).matrix(columns, intact)

        return self._store.consistent(read)

    def neighbourhood(
        self, gene: str, reach: int = REACH, genomes: Iterable[str] | None = None
    ) -> Table:
        """List each order of families around a gene, up to ``reach`` genes on each side."""
        require(1 <= reach <= MOST_REACH, "the reach", reach, f"from 1 to {MOST_REACH}")
        database, chosen = self._store.database, _as_list(genomes)

        def read() -> Table:
            whole = self._whole_pangenome()
            first, *others = lookup.families_named(database, whole, gene)
            if others:
                self.reporter.note(f'"{gene}" is {first} here. It also means {", ".join(others)}.')
            given = {"reach": reach, "genomes": chosen, "clustering": whole.clustering}
            member = lookup.a_member(database, first)
            return asking.ask(database, find_query("neighbourhood"), given | {"gene": member})

        return self._store.consistent(read)

    def select_genomes(
        self,
        genomes: Iterable[str] | None = None,
        where: Iterable[str] = (),
        without: Iterable[str] = (),
    ) -> list[str]:
        """Return those of some genomes, or of all, that meet conditions such as ``host=pig``.

        The values of one trait are alternatives, and different traits must all hold.
        """
        choice = _as_list(genomes), _as_list(where) or [], _as_list(without) or []
        return self._store.consistent(lambda: traits.select_genomes(self._store.database, *choice))

    def genomes_named(self, text: str) -> list[str]:
        """Read names with commas between them, a file of names, or the word ``flagged``."""
        known = self._store.consistent(lambda: genome_names(self._store.database))
        if text in known:
            return [text]
        if text == "flagged":
            return self.pangenome().flagged
        return self._listed_in(text) or asking.split_at_commas(text, known)

    def traits(self) -> Table:
        """Return a row for each genome, with its value of each trait."""
        return self._store.consistent(lambda: traits.traits_table(self._store.database))

    def set_traits(self, table: PathName) -> UpdateSummary:
        """Store a table's columns as properties of the genomes, in place of any of their names."""
        path = Path(table)
        return self._commands().change(
            lambda old: trait_changes.request_traits(old, path, self.reporter)
        )

    def drop_traits(self, *names: str) -> UpdateSummary:
        """Delete traits by name."""
        return self._commands().change(
            lambda old: trait_changes.request_without(old, names), f"drop traits {sorted(names)}"
        )

    def _whole_pangenome(self) -> "presence.Pangenome":
        return self._until_update(
            "pangenome", lambda: presence.read_pangenome(self._store.database)
        )

    def _listed_in(self, word: str) -> list[str]:
        """Return the names in the file that a word names, or none if it names no file."""
        return trait_files.read_names(Path(word), self.reporter) if is_file_name(word) else []


def _as_list(names: Iterable[str] | None) -> list[str] | None:
    """A read may be repeated, which would find an iterator used up."""
    if names is None:
        return None
    return [names] if isinstance(names, str) else list(names)
