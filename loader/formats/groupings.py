"""Groups of genes that a reference or another tool gives."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.loader.formats.genome_files import name_without_suffixes, tidy_name
from symbet.loader.formats.tables import (
    GENE,
    GENOME,
    HEADER_ROWS,
    Column,
    Row,
    find_header,
    heading_key,
    read_rows,
    select,
    without_title,
)
from symbet.loader.formats.text import LOG

_GROUP = Column(
    "group",
    ("group", "orthogroup", "cog", "og", "hog", "family", "superfamily", "cluster", "class"),
)
_PROTEINORTHO = ["species", "genes", "algconn"]
_ORTHOFINDER_HOGS = ["hog", "og", "genetreeparentclade"]


class Member(NamedTuple):
    """A gene in a group. ``genome`` is None where the file has no column for it."""

    group: str
    genome: str | None
    gene: str


@dataclass(frozen=True)
class Grouping:
    """Sorted rows without repeats. A gene may be in several groups."""

    rows: Sequence[Member]


def read_grouping(path: Path, reporter: Reporter = LOG) -> Grouping:
    """Read a reference table, OrthoFinder's or Proteinortho's table, or one group a line.

    Groups that have no name in the file are numbered from 1.
    """
    members = dict.fromkeys(_members(read_rows(path, reporter), path, reporter))
    if not members:
        raise InputError("the file has no groups.", path)
    return Grouping(sorted(members))


def _members(rows: list[Row], path: Path, reporter: Reporter) -> Iterator[Member]:
    if find_header(rows, (_GROUP, GENOME, GENE)):
        table = select(rows, (_GROUP, GENOME, GENE), path, reporter)
        return (Member(group, tidy_name(genome), gene) for _, (group, genome, gene) in table)
    if find_header(rows, (_GROUP, GENE)):
        table = select(rows, (_GROUP, GENE), path, reporter)
        return (Member(group, None, gene) for _, (group, gene) in table)
    for index, row in enumerate(rows[:HEADER_ROWS]):
        headings = [heading_key(cell) for cell in row.cells[:3]]
        if headings in (_PROTEINORTHO, _ORTHOFINDER_HOGS):
            return _by_genome(rows[index:], 3, headings != _PROTEINORTHO, path)
        if headings[0] == "orthogroup" and len(row.filled) > 1:
            return _by_genome(rows[index:], 1, True, path)
    return _without_header([row for row in rows if not row.is_comment], path, reporter)


def _by_genome(rows: list[Row], first: int, named: bool, path: Path) -> Iterator[Member]:
    """Read a row for each group, with a column of genes for each genome from ``first`` on."""
    header = rows[0].cells
    if rows[0].filled[-1] == "Total":
        raise InputError("this table counts genes. Give Orthogroups.tsv, which lists them.", path)
    # Proteinortho heads a column with the file's name, and OrthoFinder with the genome's.
    genomes = [
        (tidy_name if named else name_without_suffixes)(name) for name in rows[0].filled[first:]
    ]
    body = (row for row in rows[1:] if not row.is_comment and row.cells != header)
    for number, (line, cells) in enumerate(body, 1):
        if any(cells[first + len(genomes) :]) or (not named and len(cells) < first + len(genomes)):
            cause = f"this row has {len(cells)} cells, but the header has {first + len(genomes)}."
            raise InputError(cause, path, line)
        for genome, cell in zip(genomes, cells[first:], strict=False):
            for gene in map(str.strip, cell.split(",")):
                if gene not in ("", "*"):
                    yield Member(cells[0] if named else str(number), genome, gene)


def _without_header(rows: list[Row], path: Path, reporter: Reporter) -> Iterator[Member]:
    if rows and all(re.fullmatch(r"\S+:", row.cells[0]) for row in rows):
        return (Member(row.cells[0][:-1], None, gene) for row in rows for gene in row.filled[1:])
    table = [row.filled for row in rows]
    start = next((i for i, cells in enumerate(table) if len(cells) > 1 or " " not in cells[0]), 0)
    if start:
        without_title(rows[: start + 1], path, reporter)
        table = table[start:]
    columns = _table_columns(table)
    if len(columns) == 2:
        groups, genes = sorted(columns, key=lambda column: len(set(column)))
        return (Member(group, None, gene) for group, gene in zip(groups, genes, strict=True))
    if len(columns) == 3 and len(set(columns[2])) == max(len(set(column)) for column in columns):
        reporter.warn(f"{path} has no header, so its columns were read as group, genome and gene.")
        return (Member(group, tidy_name(genome), gene) for group, genome, gene in table)
    firsts = [cells[0] for cells in table]
    if columns or 2 * len(set(firsts)) <= len(firsts):
        raise InputError(
            "the first column repeats, so this is not one group a line. Give a table the header "
            "group, genome, gene. Of a list of stringencies, keep one level and cut that column.",
            path,
        )
    return (Member(str(n), None, gene) for n, cells in enumerate(table, 1) for gene in cells)


def _table_columns(table: list[list[str]]) -> list[tuple[str, ...]]:
    """Return the columns of rows that are a gene each, or nothing if they are a group each.

    In a table the rows are equally long and a group's name repeats down its column.
    """
    if len({len(cells) for cells in table}) != 1 or len(table[0]) not in (2, 3):
        return []
    columns = list(zip(*table, strict=True))
    plain = [column for column in columns if not all("|" in cell for cell in column)]
    return columns if any(len(set(column)) < len(column) for column in plain) else []
