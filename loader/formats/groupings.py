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
    require_plain,
    select,
    without_title,
)
from symbet.loader.formats.text import LOG, Silent

_GROUP = Column("group", "orthogroup cog og hog family superfamily cluster class")
_PROTEINORTHO = ("species", "genes", "algconn")
# The first column names the group. Orthogroups.tsv has one such column, and N0.tsv has three.
_ORTHOFINDER = (("hog", "og", "genetreeparentclade"), ("orthogroup",))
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
        headings = [heading_key(cell) for cell in row.cells]
        for layout in (_PROTEINORTHO, *_ORTHOFINDER):
            if set(layout) <= set(headings) and len(row.filled) > len(layout):
                places = [headings.index(heading) for heading in layout]
                return _by_genome(rows[index:], places, layout != _PROTEINORTHO, path)
    return _without_header([row for row in rows if not row.is_comment], path, reporter)


def _by_genome(rows: list[Row], others: list[int], named: bool, path: Path) -> Iterator[Member]:
    """Read a row for each group. Each column but the ``others`` holds one genome's genes."""
    header = rows[0].cells
    if rows[0].filled[-1] == "Total":
        raise InputError("this table counts genes. Give Orthogroups.tsv, which lists them.", path)
    # Proteinortho heads a column with the file's name, and OrthoFinder with the genome's.
    name_of = tidy_name if named else name_without_suffixes
    genomes = {i: name_of(name) for i, name in enumerate(header) if name and i not in others}
    body = (row for row in rows[1:] if not row.is_comment and row.cells != header)
    for number, row in enumerate(body, 1):
        require_plain(row, path)
        cells = row.cells + [""] * (len(header) - len(row.cells))
        # OrthoFinder leaves a cell empty where Proteinortho writes a star.
        needed = others[:1] if named else [*others, *genomes]
        if any(cells[len(header) :]) or not all(cells[place] for place in needed):
            raise InputError("this row's cells do not match the header's.", path, row.line)
        group = cells[others[0]] if named else str(number)
        for place, genome in genomes.items():
            genes = (gene.strip() for gene in cells[place].split(","))
            yield from (Member(group, genome, gene) for gene in genes if gene not in ("", "*"))


def _without_header(rows: list[Row], path: Path, reporter: Reporter) -> Iterator[Member]:
    """Read OrthoFinder's Orthogroups.txt, a table of two or three columns, or a group a line."""
    for row in rows:
        require_plain(row, path)
    if rows and all(re.fullmatch(r"\S+:", row.cells[0]) for row in rows):
        return (Member(row.cells[0][:-1], None, gene) for row in rows for gene in row.filled[1:])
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
