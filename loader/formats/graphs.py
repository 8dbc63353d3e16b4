"""Graph files: mcl's edge lists, PACE instances and TransClust's cost matrices."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import chain
from pathlib import Path

import numpy as np

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.records import Doubles, Graph, Ints
from symbet.loader.formats.arrow import sorted_distinct
from symbet.loader.formats.blast import is_blast_table
from symbet.loader.formats.cells import Cells, is_number, read_cells
from symbet.loader.formats.tables import heading_key
from symbet.loader.formats.text import LOG, peek, read_lines
from symbet.loader.formats.wording import counted, quoted

#: Vertices that a PACE file may declare. They take memory whether or not any edge names them.
MAX_VERTICES = 5_000_000

_PACE_HEADER = re.compile(r"p\s+[a-z]+\s+(\d{1,18})\s+(\d{1,18})")
_EDGE_HEADINGS = re.compile(
    r"source target|from to|query (target|subject)|(node|gene|protein|vertex|label)[1a] \2[2b]"
)
_WEIGHT_HEADINGS = ("weight", "score", "bits", "bitscore", "similarity", "value")


class GraphFormat(StrEnum):
    ABC = "abc"
    PACE = "pace"
    COST_MATRIX = "cm"
    BLAST = "blast"
    FASTA = "fasta"


@dataclass(frozen=True)
class LabelledGraph:
    """A graph whose vertices are numbered in the order of their labels, not of the file's lines.

    Attributes:
        genome_of: A number for each vertex's genome, which is its label up to the first ``|``.
            A label without one is a genome of its own.
    """

    labels: Sequence[str]
    graph: Graph
    genome_of: Ints


def genomes_of_labels(labels: Sequence[str]) -> Ints:
    """Number the genomes of labels in the order in which they first occur."""
    numbers: dict[str, int] = {}
    prefixes = (label[: label.find("|") + 1] or label for label in labels)
    return np.array([numbers.setdefault(prefix, len(numbers)) for prefix in prefixes], np.int32)


def graph_format(path: Path, reporter: Reporter = LOG) -> GraphFormat:
    """Tell a file's format from its first lines. A pipe can still be read afterwards."""
    lines = [line.strip() for line in peek(path, reporter) if line.strip()]
    if is_blast_table(lines):
        return GraphFormat.BLAST
    lines = [line for line in lines if not line.startswith(("#", ";"))] or [""]
    if lines[0].startswith(">"):
        return GraphFormat.FASTA
    if _PACE_HEADER.fullmatch(next((line for line in lines if not _is_remark(line)), "")):
        return GraphFormat.PACE
    if re.fullmatch(r"\d+", lines[0]):
        return GraphFormat.COST_MATRIX
    cells = re.split(r"[\s,;]+", lines[min(1, len(lines) - 1)].replace('"', ""))
    return GraphFormat.BLAST if sum(map(is_number, cells[2:])) > 3 else GraphFormat.ABC


def read_edge_list(path: Path, reporter: Reporter = LOG) -> LabelledGraph:
    """Read lines of two labels and an optional weight. Of repeated edges the heaviest stays.

    A missing weight is 1, and if all are missing the graph has no weights. A loop adds a vertex.
    """
    ends, weights, bare = [], [], 0
    for cells in _without_header(read_cells(path, reporter)):
        cells.require(
            (cells.widths == 2) | (cells.widths == 3),
            "an edge is two labels and an optional weight. Use tabs if labels hold spaces.",
        )
        ends += [cells.names(0, "first label"), cells.names(1, "second label")]
        weighted = cells.widths == 3
        weights.append(np.ones(len(cells)))
        weights[-1][weighted] = cells.take(weighted).numbers(2, "weight")
        bare += int((~weighted).sum())
    if not ends:
        raise InputError("the file is empty: it has no edges.", path)
    labels, vertices = sorted_distinct(ends)
    a, b = np.concatenate(vertices[::2]), np.concatenate(vertices[1::2])
    if 0 < bare < len(a):
        reporter.warn(f"{path}: gave a weight of 1 to {counted(bare, 'edge')} without one.")
    graph = Graph.from_edges(len(labels), a, b, np.concatenate(weights) if bare < len(a) else None)
    return LabelledGraph(labels, graph, genomes_of_labels(labels))


