"""Tables with a row for each group and a column for each genome, as each tool writes them."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from symbet.core.errors import InputError
from symbet.loader.formats.genome_files import name_without_suffixes, tidy_name
from symbet.loader.formats.group_exports import Found
from symbet.loader.formats.tables import HEADER_ROWS, Row, heading_key, require_plain

_ROARY = [
    heading_key(heading)
    for heading in (
        *("Gene", "Non-unique Gene name", "Annotation", "No. isolates", "No. sequences"),
        *("Avg sequences per isolate", "Genome Fragment", "Order within Fragment"),
        *("Accessory Fragment", "Accessory Order with Fragment", "QC", "Min group size nuc"),
        *("Max group size nuc", "Avg group size nuc", "Inference"),
    )
]
# Panaroo names the genes that it found in the DNA itself, which no proteome has.
_REFOUND = re.compile(r"\d+_refound_\d+")
_ORTHOGROUP = re.compile(r"OG\d{6,}")


@dataclass(frozen=True)
class _Layout:
    """A tool's table.

    Attributes:
        headings: Those of the columns that hold no genes. The first ``required`` must be there.
        named: Whether the first of them names the group.
        separators: What parts the genes of one cell.
    """

    headings: Sequence[str]
    required: int
    named: bool = True
    separators: str = ","
    genome_name: Callable[[str], str] = tidy_name


_LAYOUTS = (
    # Proteinortho heads a column with the file's name.
    _Layout(("species", "genes", "algconn"), 3, False, ",", name_without_suffixes),
    # Roary parts genes by tabs, Panaroo by semicolons, and PPanGGOLiN quotes each.
    _Layout(_ROARY, 2, separators='[\t;"]'),
    _Layout(("hog", "og", "genetreeparentclade"), 3),
    _Layout(("orthogroup",), 1),
)


def matrix_members(rows: list[Row], path: Path) -> Iterator[Found] | None:
    """Return the members of such a table, or None if it is none."""
    for index, row in enumerate(rows[:HEADER_ROWS]):
        headings = [heading_key(cell) for cell in row.cells]
        if (unheaded := _unheaded_groups(row, rows[index + 1 : index + 1 + HEADER_ROWS])) >= 0:
            headings[unheaded] = "orthogroup"
        if headings[0] in ("gene", "orthogroup") and _holds_counts(rows[index:]):
            raise InputError(
                "this table counts genes, and names none. Give the one that lists them: "
                "Orthogroups.tsv, gene_presence_absence.csv, or the export in the format tsv.",
                path,
            )
        for layout in _LAYOUTS:
            places = [headings.index(name) for name in layout.headings if name in headings]
            known = set(layout.headings[: layout.required]) <= set(headings)
            if known and any(c for place, c in enumerate(row.cells) if place not in places):
                return _members(rows[index:], places, layout, path)
    return None


def _unheaded_groups(header: Row, body: list[Row]) -> int:
    """Return the column of groups that OrthoFinder before 2.3 gives no heading, or -1."""
    if any(map(_ORTHOGROUP.fullmatch, header.cells)):
        return -1
    places = (
        place
        for row in body
        for place, (heading, cell) in enumerate(zip(header.cells, row.cells, strict=False))
        if not heading and _ORTHOGROUP.fullmatch(cell)
    )
    return next(places, -1)


def _holds_counts(rows: list[Row]) -> bool:
    cells = {cell for row in rows[1:] for cell in row.cells[1:]}
    if rows[0].filled[-1] == "Total":
        return all(cell.isdecimal() for cell in cells)
    return len(rows[0].filled) > 2 and bool(cells) and cells <= {"0", "1"}


def _members(rows: list[Row], others: list[int], layout: _Layout, path: Path) -> Iterator[Found]:
    header, split = rows[0].cells, re.compile(layout.separators).split
    genomes = {i: layout.genome_name(n) for i, n in enumerate(header) if n and i not in others}
    body = (row for row in rows[1:] if not row.is_comment and row.cells != header)
    taken: set[str] = set()
    for number, row in enumerate(body, 1):
        cells = row.cells + [""] * (len(header) - len(row.cells))
        # OrthoFinder leaves a cell empty where Proteinortho writes a star.
        needed = others[:1] if layout.named else [*others, *genomes]
        if any(cells[len(header) :]) or not all(cells[place] for place in needed):
            raise InputError("this row's cells do not match the header's.", path, row.line)
        group = cells[others[0]] if layout.named else str(number)
        # Each row is a group, even where two are named after one gene.
        group = f"{group} (line {row.line})" if group in taken else group
        taken.add(group)
        members = [
            (group, genome, gene)
            for place, genome in genomes.items()
            for gene in map(str.strip, split(cells[place]))
            if gene not in ("", "*") and not _REFOUND.match(gene)
        ]
        require_plain(Row(row.line, [group, *(gene for *_, gene in members)]), path)
        yield from members
