"""Printing a table: aligned for people, or as TSV or JSON for programs."""

import json
import math
import re
import shutil
import sys
import textwrap
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from symbet.cli.terminal import output_stream, printable
from symbet.core.delimited import as_text, tsv
from symbet.core.table import Kind, Sheet, Table

_ESCAPES = str.maketrans({"\t": "\\t", "\n": "\\n", "\r": "\\r", "\u2028": " ", "\u2029": " "})
_GAP = "  "
_NARROWEST = 24
_LONGEST_RULE = 40
_PROSE_COLUMN = re.compile(r"(^|[._])(description|name)s?($|_)")


class TableFormat(StrEnum):
    TABLE = "table"
    TSV = "tsv"
    JSON = "json"


Format = Annotated[
    TableFormat, typer.Option("--format", help="Aligned columns, tab-separated values, or JSON.")
]


def print_table(table: Table, format: str = TableFormat.TABLE, output: Path | None = None) -> None:
    """Write a table to ``output`` or standard output. Only on a terminal are long cells wrapped."""
    with output_stream(output) as stream:
        if format == TableFormat.TSV:
            stream.writelines(tsv(_spelled(table)) if table.columns else ())
            return
        is_json = format == TableFormat.JSON
        lines = _json_lines(table) if is_json else aligned_lines(table, terminal_width(output))
        stream.writelines(f"{line}\n" for line in lines)


def terminal_width(output: Path | None) -> int | None:
    """Return the width to wrap at, or None if the text goes to a file or a pipe."""
    return shutil.get_terminal_size().columns if output is None and sys.stdout.isatty() else None


def one_line(text: str) -> str:
    """Spell out tabs and line breaks, and disarm other control characters."""
    return text if text.isprintable() else printable(text.translate(_ESCAPES))


def aligned_lines(table: Table, width: int | None = None) -> Iterator[str]:
    """Yield the table in columns, with numbers to the right, wrapping cells to fit ``width``."""
    if not table.columns:
        return
    header = [one_line(name) for name in table.columns]
    rows = [[_for_people(value) for value in row] for row in table.rows]
    columns = list(zip(header, *rows, strict=True))
    widths = [max(map(len, c)) for c in columns] if width is None else _fitted(columns, width)
    numeric = [all(_is_number(row[i]) for row in table.rows) for i in range(len(header))]
    rules = ["-" * n for n in (*widths[:-1], min(widths[-1], _LONGEST_RULE))]
    for cells in (header, rules, *rows):
        yield from _row_lines(cells, widths, numeric)


def _row_lines(cells: list[str], widths: list[int], numeric: list[bool]) -> Iterator[str]:
    parts = [
        [cell] if len(cell) <= n else textwrap.wrap(cell, n, break_on_hyphens=False)
        for cell, n in zip(cells, widths, strict=True)
    ]
    for line in range(max(1, *map(len, parts))):
        texts = (part[line] if line < len(part) else "" for part in parts)
        padded = zip(texts, widths, numeric, strict=True)
        yield _GAP.join(t.rjust(n) if right else t.ljust(n) for t, n, right in padded).rstrip()


def _fitted(columns: list[tuple[str, ...]], width: int) -> list[int]:
    """Narrow the widest columns until all fit, but not so far that a gene's name breaks."""
    full = [max(map(len, column)) for column in columns]
    least = [max(map(len, " ".join(column).split()), default=0) for column in columns]
    room = width - len(_GAP) * (len(columns) - 1)
    for limit in range(max(room, _NARROWEST), _NARROWEST - 1, -1):
        widths = [min(n, max(limit, min(word, room))) for n, word in zip(full, least, strict=True)]
        if sum(widths) <= room:
            break
    return [max(n, 1) for n in widths]


def _is_number(value: Any) -> bool:
    return value is None or (isinstance(value, int | float) and not isinstance(value, bool))


def _for_people(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else _text(value, ", ")


def _text(value: Any, separator: str) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return one_line(value)
    if isinstance(value, float):
        return repr(value)
    if isinstance(value, list | tuple) and all(_is_word(item) for item in value):
        return separator.join(_text(item, separator) for item in value)
    return one_line(_json(value))


def _is_word(value: Any) -> bool:
    """Whether an item can stand in a list that only commas divide."""
    return isinstance(value, int | float) or (isinstance(value, str) and "," not in value)


def _spelled(table: Table) -> Sheet:
    """Turn every value into text. A column of a user's query holds prose if its name says so."""
    prose = [bool(_PROSE_COLUMN.search(name)) for name in table.columns]

    def cell(value: Any, is_prose: bool) -> str:
        text = _text(value, ",")
        return as_text(text) if is_prose and not _is_number(value) else text

    columns = dict.fromkeys(map(one_line, table.columns), Kind.ID)
    return Sheet.from_rows(columns, (list(map(cell, row, prose)) for row in table.rows))


def _json_lines(table: Table) -> Iterator[str]:
    yield "["
    for number, record in enumerate(table.records(), 1):
        yield f"  {_json(record)}{',' if number < len(table.rows) else ''}"
    yield "]"


def _json(value: Any) -> str:
    text = json.dumps(_finite(value), ensure_ascii=False, default=str)
    return text if text.isprintable() else json.dumps(_finite(value), default=str)


def _finite(value: Any) -> Any:
    """Replace NaN and infinities, for which JSON has no spelling, with null."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
