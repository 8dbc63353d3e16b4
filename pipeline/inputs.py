"""The files that a build or an addition is given."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from symbet.core.catalog import Catalog
from symbet.core.errors import InputError
from symbet.core.paths import PathName
from symbet.core.progress import Reporter
from symbet.core.records import Ints, PairHits, Proteome
from symbet.loader.formats.assignments import read_clades
from symbet.loader.formats.hit_tables import read_hits
from symbet.loader.formats.proteomes import read_proteomes
from symbet.loader.formats.symbet_tables import genomes_of_symbets, read_symbets

#: Some genome pairs, and their imported hits.
Imports = tuple[Ints, Iterable[PairHits]]


@dataclass(frozen=True)
class Inputs:
    proteome_files: Sequence[Path]
    hit_files: Sequence[Path]
    symbet_files: Sequence[Path]
    gene_map: PathName | None
    isoforms: PathName | None
    clade_table: PathName | None
    position_files: Sequence[Path] = ()
    threads: int | None = None

    def __post_init__(self) -> None:
        if self.hit_files and self.symbet_files:
            raise InputError("Give either --hits or --symbets, not both.")

    @property
    def source(self) -> str:
        return "hits" if self.hit_files else "symbets" if self.symbet_files else "search"

    def proteomes(self, reporter: Reporter, stored: Sequence[Proteome] = ()) -> list[Proteome]:
        """Read the genomes, from their files or else from the SymBets that name them.

        Those of the ``stored`` ones to which the inputs give positions come too.
        """
        files, positions = self.proteome_files, self.position_files
        if self.symbet_files and not files:
            named = {p.name: p for p in genomes_of_symbets(self.symbet_files)}
            if positions and stored:
                raise InputError("Add the SymBets first, and then give --positions by itself.")
            if positions:
                placed = read_proteomes([], None, None, reporter, positions, [*named.values()])
                named |= {proteome.name: proteome for proteome in placed}
            return list(named.values())
        tables = [Path(table) if table else None for table in (self.gene_map, self.isoforms)]
        return read_proteomes(
            files, tables[0], tables[1], reporter, positions, stored, self.threads
        )

    def clades(self, genomes: Collection[str], reporter: Reporter) -> dict[str, str]:
        return read_clades(Path(self.clade_table), genomes, reporter) if self.clade_table else {}

    def imports(
        self,
        catalog: Catalog,
        arriving: Collection[str],
        evalue: float,
        reporter: Reporter,
        every_pair: bool = False,
    ) -> Imports | None:
        """Check the imported tables, and return the arriving genomes' pairs with their hits.

        With ``every_pair``, the hits of the other pairs come too.
        """
        if self.source == "search":
            return None
        pairs = catalog.pairs(arriving)
        read = catalog.pairs() if every_pair else pairs
        if self.hit_files:
            found = read_hits(self.hit_files, catalog.proteomes, read, evalue, reporter, pairs)
        else:
            found = read_symbets(self.symbet_files, catalog.proteomes, read, reporter, pairs)
        with reporter.stage(f"Reading {'hits' if self.hit_files else 'SymBets'}"):
            first = list(islice(found, 1))  # Every row is checked before the first result comes.
        return pairs, chain(first, found)

    def file_stamps(self) -> list[tuple[str, int, int]]:
        """Return what tells the imported tables from other files, and from themselves if edited."""
        files = [*self.hit_files, *self.symbet_files]
        return [(str(f.resolve()), f.stat().st_size, f.stat().st_mtime_ns) for f in files]
