"""The rows of BLAST's tabular formats 6 and 7, as BLAST+, DIAMOND and MMseqs2 write them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.records import Doubles, Floats, Ints
from symbet.core.wording import listed
from symbet.loader.formats.arrow import Texts
from symbet.loader.formats.cells import Cells, read_cells

# Each column's names in a "# Fields" line or a header row, the best first, as `_key` leaves them.
_NAMES = {
    "qseqid": "qseqid queryid query queryseqid qaccver queryaccver qacc queryacc",
    "sseqid": "sseqid subjectid target subject targetid subjectseqid saccver "
    "subjectaccver sacc subjectacc sallseqid subjectids",
    "evalue": "evalue expectedvalue expectvalue",
    "bitscore": "bitscore bits",
    "qstart": "qstart querystart startofalignmentinquery",
    "qend": "qend queryend endofalignmentinquery",
    "sstart": "sstart tstart subjectstart targetstart startofalignmentinsubject",
    "send": "send tend subjectend targetend endofalignmentinsubject",
    "qlen": "qlen querylength querysequencelength",
    "slen": "slen tlen subjectlength targetlength subjectsequencelength",
}
_STANDARD = "qseqid sseqid pident length mismatch gapopen qstart qend sstart send evalue bitscore"
_REQUIRED = ("qseqid", "sseqid", "evalue", "bitscore")
_POSITIONS = ("qstart", "qend", "sstart", "send")
_FIELDS = re.compile(rb"# ?Fields:(.*)")
_MAX_BITS = 1e30


@dataclass(frozen=True)
class Alignments:
    """Checked rows of a table.

    Attributes:
        positions: The rows qstart, qend, sstart and send, or None if the table lacks any.
        lengths: The rows qlen and slen, or None.
    """

    cells: Cells
    query: Texts
    target: Texts
    bits: Floats
    evalue: Doubles
    positions: Ints | None
    lengths: Ints | None


@dataclass(frozen=True)
class _Layout:
    places: dict[str, int]
    width: int
    declared: bool


def read_alignments(path: Path, reporter: Reporter, streamed: bool) -> Iterator[Alignments]:
    """Yield a table a block at a time. Each ``# Fields`` line holds until the next."""
    layout, header, warned = None, list[str](), False
    for block in read_cells(path, reporter, streamed):
        for declared, cells in _sections(block):
            layout = declared or layout
            if len(cells) and _is_header(first := cells.row(0)):
                layout, header = _declared(first, path, int(cells.lines[0])), first
            if not len(cells := cells.without(header)):
                continue
            layout = layout or _standard(cells)
            alignments = _alignments(cells, layout)
            if alignments.positions is None and not warned:
                warned = True
                reporter.warn(
                    f"{path} lacks the columns {', '.join(_POSITIONS)}, so each hit is taken to "
                    "cover both of its proteins."
                )
            yield alignments


def is_blast_table(lines: Sequence[str]) -> bool:
    """Tell whether a file's first lines hold the comments of format 7 or a header row."""
    marked = any(re.match(r"# ?(Fields:|T?BLAST[NPX] |DIAMOND )", line) for line in lines)
    headings = re.split(r"[\t,;]", lines[0])
    return marked or (len(headings) > 3 and _is_header(headings))


def _sections(cells: Cells) -> Iterator[tuple[_Layout | None, Cells]]:
    """Split a block wherever a ``# Fields`` line differs from the one before."""
    layout, fields, done = None, b"", 0
    line, position = cells.start, 0
    for match in _FIELDS.finditer(cells.data):
        if match[1] != fields:
            line += cells.data.count(b"\n", position, match.start())
            fields, position = match[1], match.start()
            row = int(np.searchsorted(cells.lines, line))
            yield layout, cells.take(slice(done, row))
            names = re.split(r"[,\t]", fields.decode().strip(' \t,;"'))
            layout = _declared(names if len(names) > 1 else names[0].split(), cells.path, line)
            done = row
    yield layout, cells.take(slice(done, None))


def _key(name: str) -> str:
    return re.sub(r"[^a-z]", "", name.lower())


def _places(names: Sequence[str]) -> dict[str, int]:
    keys = [_key(name) for name in names]
    return {
        column: keys.index(key)
        for column, spellings in _NAMES.items()
        for key in reversed(spellings.split())
        if key in keys
    }


def _is_header(cells: Sequence[str]) -> bool:
    return len(_places(cells)) > 2


def _declared(names: Sequence[str], path: Path, line: int) -> _Layout:
    places = _places(names)
    if missing := [column for column in _REQUIRED if column not in places]:
        cause = f"the table has no column for {listed(missing)}."
        raise InputError(f"{cause} Write it again in the default format 6 or 7.", path, line)
    return _Layout(places, len(names), declared=True)


def _standard(cells: Cells) -> _Layout:
    names = _STANDARD.split()
    width = int(cells.widths[0])
    if width < len(names):
        raise cells.error(
            0,
            f"a BLAST table has the {len(names)} columns {_STANDARD}, but this row has {width}. "
            'Name others in a first line such as "# Fields: qseqid, sseqid, evalue, bitscore".',
        )
    return _Layout(_places(names), width, declared=False)


def _alignments(cells: Cells, layout: _Layout) -> Alignments:
    places = layout.places
    cells.require(
        (cells.widths > max(places.values())) & (cells.widths <= layout.width),
        f"the table has {layout.width} columns, but this row does not. Is the file truncated?",
    )
    if not layout.declared:
        cells.require(
            cells.numbers(2, "identity") <= 100,
            f'the columns are not {_STANDARD}. Name them in a first line "# Fields: ...".',
        )
    evalue = cells.numbers(places["evalue"], "e-value")
    bits = cells.numbers(places["bitscore"], "bit score")
    cells.require(evalue >= 0, "an e-value cannot be negative.")
    cells.require(np.abs(bits) < _MAX_BITS, "the bit score is out of range.")
    return Alignments(
        cells,
        cells.names(places["qseqid"], "query"),
        cells.names(places["sseqid"], "subject"),
        bits.astype(np.float32),
        evalue,
        _whole_columns(cells, places, _POSITIONS),
        _whole_columns(cells, places, ("qlen", "slen")),
    )


def _whole_columns(cells: Cells, places: dict[str, int], names: Sequence[str]) -> Ints | None:
    if not all(name in places for name in names):
        return None
    return np.stack([cells.whole_numbers(places[name], name) for name in names])
