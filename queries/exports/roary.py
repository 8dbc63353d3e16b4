"""Roary's ``gene_presence_absence.csv`` and ``gene_presence_absence.Rtab``."""

from collections.abc import Iterable, Iterator

from symbet.core.delimited import as_text, one_line, quoted, tsv_line
from symbet.queries.exports.grouping import Group, Grouping

_ABOUT_GROUP = ("Gene", "Non-unique Gene name", "Annotation")
_COUNTS = ("No. isolates", "No. sequences", "Avg sequences per isolate")
#: These need the order of genes on their contigs, which proteomes do not give.
_SYNTENY = (
    "Genome Fragment",
    "Order within Fragment",
    "Accessory Fragment",
    "Accessory Order with Fragment",
    "QC",
)
_SIZES = ("Min group size nuc", "Max group size nuc", "Avg group size nuc")


def spreadsheet(grouping: Grouping) -> Iterator[str]:
    yield _line([*_ABOUT_GROUP, *_COUNTS, *_SYNTENY, *_SIZES, *grouping.genomes])
    for group, (_, columns) in zip(grouping, grouping.by_genome(), strict=True):
        about = group.id, "", one_line(group.name)
        counts = _counts(sum(map(bool, columns)), len(group.genes))
        blank = [""] * len(_SYNTENY)
        yield _line([*about, *counts, *blank, *_sizes(group), *map("\t".join, columns)])


def rtab(grouping: Grouping) -> Iterator[str]:
    yield tsv_line(["Gene", *grouping.genomes])
    for group, columns in grouping.by_genome():
        yield tsv_line([group, *("1" if genes else "0" for genes in columns)])


def _line(cells: Iterable[str]) -> str:
    return ",".join(quoted(as_text(cell)) for cell in cells) + "\r\n"


def _counts(genomes: int, genes: int) -> list[str]:
    """Roary rounds the average up, to hundredths."""
    hundredths = -(-100 * genes // genomes)
    return [str(genomes), str(genes), f"{hundredths / 100:.10g}"]


def _sizes(group: Group) -> list[str]:
    """Count a codon for each residue and one for the stop. Imported genes may have no length."""
    sizes = [3 * (gene.length + 1) for gene in group.genes if gene.length]
    if not sizes:
        return [""] * len(_SIZES)
    return [str(min(sizes)), str(max(sizes)), str(sum(sizes) // len(sizes))]
