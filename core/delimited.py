"""The table writer: TSV for programs and CSV for spreadsheets."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from symbet.core.table import Kind, Sheet

_BREAKS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")
_FORMULA_SIGNS = ("=", "+", "-", "@")


def one_line(prose: str) -> str:
    """Put spaces in place of tabs, line breaks and other control characters."""
    return prose if prose.isprintable() else _BREAKS.sub(" ", prose)


def as_text(cell: str) -> str:
    """Keep a spreadsheet from running a cell as a formula, by an apostrophe in front."""
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_SIGNS) else cell


def quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def tsv_cell(cell: str) -> str:
    """Quote only where a reader would otherwise take the cell for a quoted one."""
    return quoted(cell) if cell.startswith('"') else cell


def tsv_line(cells: Iterable[str]) -> str:
    return "\t".join(map(tsv_cell, cells)) + "\n"


def tsv(sheet: Sheet) -> Iterator[str]:
    return _lines(sheet, "\t", tsv_cell, lambda prose: tsv_cell(as_text(one_line(prose))))


def csv(sheet: Sheet) -> Iterator[str]:
    """The byte order mark is how Excel knows UTF-8."""

    def cell(text: str) -> str:
        return quoted(as_text(one_line(text)))

    yield "\N{BYTE ORDER MARK}"
    yield from _lines(sheet, ",", cell, cell)


def _lines(
    sheet: Sheet, separator: str, id_cell: Callable[[str], str], prose_cell: Callable[[str], str]
) -> Iterator[str]:
    spellings = {Kind.ID: id_cell, Kind.PROSE: prose_cell}
    spell = [spellings.get(kind, repr) for kind in sheet.columns.values()]
    yield separator.join(map(tsv_cell, sheet.columns)) + "\n"
    for page in sheet.pages:
        rows = zip(*map(_cells, page, spell), strict=True)
        yield "".join([separator.join(row) + "\n" for row in rows])


def _cells(values: Sequence[Any], spell: Callable[[Any], str]) -> Iterator[str]:
    """Values repeat down a column, so each is spelled once."""
    spelled = {value: "" if value is None else spell(value) for value in set(values)}
    return map(spelled.__getitem__, values)
