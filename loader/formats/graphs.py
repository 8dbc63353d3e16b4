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
from symbet.core.wording import counted, quoted
from symbet.loader.formats.arrow import distinct, sorted_distinct
from symbet.loader.formats.blast import is_blast_table
from symbet.loader.formats.cells import Cells, read_cells
from symbet.loader.formats.edge_titles import is_edge_header, without_titles
from symbet.loader.formats.tables import is_number
from symbet.loader.formats.text import LOG, peek

#: Vertices that a PACE file may declare. They take memory whether or not any edge names them.
MAX_VERTICES = 5_000_000

_PACE_HEADER = re.compile(r"p\s+[a-z]+\s+(\d{1,18})\s+(\d{1,18})")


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
    if _PACE_HEADER.fullmatch(next((line for line in lines if line.split()[:1] != ["c"]), "")):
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
    for cells in _without_header(without_titles(read_cells(path, reporter), reporter)):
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
    blocks = (_without_remarks(cells) for cells in read_cells(path, reporter, separator=" "))
    top = next((cells for cells in blocks if len(cells)), None)
    if top is None or not (header := _PACE_HEADER.fullmatch(" ".join(top.row(0)))):
        line = None if top is None else int(top.lines[0])
        raise InputError('a PACE file starts with "p cep VERTICES EDGES".', path, line)
    count, promised = int(header[1]), int(header[2])
    if count > MAX_VERTICES:
        raise top.error(0, f"the limit is {MAX_VERTICES:,} vertices.")
    edges = [_pace_edges(cells, count) for cells in chain([top.take(slice(1, None))], blocks)]
    a, b = np.concatenate(edges, axis=1)
    if len(a) != promised:
        cause = f"this line promises {promised:,} edges, but the file has {len(a):,}."
        raise top.error(0, f"{cause} Is it truncated?")
    labels = [str(vertex + 1) for vertex in range(count)]
    graph = Graph.from_edges(count, a, b)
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


def _without_header(blocks: Iterator[Cells]) -> Iterator[Cells]:
    header = None
    for cells in blocks:
        if header is None and len(cells):
            header = cells.row(0) if is_edge_header(cells.row(0)) else []
        if len(cells := cells.without(header or [])):
            yield cells


def _without_remarks(cells: Cells) -> Cells:
    words, positions = distinct(cells.column(0))
    return cells.take(positions != words.index("c")) if "c" in words else cells


def _pace_edges(cells: Cells, count: int) -> Ints:
    cells.require(cells.widths == 2, "an edge is two vertex numbers.")
    ends = np.stack([cells.whole_numbers(place, "vertex") for place in (0, 1)])
    cells.require(ends.max(axis=0) <= count, f"the vertices are numbered from 1 to {count}.")
    return ends - 1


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
