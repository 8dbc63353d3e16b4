"""Every format by name. To add one, write a function that yields its text, and list it here."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import IO, TYPE_CHECKING, Generic, TypeVar

from symbet.core import delimited
from symbet.core.errors import InputError
from symbet.core.lazy import LazyModule
from symbet.core.table import Sheet
from symbet.queries.exports import (
    cogsoft,
    domains,
    fasta,
    graphml,
    orthofinder,
    orthoxml,
    proteinortho,
    roary,
    trees,
)
from symbet.queries.exports.grouping import Grouping
from symbet.queries.exports.hierarchy import hierarchy_sheet
from symbet.queries.exports.sheets import members_sheet, orthologs_sheet, symbets_sheet
from symbet.queries.exports.targets import Output, draft_file, draft_folder
from symbet.store.database import Database
from symbet.store.project import Store

if TYPE_CHECKING:
    from symbet.queries.exports import orthologs, parquet
else:
    orthologs = LazyModule("symbet.queries.exports.orthologs")
    parquet = LazyModule("symbet.queries.exports.parquet")

Source = TypeVar("Source")


@dataclass(frozen=True)
class Text(Generic[Source]):
    """A format that is one file of UTF-8."""

    pieces: Callable[[Source], Iterable[str]]

    def export(self, store: Store, read: Callable[[], Source], output: Output) -> None:
        def write(source: Source, file: IO[bytes]) -> None:
            file.writelines(piece.encode() for piece in self.pieces(source))

        _export_file(store, read, write, output, binary=False)


@dataclass(frozen=True)
class Binary(Generic[Source]):
    """A format that is one file, but not text."""

    write: Callable[[Source, IO[bytes]], None]

    def export(self, store: Store, read: Callable[[], Source], output: Output) -> None:
        _export_file(store, read, self.write, output, binary=True)


@dataclass(frozen=True)
class Folder(Generic[Source]):
    """A format that is a folder, given as each file's name and text, and a pattern of the names."""

    files: Callable[[Source], Iterable[tuple[str, str]]]
    names: re.Pattern[str]

    def export(self, store: Store, read: Callable[[], Source], output: Output) -> None:
        with draft_folder(output, self.names) as empty:

            def attempt() -> None:
                folder = empty()
                for name, text in self.files(read()):
                    (folder / name).write_bytes(text.encode())

            store.consistent(attempt)


Format = Text[Source] | Binary[Source] | Folder[Source]


def tables(sheet: Callable[[Source], Sheet]) -> dict[str, Format[Source]]:
    return {
        "tsv": Text(lambda source: delimited.tsv(sheet(source))),
        "csv": Text(lambda source: delimited.csv(sheet(source))),
        "parquet": Binary(lambda source, file: parquet.write(sheet(source), file)),
    }


GROUPS: Mapping[str, Format[Grouping]] = {
    **tables(members_sheet),
    "orthofinder": Text(orthofinder.orthogroups),
    "orthofinder-counts": Text(orthofinder.gene_counts),
    "orthofinder-hogs": Text(orthofinder.hogs),
    "proteinortho": Text(proteinortho.table),
    "roary": Text(roary.spreadsheet),
    "rtab": Text(roary.rtab),
    "cogtriangles": Text(cogsoft.clusters),
    "orthoxml": Text(orthoxml.document),
    "graphml": Text(graphml.of_groups),
    "fasta": Folder(fasta.files, fasta.FILE_NAME),
}
SYMBETS: Mapping[str, Format[Database]] = {
    **tables(symbets_sheet),
    "graphml": Text(graphml.of_symbets),
}
HIERARCHY: Mapping[str, Format[Database]] = {
    **tables(hierarchy_sheet),
    "json": Text(trees.nested_json),
    "newick": Text(trees.newick),
}
DOMAINS: Mapping[str, Format[Database]] = {
    **tables(domains.domains_sheet),
    "gff3": Text(domains.gff3),
}
#: For each definition of an ortholog, the formats of its pairs.
ORTHOLOGS: Mapping[str, Mapping[str, Format[Grouping]]] = {
    "groups": tables(orthologs_sheet),
    "symbets": tables(lambda cogs: orthologs.from_symbets(cogs)),
    "trees": tables(lambda hogs: orthologs.from_trees(hogs)),
}


def named(formats: Mapping[str, Format[Source]], name: str) -> Format[Source]:
    if name.lower() not in formats:
        raise InputError(f'There is no format "{name}" here. Choose from {", ".join(formats)}.')
    return formats[name.lower()]


def _export_file(
    store: Store,
    read: Callable[[], Source],
    write: Callable[[Source, IO[bytes]], None],
    output: Output,
    binary: bool,
) -> None:
    with draft_file(output, binary) as file:

        def attempt() -> None:
            file.seek(0)
            file.truncate()
            write(read(), file)

        store.consistent(attempt)
