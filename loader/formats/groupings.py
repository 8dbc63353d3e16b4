"""Groups of genes that a reference or another tool gives."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import starmap
from pathlib import Path
from typing import NamedTuple

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.loader.formats.genome_files import tidy_name
from symbet.loader.formats.group_exports import (
    fasta_members,
    is_parquet,
    is_xml,
    parquet_rows,
    xml_members,
)
from symbet.loader.formats.group_matrices import matrix_members
from symbet.loader.formats.tables import (
    GENE,
    GENOME,
    Column,
    Row,
    find_header,
    heading_key,
    read_rows,
    require_plain,
    select,
    without_title,
)
from symbet.loader.formats.text import LOG, Silent

_GROUP = Column("group", "orthogroup cog og hog family superfamily cluster class")
_PAIR = ("genome_a", "gene_a", "genome_b", "gene_b", "group")
_NAMED_GROUP = re.compile(r"\S+:( |$)")
# Fewer rows than this may repeat a gene by chance, as COGs overlap.
_TELLING_ROWS = 4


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
    """Read a reference table, another tool's table, one of symbet's exports, or a group a line.

    Groups that have no name in the file are numbered from 1.
    """
    found: Iterator[Member]
    if path.is_dir():
        found = starmap(Member, fasta_members(path, reporter))
    elif is_xml(path):
        found = starmap(Member, xml_members(path))
    else:
        rows = parquet_rows(path) if is_parquet(path) else read_rows(path, reporter)
        found = _members(rows, path, reporter)
    members = dict.fromkeys(found)
    if not members:
        raise InputError("the file has no groups.", path)
    return Grouping(sorted(members, key=lambda row: (row.group, row.genome or "", row.gene)))


def _members(rows: list[Row], path: Path, reporter: Reporter) -> Iterator[Member]:
    if find_header(rows, (_GROUP, GENOME, GENE)):
        table = select(rows, (_GROUP, GENOME, GENE), path, reporter)
        return (Member(group, tidy_name(genome), gene) for _, (group, genome, gene) in table)
    if find_header(rows, (_GROUP, GENE)):
        table = select(rows, (_GROUP, GENE), path, reporter)
        return (Member(group, None, gene) for _, (group, gene) in table)
    if set(_PAIR) <= set(rows[0].cells):
        columns = [Column(heading_key(name), "") for name in _PAIR]
        pairs = (cells for _, cells in select(rows, columns, path, reporter))
        return (Member(cells[4], *cells[end : end + 2]) for cells in pairs for end in (0, 2))
    if (members := matrix_members(rows, path)) is not None:
        return starmap(Member, members)
    if all(map(_is_cogtriangles, rows)):
        return (Member(cells[6], tidy_name(cells[1]), cells[2]) for _, cells in rows)
    return _without_header([row for row in rows if not row.is_comment], path, reporter)


def _is_cogtriangles(row: Row) -> bool:
    """COGsoft's columns are domain, genome, protein, length, start, end and group."""
    cells = row.filled
    return len(cells) == 7 and all(map(str.isdecimal, cells[3:6])) and not cells[6].isdecimal()


def _without_header(rows: list[Row], path: Path, reporter: Reporter) -> Iterator[Member]:
    """Read named groups, a table of two or three columns, or a group a line."""
    for row in rows:  # Roary has a space after a group's name, and tabs between its genes.
        require_plain(Row(row.line, " ".join(row.cells).split("\t")), path)
    if rows and all(_NAMED_GROUP.match(" ".join(row.cells)) for row in rows):
        return _named_groups(rows)
    columns = _table_columns([row.filled for row in without_title(rows, path, Silent())])
    if not columns:
        titled = rows and len(rows[0].filled) == 1 and " " in rows[0].filled[0]
        if titled:
            reporter.warn(f"{path}, line {rows[0].line}: took this line for a title.")
        return _one_a_line([row.filled for row in rows[bool(titled) :]], path)
    without_title(rows, path, reporter)
    if len(columns) == 2:
        groups, genes = sorted(columns, key=lambda column: len(set(column)))
        return (Member(group, None, gene) for group, gene in zip(groups, genes, strict=True))
    reporter.warn(f"{path} has no header, so its columns were read as group, genome and gene.")
    return (
        Member(group, tidy_name(name), gene) for group, name, gene in zip(*columns, strict=True)
    )


def _named_groups(rows: list[Row]) -> Iterator[Member]:
    """Read ``name: gene gene``, as OrthoFinder, Roary and OrthoMCL write it."""
    taken: set[str] = set()
    for row in rows:
        name, *genes = " ".join(row.cells).split()
        name = f"{name[:-1]} (line {row.line})" if name[:-1] in taken else name[:-1]
        taken.add(name)
        yield from (Member(name, None, gene) for gene in genes)


def _table_columns(table: list[list[str]]) -> list[tuple[str, ...]]:
    """Return the columns of rows that are a gene each, or nothing if they are a group each.

    In a table the rows are equally long, and the names of groups and genomes repeat.
    """
    if {len(cells) for cells in table} not in ({2}, {3}):
        return []
    columns = list(zip(*table, strict=True))
    repeating = [_could_name_groups(c) and len(set(c)) < len(c) for c in columns]
    if len(columns) == 2:
        return columns if any(repeating) else []
    genes_last = len(set(columns[2])) == max(len(set(column)) for column in columns)
    return columns if all(repeating[:2]) and genes_last else []


def _could_name_groups(cells: Sequence[str]) -> bool:
    return not all("|" in cell for cell in cells)


def _one_a_line(table: list[list[str]], path: Path) -> Iterator[Member]:
    for place in range(3):
        column = [cells[place] for cells in table if place < len(cells)]
        repeats = len(column) >= max(_TELLING_ROWS, 2 * len(set(column)))
        if repeats and _could_name_groups(column):
            raise InputError(
                f"column {place + 1} repeats, so this is not one group a line. Give a table the "
                "header group, genome, gene. Of stringencies, keep one level and cut its column.",
                path,
            )
    if table and all(cells[0].isdecimal() and not cells[-1].isdecimal() for cells in table):
        raise InputError(
            "each line starts with a number. If it is a stringency, keep one level and cut its "
            "column. If it is a group, give the table the header group, gene.",
            path,
        )
    return (Member(str(n), None, gene) for n, cells in enumerate(table, 1) for gene in cells)
