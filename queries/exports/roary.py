"""Roary's ``gene_presence_absence.csv`` and ``gene_presence_absence.Rtab``."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from symbet.core.delimited import as_text, one_line, quoted, tsv_line
from symbet.queries.exports.grouping import Grouping

_ABOUT_GROUP = ("Gene", "Non-unique Gene name", "Annotation")
_COUNTS = ("No. isolates", "No. sequences", "Avg sequences per isolate")
#: These need the order of genes on their contigs, which only the pangenome heeds.
_SYNTENY = (
    "Genome Fragment",
    "Order within Fragment",
    "Accessory Fragment",
    "Accessory Order with Fragment",
)
_SIZES = ("Min group size nuc", "Max group size nuc", "Avg group size nuc")


class Details(NamedTuple):
    """What the spreadsheet says of a group beyond its members.

    Attributes:
        lengths: Of its proteins. Imported genes may have none, which is 0.
        places: A cell for each of the columns on gene order.
    """

    lengths: Sequence[int]
    symbol: str = ""
    places: Sequence[str] = ("",) * len(_SYNTENY)
    remark: str = ""


def spreadsheet(grouping: Grouping, details: Iterable[Details] | None = None) -> Iterator[str]:
    details = details or (Details([gene.length for gene in group.genes]) for group in grouping)
    yield _line([*_ABOUT_GROUP, *_COUNTS, *_SYNTENY, "QC", *_SIZES, *grouping.genomes])
    for (group, columns), name, own in zip(
        grouping.by_genome(), grouping.names, details, strict=True
    ):
        about = group, one_line(own.symbol), one_line(name)
        counts = _counts(sum(map(bool, columns)), len(own.lengths))
        sizes = _sizes(own.lengths)
        yield _line([*about, *counts, *own.places, own.remark, *sizes, *map("\t".join, columns)])


def rtab(grouping: Grouping) -> Iterator[str]:
    return presence_table(grouping.genomes, grouping.by_genome())


def presence_table(
    genomes: Sequence[str], rows: Iterable[tuple[str, Iterable[object]]]
) -> Iterator[str]:
    """Yield an Rtab, from each group's ID and a cell for each genome that is true if it has it."""
    yield tsv_line(["Gene", *genomes])
    for group, cells in rows:
        yield tsv_line([group, *("1" if cell else "0" for cell in cells)])


def _line(cells: Iterable[str]) -> str:
    return ",".join(quoted(as_text(cell)) for cell in cells) + "\r\n"


def _counts(genomes: int, genes: int) -> list[str]:
    """Roary rounds the average up, to hundredths."""
    hundredths = -(-100 * genes // genomes)
    return [str(genomes), str(genes), f"{hundredths / 100:.10g}"]


def _sizes(lengths: Sequence[int]) -> list[str]:
    """Count a codon for each residue and one for the stop."""
    sizes = [3 * (length + 1) for length in lengths if length]
    if not sizes:
        return [""] * len(_SIZES)
    return [str(min(sizes)), str(max(sizes)), str(sum(sizes) // len(sizes))]
