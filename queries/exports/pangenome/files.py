"""The files of a pangenome, under Roary's names where Roary has them."""

from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np

from symbet.algorithms.pangenome.adjacency import Adjacency, adjacent_families, linear_order
from symbet.core import delimited
from symbet.core.positions import Positions
from symbet.core.table import Kind, Sheet, Table
from symbet.queries.exports import roary
from symbet.queries.exports.fasta import record
from symbet.queries.exports.pangenome.genes import PangenomeGenes
from symbet.queries.exports.pangenome.graph_files import gfa_text, graphml_text
from symbet.queries.exports.reading import stream_genes


def spreadsheet(genes: PangenomeGenes) -> Iterator[str]:
    pangenome, catalog = genes.pangenome, genes.catalog
    pairs = adjacent_families(genes.family_of, catalog.genome_of, catalog.positions)
    accessory = np.not_equal(pangenome.partitions, "core")
    inner = accessory[pairs.a] & accessory[pairs.b]
    among_accessory = Adjacency(pairs.a[inner], pairs.b[inner], pairs.genomes[inner])
    placed = np.bincount(genes.family_of, catalog.positions.placed) > 0
    orders = linear_order(placed, pairs), linear_order(placed & accessory, among_accessory)
    places = np.column_stack([*orders[0], *orders[1]]).tolist()
    columns = pangenome.families, genes.grouping.members, places, pangenome.broken.sum(axis=1)
    details = (
        roary.Details(
            genes.lengths[members].tolist(),
            family.symbol or "",
            [str(number or "") for number in place],
            f"Only fragments in {broken} of its isolates" if broken else "",
        )
        for family, members, place, broken in zip(*columns, strict=True)
    )
    return roary.spreadsheet(genes.grouping, details)


def rtab(genes: PangenomeGenes) -> Iterator[str]:
    pangenome = genes.pangenome
    rows = zip(
        (family.id for family in pangenome.families), pangenome.present.tolist(), strict=True
    )
    return roary.presence_table(pangenome.genomes, rows)


def summary_statistics(genes: PangenomeGenes) -> Iterator[str]:
    for partition, share, families in genes.pangenome.summary().rows:
        strains = share.replace("genomes", "strains")
        yield f"{partition.capitalize()} genes\t({strains})\t{families}\n"


def proteins(genes: PangenomeGenes) -> Iterator[str]:
    grouping = genes.grouping
    chosen = stream_genes(grouping.database, grouping.genes, genes.representatives, sequences=True)
    return map(record, _headers(genes), (gene.sequence for gene in chosen))


def dna(genes: PangenomeGenes) -> Iterator[str]:
    if lacking := genes.representative_dna.count(""):
        genes.grouping.warn(
            f"{lacking:,} of the {len(genes.grouping.ids):,} families are left out of the DNA, as"
            " their input had none. GFF3 files with ##FASTA, or GenBank files, have it."
        )
    pairs = zip(_headers(genes), genes.representative_dna, strict=True)
    return (record(header, bases) for header, bases in pairs if bases)


def members(genes: PangenomeGenes) -> Iterator[str]:
    """Yield a row for each gene, in the order of the genomes."""
    columns = dict.fromkeys(("group", "genome", "gene", "contig"), Kind.ID)
    columns |= dict.fromkeys(("start", "end", "strand", "fragment"), Kind.COUNT)

    def pages() -> Iterator[list[list[object]]]:
        for proteome in genes.catalog.proteomes:
            own = genes.catalog.genes_of(proteome.name)
            place = (proteome.positions or Positions.unknown(len(own))).columns()
            yield [
                [genes.grouping.ids[family] for family in genes.family_of[own].tolist()],
                [proteome.name] * len(own),
                list(proteome.ids),
                *(place[name] for name in ("contig", "start", "end", "strand")),
                genes.fragment[own].astype(int).tolist(),
            ]

    return delimited.tsv(Sheet(columns, pages()))


def _headers(genes: PangenomeGenes) -> Iterator[str]:
    for family, gene in zip(genes.pangenome.families, genes.representatives.tolist(), strict=True):
        words = family.id, genes.catalog.gene_name(gene), family.symbol, family.name
        yield " ".join(filter(None, words))


def _tsv(table: Table) -> Iterator[str]:
    kinds = {int: Kind.COUNT, float: Kind.NUMBER}
    columns = {
        name: Kind.PROSE if name in ("name", "symbol") else kinds.get(type(value), Kind.ID)
        for name, value in zip(table.columns, table.rows[0], strict=True)
    }
    return delimited.tsv(Sheet.from_rows(columns, table.rows))


#: Each format's file in the folder, and its text.
FILES: Mapping[str, tuple[str, Callable[[PangenomeGenes], Iterable[str]]]] = {
    "roary": ("gene_presence_absence.csv", spreadsheet),
    "rtab": ("gene_presence_absence.Rtab", rtab),
    "summary": ("summary_statistics.txt", summary_statistics),
    "proteins": ("pan_genome_reference.faa", proteins),
    "dna": ("pan_genome_reference.fa", dna),
    "graphml": ("pangenome.graphml", graphml_text),
    "gfa": ("pangenome.gfa", gfa_text),
    "genes": ("genes.tsv", members),
    "families": ("families.tsv", lambda genes: _tsv(genes.pangenome.families_table())),
    "genomes": ("genomes.tsv", lambda genes: _tsv(genes.pangenome.genomes_table())),
    "curves": ("curves.tsv", lambda genes: _tsv(genes.pangenome.curves().table())),
}
