"""The files that a build or an addition is given."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from symbet.base import PathName
from symbet.core.errors import InputError
from symbet.core.progress import Reporter

if TYPE_CHECKING:
    from symbet.core.catalog import Catalog
    from symbet.core.records import Ints, PairHits, Proteome

PathNames = PathName | Iterable[PathName] | None
#: Some genome pairs, and their imported hits.
Imports = tuple["Ints", Iterable["PairHits"]]


def as_paths(names: PathNames) -> list[Path]:
    return [Path(names)] if isinstance(names, str | PathLike) else [Path(n) for n in names or ()]


@dataclass(frozen=True)
class Inputs:
    proteome_files: Sequence[Path]
    hit_files: Sequence[Path]
    symbet_files: Sequence[Path]
    gene_map: PathName | None
    isoforms: PathName | None
    clade_table: PathName | None

    def __post_init__(self) -> None:
        if self.hit_files and self.symbet_files:
            raise InputError("Give either --hits or --symbets, not both.")

    @property
    def source(self) -> str:
        return "hits" if self.hit_files else "symbets" if self.symbet_files else "search"

    def proteomes(self, reporter: Reporter, known: Collection[str] = ()) -> list["Proteome"]:
        """Read the genomes. Of those that only SymBets name, the known ones are left out."""
        if self.symbet_files and not self.proteome_files:
            from symbet.loader.formats.symbet_tables import genomes_of_symbets

            return [p for p in genomes_of_symbets(self.symbet_files) if p.name not in known]
        from symbet.loader.formats.proteomes import read_proteomes

        tables = [Path(table) if table else None for table in (self.gene_map, self.isoforms)]
        return read_proteomes(self.proteome_files, tables[0], tables[1], reporter)

    def clades(self, genomes: Collection[str], reporter: Reporter) -> dict[str, str]:
        from symbet.loader.formats.assignments import read_clades

        return read_clades(Path(self.clade_table), genomes, reporter) if self.clade_table else {}

    def imports(
        self, catalog: "Catalog", arriving: Collection[str], evalue: float, reporter: Reporter
    ) -> Imports | None:
        """Check the imported tables, and return the arriving genomes' pairs with their hits."""
        if self.source == "search" or not arriving:
            return None
        from symbet.loader.formats.hit_tables import read_hits
        from symbet.loader.formats.symbet_tables import read_symbets

        pairs = catalog.pairs(arriving)
        if self.hit_files:
            found = read_hits(self.hit_files, catalog.proteomes, pairs, evalue, reporter)
        else:
            found = read_symbets(self.symbet_files, catalog.proteomes, pairs, reporter)
        with reporter.stage(f"Reading {'hits' if self.hit_files else 'SymBets'}"):
            first = list(islice(found, 1))  # Every row is checked before the first result comes.
        return pairs, chain(first, found)
