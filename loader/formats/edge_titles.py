"""What stands above the edges of an edge list: a title, or the columns' headings."""

import re
from collections.abc import Iterator, Sequence

from symbet.core.progress import Reporter
from symbet.core.wording import quoted
from symbet.loader.formats.arrow import distinct
from symbet.loader.formats.cells import Cells
from symbet.loader.formats.tables import heading_key, is_number

_END = r"(?:node|gene|protein|vertex|label|seq|sequence|id|interactor|item|name|locus|v|n)"
_ENDS = re.compile(
    r"source(?:node)? target(?:node)?|from(?:node)? to(?:node)?|q(?:seq|acc(?:ver)?) s\w+"
    rf"|query\w* (?:target|subject|hit|ref)\w*|({_END})[1a] \1[2b]"
)
_WEIGHT_HEADINGS = ("weight", "score", "bits", "bitscore", "similarity", "value")
_MOST_TITLES = 5
_SAMPLE = 200
# Fewer edges than this may all have a digit or a bar in their labels by chance.
_TELLING_EDGES = 3


def is_edge_header(cells: Sequence[str]) -> bool:
    """Tell whether a row holds headings such as source, target and weight."""
    headings = [heading_key(cell) for cell in cells]
    if len(headings) == 3 and (is_number(cells[2]) or headings[2] in _WEIGHT_HEADINGS):
        return not is_number(cells[2])
    return len(headings) <= 3 and _ENDS.fullmatch(" ".join(headings[:2])) is not None


def without_titles(blocks: Iterator[Cells], reporter: Reporter) -> Iterator[Cells]:
    """Drop the first rows, with a warning, if they are unlike all edges and name no vertex."""
    for cells in blocks:
        if len(cells):
            titles = _titles(cells)
            for row in range(titles):
                line, text = cells.lines[row], quoted(" ".join(cells.row(row)))
                reporter.warn(f"{cells.path}, line {line}: took {text} for a title.")
            yield cells.take(slice(titles, None))
            break
    yield from blocks


def _titles(cells: Cells) -> int:
    rows = [cells.row(row) for row in range(min(len(cells), _SAMPLE))]
    for count in range(min(_MOST_TITLES, len(rows) - 1), 0, -1):
        titles, edges = rows[:count], rows[count:]
        edges = edges[1:] if is_edge_header(edges[0]) else edges
        if edges and all(_is_unlike(row, edges) and not is_edge_header(row) for row in titles):
            body = cells.take(slice(count, None))
            labels = {label for place in (0, 1) for label in distinct(body.column(place))[0]}
            if labels.isdisjoint(cell for row in titles for cell in row[:2]):
                return count
    return 0


def _is_unlike(row: list[str], edges: list[list[str]]) -> bool:
    if any("|" in cell for cell in row[:2]) or any(len(edge) not in (2, 3) for edge in edges):
        return False
    if len(row) > 3 and {"genea", "gene1"}.intersection(map(heading_key, row)):
        return False  # The header of a table of SymBets.
    if len(row) == 1 or (len(row) > 2 and not is_number(row[2])):
        return True
    labels = [label for edge in edges for label in edge[:2]]
    prose = not any(map(_has_digit, row[:2]))
    if all(len(edge) != len(row) for edge in edges) and (prose or len(row) > 3):
        return True
    return len(edges) >= _TELLING_EDGES and (
        all("|" in label for label in labels) or (prose and all(map(_has_digit, labels)))
    )


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
