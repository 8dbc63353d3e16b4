"""A table of genomes' traits, and a plain list of names."""

from collections.abc import Collection
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.wording import quoted
from symbet.loader.formats.assignments import genome_named, warn_of_unknown_genomes
from symbet.loader.formats.tables import GENOME, Row, find_header, read_rows, require_plain
from symbet.loader.formats.text import LOG, read_lines

#: What R and Scoary write for a value that is not known.
_UNKNOWN = ("", "NA", "N/A", "-", ".")


def read_traits(
    path: Path, genomes: Collection[str], reserved: Collection[str], reporter: Reporter = LOG
) -> dict[str, dict[str, str]]:
    """Return each trait's value by genome, also for genomes that are not among ``genomes``.

    The first row names the traits, none of them by one of the ``reserved`` names.
    """
    header, *rows = _without_comments(read_rows(path, reporter))
    known = set(genomes)
    if len(header.cells) == max((len(row.cells) for row in rows), default=0) - 1:
        header = _with_unnamed_first_column(header, rows, known)
    place = _genome_column(header, rows, known)
    traits = _trait_columns(header, place, reserved, path)
    if genome_named(header.cells[place], known) in known:
        raise InputError("the first row must name the columns: genome, then each trait.", path)
    if not rows:
        raise InputError("the table has a header, but no genome's row.", path)
    found: dict[str, Row] = {}
    for row in rows:
        require_plain(row, path)
        cells = row.cells + [""] * (len(header.cells) - len(row.cells))
        if any(cells[len(header.cells) :]) or not cells[place]:
            cause = "this row needs a genome's name, and no more cells than the header has."
            raise InputError(cause, path, row.line)
        cells[place] = genome_named(cells[place], known)
        if (earlier := found.setdefault(cells[place], Row(row.line, cells))).cells != cells:
            cause = f"{quoted(cells[place])} has other values on line {earlier.line}. Keep one row."
            raise InputError(cause, path, row.line)
    warn_of_unknown_genomes(list(found), known, "traits", path, reporter)
    return {
        trait: {
            g: row.cells[at] for g, row in sorted(found.items()) if row.cells[at] not in _UNKNOWN
        }
        for trait, at in traits.items()
    }


def read_names(path: Path, reporter: Reporter = LOG) -> list[str]:
    """Return the names of a file that has one on each line, and perhaps comments."""
    lines = (line.strip() for _, line in read_lines(path, reporter))
    if not (names := [line for line in lines if line and not line.startswith("#")]):
        raise InputError("the file names nothing. Put one name on each line.", path)
    return names


def _without_comments(rows: list[Row]) -> list[Row]:
    """A header may begin with #, as in ``#genome``."""
    start, _ = find_header(rows, (GENOME,)) or (0, None)
    if not rows[start].is_comment or len(rows[start].cells) == 1:
        return [row for row in rows if not row.is_comment] or rows
    return [rows[start], *(row for row in rows[start:] if not row.is_comment)]


def _with_unnamed_first_column(header: Row, rows: list[Row], known: set[str]) -> Row:
    """R's write.table gives the column of row names no heading."""
    longer = all(len(row.cells) > len(header.cells) for row in rows)
    named = any(genome_named(row.cells[0], known) in known for row in rows)
    return Row(header.line, ["", *header.cells]) if longer and named else header


def _genome_column(header: Row, rows: list[Row], known: set[str]) -> int:
    """Return the column that names the most genomes, or else the first."""

    def count(place: int) -> int:
        cells = {row.cells[place] for row in rows if place < len(row.cells)}
        return sum(genome_named(cell, known) in known for cell in cells)

    return max(range(len(header.cells)), key=count)


def _trait_columns(
    header: Row, place: int, reserved: Collection[str], path: Path
) -> dict[str, int]:
    require_plain(header, path)
    traits: dict[str, int] = {}
    for column, name in enumerate(header.cells):
        if column == place or not name:
            continue
        if name in traits or name in reserved or "=" in name:
            why = "is used twice" if name in traits else "cannot be a trait's name"
            cause = f"the heading {quoted(name)} {why}. Rename the column."
            raise InputError(cause, path, header.line)
        traits[name] = column
    if not traits:
        raise InputError("the table needs a column of genomes, and one for each trait.", path)
    return traits
