"""Tables that people type or save from a spreadsheet."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.wording import quoted
from symbet.loader.formats.text import read_lines

#: How far down a header is looked for.
HEADER_ROWS = 20

_SAMPLE = 200
_DECLARED = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
_IN_QUOTES = re.compile(r'"[^"]*"')
_QUALIFIERS = re.compile(r"(?<=.)(ids?|names?|identifier|accession|number|no)$")


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith("#")

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Column(NamedTuple):
    """What a column holds, and the other headings that it may have, the likeliest first."""

    name: str
    synonyms: str


GENE = Column("gene", "protein locustag locus sequence seq member accession id")
GENOME = Column("genome", "organism strain assembly isolate sample proteome file species taxon org")


def is_number(text: str) -> bool:
    return re.fullmatch(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", text, re.ASCII) is not None


def separator_of(lines: Iterable[str]) -> str:
    """Return the tab, semicolon or comma that most lines have, or else a space."""
    sample = [_IN_QUOTES.sub("cell", line) for line in lines]
    sample = [line for line in sample if line.strip(" \t,;") and line[0] != "#"] or sample
    counts = {mark: sum(mark in line.strip() for line in sample) for mark in "\t;,"}
    common = [mark for mark, count in counts.items() if 2 * count > len(sample)]
    if common:
        # Panaroo has semicolons within the cells of many rows, but none in its header.
        headed = [mark for mark in common if mark in sample[0]]
        return "," if common[0] == ";" and headed == [","] and _is_even(sample, ",") else common[0]
    commonest = max(counts, key=counts.__getitem__)
    spaced = sum(" " in line.strip() for line in sample)
    return commonest if counts[commonest] and 2 * counts[commonest] >= spaced else " "


def _is_even(lines: list[str], mark: str) -> bool:
    return len({line.count(mark) for line in lines}) == 1


def read_rows(path: Path, reporter: Reporter) -> list[Row]:
    """Return the rows that hold anything, as trimmed cells, without empty columns on the left."""
    lines = [line for _, line in read_lines(path, reporter)]
    if lines and (declared := _DECLARED.fullmatch(lines[0])):
        separator, lines[0] = declared[1], ""
    else:
        separator = separator_of(lines[:_SAMPLE])
    rows = [row for row in _split(lines, separator, path) if any(row.cells)]
    if not rows:
        raise InputError("the file is empty. Check the step that wrote it.", path)
    # A title may stand further left than the table.
    body = [row for row in rows if len(row.filled) > 1] + rows[-1:]
    if margin := min(row.cells.index(row.filled[0]) for row in body):
        return [Row(line, cells if any(cells[:margin]) else cells[margin:]) for line, cells in rows]
    return rows


def read_columns(path: Path, columns: Sequence[Column], reporter: Reporter) -> list[Row]:
    """Return these columns of a table: by their headings, or in this order if it has none."""
    return select(read_rows(path, reporter), columns, path, reporter)


def select(rows: list[Row], columns: Sequence[Column], path: Path, reporter: Reporter) -> list[Row]:
    """Return the cells of these columns in each row of data. None may be empty."""
    names = ", ".join(column.name for column in columns[:-1]) + f" and {columns[-1].name}"
    if header := find_header(rows, columns):
        start, places = header
        heading, body = rows[start].cells, rows[start + 1 :]
    else:
        places, body = list(range(len(columns))), without_title(rows, path, reporter)
        heading = []
    width = len(heading) or len(columns)
    selected = []
    for row in body:
        if row.is_comment or row.cells == heading:
            continue
        cells = [row.cells[place] if place < len(row.cells) else "" for place in places]
        if not all(cells):
            missing = columns[cells.index("")].name
            cause = f"the row of {quoted(row.filled[0])} has no {missing}. Each row needs {names}."
            raise InputError(cause, path, row.line)
        require_plain(Row(row.line, cells), path)
        if any(row.cells[width:]):
            raise InputError(
                f"this row has more than {width} cells. Name the columns {names} in a header, "
                "and put quotes around a cell that holds the separator.",
                path,
                row.line,
            )
        selected.append(Row(row.line, cells))
    if not selected:
        raise InputError(f"the table has no rows of {names}.", path)
    return selected


def require_plain(row: Row, path: Path) -> None:
    """Refuse cells with control characters, which no name has and no table could export."""
    if _CONTROL.search("".join(row.cells)):
        cell = next(cell for cell in row.cells if _CONTROL.search(cell))
        cause = f"{quoted(cell)} holds a tab, a line break or a control character. Remove it."
        raise InputError(cause, path, row.line)


def find_header(rows: Sequence[Row], columns: Sequence[Column]) -> tuple[int, list[int]] | None:
    """Return the position of the row that names all these columns, and their places in it."""
    for index, row in enumerate(rows[:HEADER_ROWS]):
        headings = [heading_key(cell) for cell in row.cells]
        places: list[int] = []
        for column in columns:
            names = (column.name, *column.synonyms.split())
            named = (i for name in names for i, h in enumerate(headings) if h == name)
            place = next((i for i in named if i not in places), None)
            if place is None:
                break
            places.append(place)
        else:
            return index, places
    return None


def heading_key(cell: str) -> str:
    """Reduce a heading to its word: "Gene ID", "#gene_name" and "GENE" are all "gene"."""
    return _QUALIFIERS.sub("", re.sub(r"[\W_]", "", cell.lower()))


def without_title(rows: list[Row], path: Path, reporter: Reporter) -> list[Row]:
    """Drop comments, and the lines of one cell above a table that has no header."""
    rows = [row for row in rows if not row.is_comment]
    start = next((i for i, row in enumerate(rows[:HEADER_ROWS]) if len(row.filled) > 1), 0)
    for row in rows[:start]:
        reporter.warn(f"{path}, line {row.line}: took {quoted(row.filled[0])} for a title.")
    return rows[start:]


def _split(lines: list[str], separator: str, path: Path) -> Iterator[Row]:
    if not any('"' in line for line in lines):
        for number, line in enumerate(lines, 1):
            cells = line.split(None if separator == " " else separator)
            yield Row(number, [cell.strip() for cell in cells])
        return
    # A lone quote in a comment must not swallow the rows below it.
    lines = ["" if line.startswith("#") and line.count('"') % 2 else line for line in lines]
    ended = (line.rstrip(" ") + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            spanned = lines[number - 1 : reader.line_num]
            if len(spanned) > 1 and "".join(spanned).count('"') % 2:
                raise csv.Error
            yield Row(number, [cell.strip() for cell in cells])
            number = reader.line_num + 1
    except csv.Error:
        raise InputError("a quote opens in this row and never closes.", path, number) from None
