"""Finished SymBets: the table of ``export symbets``, or an edge list with genome|gene labels."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import filterfalse
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.records import Doubles, Hits, Ints, PairHits, Proteome, pair_codes
from symbet.core.wording import counted, quoted
from symbet.loader.formats.arrow import Texts, distinct, joined, texts_of
from symbet.loader.formats.cells import Cells, read_cells
from symbet.loader.formats.edge_titles import is_edge_header, without_titles
from symbet.loader.formats.gene_index import GeneIndex
from symbet.loader.formats.genome_files import tidy_name
from symbet.loader.formats.hsps import significance
from symbet.loader.formats.spill import spilling
from symbet.loader.formats.tables import heading_key, is_number
from symbet.loader.formats.text import LOG, Silent

_EDGE = np.dtype([("query", "i4"), ("target", "i4"), ("bits", "f4"), ("evalue", "f8")])
_NAMED_ENDS = ("genomea", "genea", "genomeb", "geneb")
_BITS_HEADINGS = ("bits", "bitscore", "score", "weight")
_BITS_RANGE = 1e-30, 1e30


class _Layout(NamedTuple):
    """``ends`` holds the places of genome_a, gene_a, genome_b and gene_b, or of two labels."""

    ends: Sequence[int]
    bits: int | None
    evalue: int | None
    width: int


def genomes_of_symbets(paths: Sequence[Path]) -> list[Proteome]:
    """Return the genomes and genes that SymBets name, with empty sequences and descriptions."""
    genes: dict[str, set[str]] = defaultdict(set)
    seen: set[str] = set()
    for path in paths:
        if path.is_fifo():
            raise InputError("without proteomes, SymBets are read twice. Give a file.", path)
        for cells, layout in _tables(path, Silent()):
            for genome, gene in _new_genes(cells, layout, seen):
                genes[genome].add(gene)
    return [
        Proteome(name, sorted(ids), [""] * len(ids), [""] * len(ids))
        for name, ids in sorted(genes.items())
    ]


def read_symbets(
    paths: Sequence[Path],
    proteomes: Sequence[Proteome],
    pairs: Ints,
    reporter: Reporter = LOG,
    expected: Ints | None = None,
) -> Iterator[PairHits]:
    """Yield the SymBets of each wanted genome pair once, after all rows have been checked.

    Each has its bits in both directions and a coverage of 1. Without a column for them, the bits
    are 1 and the e-value is 0. Of repeated edges the strongest stays. ``expected`` are the pairs
    that the tables are meant to hold, if not all the wanted ones.
    """
    index = GeneIndex(proteomes)
    with spilling(_EDGE, index.genome_of, pairs) as spill:
        for path in paths:
            for columns in _edges(path, index, reporter):
                spill.add(columns)
        index.report_unknown(pairs if expected is None else expected, reporter)
        for some_pairs, columns in spill.batches():
            yield PairHits(some_pairs, _hits(**columns))


def _new_genes(cells: Cells, layout: _Layout, seen: set[str]) -> Iterator[tuple[str, str]]:
    """Yield the genome and ID of each name that is not yet in ``seen``, and add it."""
    names, positions = distinct(joined(*_ends(cells, layout)))
    for name in filterfalse(seen.__contains__, names):
        genome, _, gene = name.partition("\t" if len(layout.ends) == 4 else "|")
        if not (genome and gene and (genome + gene).isprintable()):
            row = int(np.argmax(positions == names.index(name))) % len(cells)
            cause = f"{quoted(name)} is not genome|gene. Write it so, or give proteomes."
            raise cells.error(row, cause)
        seen.add(name)
        yield tidy_name(genome), gene


def _edges(path: Path, index: GeneIndex, reporter: Reporter) -> Iterator[dict[str, NDArray[Any]]]:
    inner, first_line = 0, 0
    for cells, layout in _tables(path, reporter):
        a, b, known = index.find_pairs(cells, *_ends(cells, layout))
        bits = _optional(cells, layout.bits, "bit score", 1)
        evalue = _optional(cells, layout.evalue, "e-value", 0)
        cells.require((bits > _BITS_RANGE[0]) & (bits < _BITS_RANGE[1]), "bits must be above 0.")
        cells.require(evalue >= 0, "an e-value cannot be negative.")
        within = known & (index.genome_of[a] == index.genome_of[b])
        if within.any():
            inner += int(within.sum())
            first_line = first_line or int(cells.lines[np.argmax(within)])
        kept = known & ~within
        yield {"query": a[kept], "target": b[kept], "bits": bits[kept], "evalue": evalue[kept]}
    if inner:
        reporter.warn(
            f"{path}, line {first_line}: left out {counted(inner, 'edge')} within a genome. "
            "A SymBet joins two genomes."
        )


def _tables(path: Path, reporter: Reporter) -> Iterator[tuple[Cells, _Layout]]:
    layout, header, empty = None, list[str](), True
    for cells in without_titles(read_cells(path, reporter, streamed=True), reporter):
        if layout is None and len(cells):
            layout, has_header = _layout(cells)
            header = cells.row(0) if has_header else []
        if layout and len(cells := cells.without(header)):
            cells.require(
                (cells.widths > max(layout.ends)) & (cells.widths <= layout.width),
                f"the table has {layout.width} columns, but this row does not.",
            )
            empty = False
            yield cells, layout
    if empty:
        raise InputError("the file is empty: it has no SymBets.", path)


def _layout(cells: Cells) -> tuple[_Layout, bool]:
    """Return where the columns are, and whether the first row is a header."""
    row = cells.row(0)
    headings = [heading_key(cell).replace("1", "a").replace("2", "b") for cell in row]
    place = {heading: number for number, heading in enumerate(headings)}
    if all(name in place for name in _NAMED_ENDS):
        bits = next((place[name] for name in _BITS_HEADINGS if name in place), None)
        ends = [place[name] for name in _NAMED_ENDS]
        return _Layout(ends, bits, place.get("evalue"), len(row)), True
    if len(row) in (2, 3):
        return _Layout((0, 1), 2 if row[2:] else None, None, len(row)), is_edge_header(row)
    numbers = [is_number(cell) for cell in row]
    labels_and_score = "|" in row[0] and any(numbers[2:3])
    if len(row) in (4, 5, 6) and all(numbers[4:]) and not labels_and_score:
        return _Layout(range(4), 4 if row[4:] else None, 5 if row[5:] else None, len(row)), False
    raise cells.error(
        0,
        "SymBets need the header genome_a, gene_a, genome_b, gene_b, bits, or else lines of two "
        "genome|gene labels and a score. A BLAST table goes with --hits.",
    )


def _ends(cells: Cells, layout: _Layout) -> tuple[Texts, Texts]:
    """Return each row's two genes, as labels or as a genome, a tab and an ID."""
    if len(layout.ends) == 2:
        return cells.names(0, "first label"), cells.names(1, "second label")
    tab = texts_of(["\t"])[0]
    a, b = (
        pc.binary_join_element_wise(cells.names(genome, "genome"), cells.names(gene, "gene"), tab)
        for genome, gene in (layout.ends[:2], layout.ends[2:])
    )
    return a, b


def _optional(cells: Cells, place: int | None, what: str, default: float) -> Doubles:
    return np.full(len(cells), default, np.float64) if place is None else cells.numbers(place, what)


def _hits(query: Ints, target: Ints, bits: NDArray[Any], evalue: NDArray[Any]) -> Hits:
    if not len(query):
        return Hits.empty()
    codes = pair_codes(np.minimum(query, target), np.maximum(query, target))
    order = np.argsort(codes)
    starts = np.flatnonzero(np.diff(codes[order], prepend=-1))
    codes = codes[order[starts]]
    bits, evalue = (
        np.maximum.reduceat(bits[order], starts),
        np.minimum.reduceat(evalue[order], starts),
    )
    a, b = (codes >> 32).astype(np.int32), (codes & 0xFFFFFFFF).astype(np.int32)
    soh = significance(evalue).astype(np.float32)
    return Hits(a, b, bits, bits, evalue, np.ones(len(a), np.float32), soh)