def read_pace(path: Path, reporter: Reporter = LOG) -> LabelledGraph:
    """Read a PACE 2021 instance: ``p cep n m``, then m edges. The labels are 1 to n, in order."""
    lines = ((n, line.strip()) for n, line in read_lines(path, reporter) if not _is_remark(line))
    start, text = next(lines, (1, ""))
    if not (header := _PACE_HEADER.fullmatch(text)):
        raise InputError('a PACE file starts with "p cep VERTICES EDGES".', path, start)
    count, promised = int(header[1]), int(header[2])
    if count > MAX_VERTICES:
        raise InputError(f"the limit is {MAX_VERTICES:,} vertices.", path, start)
    ends = np.fromiter(
        chain.from_iterable(_pace_edge(*line, count, path) for line in lines), np.int32
    )
    if len(ends) != 2 * promised:
        cause = f"this line promises {promised:,} edges, but the file has {len(ends) // 2:,}."
        raise InputError(f"{cause} Is it truncated?", path, start)
    labels = [str(vertex + 1) for vertex in range(count)]
    graph = Graph.from_edges(count, ends[::2], ends[1::2])
    return LabelledGraph(labels, graph, np.arange(count, dtype=np.int32))


def read_cost_matrix(path: Path, reporter: Reporter = LOG) -> LabelledGraph:
    """Read n, then n names, then the upper triangle of s - t, as a complete weighted graph."""
    count, line_of, values = None, dict[str, int](), list[Doubles]()
    rows = 0
    for cells in read_cells(path, reporter, separator="\t"):
        if count is None and len(cells):
            count, cells = _matrix_size(cells), cells.take(slice(1, None))
        wanted = (count or 0) - len(line_of)
        _add_names(cells.take(slice(wanted)), line_of)
        cells = cells.take(slice(wanted, None))
        values.append(cells.all_numbers("cost"))
        cells.require(
            cells.widths == len(line_of) - 1 - rows - np.arange(len(cells)),
            f"this row does not fit the upper triangle of {len(line_of):,} names, in which each "
            "row has one cost fewer than the last.",
        )
        rows += len(cells)
    if count is None or len(line_of) < count or rows < count - 1:
        raise InputError("the cost matrix ends early. Is the file truncated?", path)
    labels = sorted(line_of)
    vertex = np.argsort([line_of[label] for label in labels])
    a, b = np.triu_indices(count, 1)
    graph = Graph.from_edges(count, vertex[a], vertex[b], np.concatenate(values))
    return LabelledGraph(labels, graph, genomes_of_labels(labels))


def is_edge_header(cells: Sequence[str]) -> bool:
    """Tell whether a row holds headings such as source, target and weight."""
    headings = [heading_key(cell) for cell in cells]
    if len(headings) == 3:
        return headings[2] in _WEIGHT_HEADINGS
    return _EDGE_HEADINGS.fullmatch(" ".join(headings)) is not None


def _without_header(blocks: Iterator[Cells]) -> Iterator[Cells]:
    first = True
    for cells in blocks:
        if first and len(cells):
            first, cells = False, cells.take(slice(is_edge_header(cells.row(0)), None))
        if len(cells):
            yield cells


def _is_remark(line: str) -> bool:
    return line.split(None, 1)[:1] in ([], ["c"]) or line.startswith("#")


def _pace_edge(line: int, text: str, count: int, path: Path) -> tuple[int, int]:
    words = text.split()
    if len(words) == 2 and all(word.isdecimal() and len(word) < 10 for word in words):
        a, b = map(int, words)
        if 0 < a <= count and 0 < b <= count:
            return a - 1, b - 1
    raise InputError(f"an edge is two numbers from 1 to {count}, not {quoted(text)}.", path, line)


def _matrix_size(cells: Cells) -> int:
    text = " ".join(cells.row(0))
    if not re.fullmatch(r"[1-9]\d{0,8}", text):
        raise cells.error(0, f"a cost matrix starts with its number of names, not {quoted(text)}.")
    return int(text)


def _add_names(cells: Cells, line_of: dict[str, int]) -> None:
    for row, line in enumerate(cells.lines.tolist()):
        name = " ".join(cells.row(row))
        if line_of.setdefault(name, line) != line:
            raise cells.error(row, f"{quoted(name)} was already named on line {line_of[name]}.")
