"""Large tables that programs write, a block at a time and a column at a time."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.records import Doubles, Flags, Ints, Longs
from symbet.core.wording import quoted
from symbet.loader.formats.arrow import Texts, distinct, lengths_of, slices, take, to_numpy
from symbet.loader.formats.tables import is_number, separator_of
from symbet.loader.formats.text import Block, read_blocks

_TAB, _NEWLINE, _SPACE, _HASH = b"\t\n #"
_SAMPLE = 200


@dataclass(frozen=True)
class Cells:
    """Rows of a table, without blank lines and comments.

    Attributes:
        texts: Every cell of the block, each with the tab or line feed after it, then an empty one.
        first: The position in ``texts`` of each row's first cell.
        widths: The number of cells in each row.
        lines: Each row's line in the file.
        data: The block's text, with tabs between cells.
        start: The line on which ``data`` starts.
    """

    path: Path
    texts: Texts
    first: Longs
    widths: Longs
    lines: Longs
    data: bytes
    start: int

    def __len__(self) -> int:
        return len(self.first)

    def take(self, rows: slice | NDArray[Any]) -> Self:
        return replace(
            self, first=self.first[rows], widths=self.widths[rows], lines=self.lines[rows]
        )

    def row(self, row: int) -> list[str]:
        cells = self.texts.slice(int(self.first[row]), int(self.widths[row])).to_pylist()
        return [cell.strip() for cell in cells]

    def without(self, header: list[str]) -> Self:
        """Drop the rows that equal a header: files that were joined with cat repeat it."""
        if not (header and len(self)) or header[0].encode() not in self.data:
            return self
        names, positions = distinct(self.column(0))
        alike = np.flatnonzero(np.array([name == header[0] for name in names])[positions])
        copies = [row for row in alike.tolist() if self.row(row) == header]
        return self.take(np.delete(np.arange(len(self)), copies))

    def column(self, place: int) -> Texts:
        """Return a column's trimmed cells, which are empty in rows that end before it."""
        cells = np.where(place < self.widths, self.first + place, len(self.texts) - 1)
        return pc.ascii_trim_whitespace(take(self.texts, cells))

    def names(self, place: int, what: str) -> Texts:
        """Return a column in which no cell may be empty."""
        texts = self.column(place)
        self.require(lengths_of(texts) > 0, f"the {what} (column {place + 1}) is missing.")
        return texts

    def numbers(self, place: int, what: str) -> Doubles:
        """Return a column of finite numbers."""
        return self._parsed(self.names(place, what), np.arange(len(self)), what)

    def whole_numbers(self, place: int, what: str) -> Ints:
        """Return a column of whole numbers from 1 up."""
        values = self.numbers(place, what)
        fits = (values >= 1) & (values < 2**31) & (values == np.floor(values))
        self.require(fits, f"the {what} (column {place + 1}) must be a whole number from 1 up.")
        return values.astype(np.int32)

    def all_numbers(self, what: str) -> Doubles:
        """Return every cell as a finite number, row after row."""
        rows = np.repeat(np.arange(len(self)), self.widths)
        cells = np.arange(len(rows)) + (self.first - np.cumsum(self.widths) + self.widths)[rows]
        return self._parsed(pc.ascii_trim_whitespace(take(self.texts, cells)), rows, what)

    def require(self, holds: Flags, cause: str) -> None:
        """Refuse the first row for which something does not hold."""
        if not holds.all():
            raise self.error(int(np.argmin(holds)), cause)

    def error(self, row: int, cause: str) -> InputError:
        return InputError(cause, self.path, int(self.lines[row]))

    def _parsed(self, texts: Texts, rows: Longs, what: str) -> Doubles:
        try:
            values = to_numpy(texts.cast(pa.float64()))
        except pa.ArrowInvalid:
            values = np.array([float(t) if is_number(t) else np.nan for t in texts.to_pylist()])
        if not (finite := np.isfinite(values)).all():
            wrong = int(np.argmin(finite))
            text = texts[wrong].as_py()
            advice = " Write it with a decimal point and no commas." if "," in text else ""
            raise self.error(rows[wrong], f"the {what} {quoted(text)} is not a number.{advice}")
        return values


def read_cells(
    path: Path, reporter: Reporter, streamed: bool = False, separator: str = ""
) -> Iterator[Cells]:
    """Yield a table in blocks, which may have no rows.

    Cells are parted by tabs, semicolons, commas or spaces. As in mcl, a line without a tab in a
    table of tabs is parted at spaces.
    """
    detect, warned = not separator, False
    for block in read_blocks(path, reporter, streamed):
        if not separator and re.search(rb"^[^#\s]|^[ \t]+\S", block.data, re.MULTILINE):
            lines = block.data.decode().split("\n")
            separator = separator_of([line for line in lines if line[:1] not in "#"][:_SAMPLE])
        if (cells := _plain_cells(block, separator or "\t", path)) is None:
            lines = [line.strip() for line in block.data.decode().split("\n")]
            if detect and separator == "\t" and not warned:
                warned = _warn_of_spaces(lines, block.line, path, reporter)
            text = "\n".join([_tabbed(line, separator or "\t") for line in lines])
            cells, _ = _split(Block(text.encode(), block.line), path)
        yield cells


def _plain_cells(block: Block, separator: str, path: Path) -> Cells | None:
    """Split a block at once, if single tabs or spaces part its cells and it has no quotes."""
    data = block.data
    if b'"' in data or separator not in "\t " or (separator == " " and b"\t" in data):
        return None
    tabbed = data if separator == "\t" else data.replace(b" ", b"\t")
    cells, tidy = _split(Block(tabbed, block.line), path)
    return cells if tidy and (separator == "\t" or b"\t\t" not in tabbed) else None


def _warn_of_spaces(lines: list[str], start: int, path: Path, reporter: Reporter) -> bool:
    for number, line in enumerate(lines, start):
        if " " in line and "\t" not in line and not line.startswith("#"):
            reporter.warn(
                f"{path}, line {number}: {quoted(line)} has no tabs, unlike other lines, and was "
                "split at its spaces. If it is a title, start it with #."
            )
            return True
    return False


def _split(block: Block, path: Path) -> tuple[Cells, bool]:
    """Split at tabs, and tell whether every row has several cells and no blank ones at its ends."""
    codes = np.frombuffer(block.data, np.uint8)
    ends = np.flatnonzero(codes - np.uint8(_TAB) <= _NEWLINE - _TAB)
    offsets = np.concatenate([[0], ends + 1, [len(codes)]])
    last = np.flatnonzero(codes[ends] == _NEWLINE)
    first = np.concatenate([[0], last[:-1] + 1])
    initials = codes[offsets[first]]
    rows = np.flatnonzero((initials != _NEWLINE) & (initials != _HASH))
    first, last = first[rows], last[rows]
    edges = np.concatenate([initials[rows], codes[ends[last] - 1]])
    tidy = bool((edges > _SPACE).all() and (last > first).all())
    texts = slices(block.data, offsets)
    return Cells(path, texts, first, last - first + 1, rows + block.line, *block), tidy


def _tabbed(line: str, separator: str) -> str:
    if line.startswith("#"):
        return line
    if separator in "\t ":
        separator = "\t" if "\t" in line else " "
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(None if separator == " " else separator)
    return "\t".join(cells).strip()
