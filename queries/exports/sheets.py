"""Exports that are plain tables. TSV, CSV, Parquet and DataFrames all get their columns here."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum, auto
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from symbet.queries.exports.grouping import Grouping
from symbet.queries.exports.reading import read_names, stream_symbets
from symbet.store.database import Database

if TYPE_CHECKING:
    import pandas as pd

_ROWS_A_PAGE = 20_000


class Kind(Enum):
    """What a column holds. An ID must come through unchanged, and prose need not."""

    ID = auto()
    PROSE = auto()
    COUNT = auto()
    NUMBER = auto()


class Sheet(NamedTuple):
    """A table that can be read once. Each page has a list of values, or None, for each column."""

    columns: Mapping[str, Kind]
    pages: Iterable[Sequence[Sequence[Any]]]

    @classmethod
    def from_rows(cls, columns: Mapping[str, Kind], rows: Iterable[Sequence[Any]]) -> "Sheet":
        remaining = iter(rows)
        pages = iter(lambda: list(islice(remaining, _ROWS_A_PAGE)), [])
        return cls(columns, (list(zip(*page, strict=True)) for page in pages))

    def to_pandas(self) -> "pd.DataFrame":
        import pandas as pd

        values: list[list[Any]] = [[] for _ in self.columns]
        for page in self.pages:
            for column, part in zip(values, page, strict=True):
                column.extend(part)
        text = pd.Series([""]).dtype
        types = {Kind.ID: text, Kind.PROSE: text, Kind.COUNT: "Int64", Kind.NUMBER: "float64"}
        named = zip(self.columns.items(), values, strict=True)
        return pd.DataFrame({name: pd.Series(v, dtype=types[kind]) for (name, kind), v in named})


_PAIR = dict.fromkeys(("genome_a", "gene_a", "genome_b", "gene_b"), Kind.ID)


def members_sheet(grouping: Grouping) -> Sheet:
    columns = dict.fromkeys(("group", "genome", "gene"), Kind.ID)
    rows = (
        (group.id, gene.genome, gene.id, group.name, gene.description)
        for group in grouping
        for gene in group.genes
    )
    return Sheet.from_rows(columns | {"group_name": Kind.PROSE, "description": Kind.PROSE}, rows)


def symbets_sheet(database: Database) -> Sheet:
    genes = read_names(database)
    ids = np.array(genes.catalog.ids, object)
    genomes = np.array(genes.catalog.names, object)[genes.catalog.genome_of]
    pages = (
        [column.tolist() for column in (genomes[a], ids[a], genomes[b], ids[b], bits, evalue)]
        for a, b, bits, evalue in stream_symbets(database, genes)
    )
    return Sheet(_PAIR | {"bits": Kind.NUMBER, "evalue": Kind.NUMBER}, pages)


def orthologs_sheet(grouping: Grouping) -> Sheet:
    """Pair each gene of a group with each of the group's genes in a later genome."""
    return Sheet.from_rows(_PAIR | {"group": Kind.ID, "relation": Kind.ID}, _pairs(grouping))


def _pairs(grouping: Grouping) -> Iterator[tuple[str, ...]]:
    catalog = grouping.genes.catalog
    for group, members in zip(grouping.ids, grouping.members, strict=True):
        genes = [(catalog.names[catalog.genome_of[g]], catalog.ids[g]) for g in members.tolist()]
        copies = Counter(genome for genome, _ in genes)
        side = {genome: "one" if count == 1 else "many" for genome, count in copies.items()}
        end = 0
        for genome, count in copies.items():
            end += count
            later = [(*b, group, f"{side[genome]}-to-{side[b[0]]}") for b in genes[end:]]
            yield from (a + rest for a in genes[end - count : end] for rest in later)
