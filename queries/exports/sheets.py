"""Exports that are plain tables. TSV, CSV, Parquet and DataFrames all get their columns here."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from symbet.core.table import Kind, Sheet
from symbet.queries.exports.grouping import Grouping
from symbet.queries.exports.reading import read_names, stream_symbets
from symbet.store.database import Database

_PAIR = dict.fromkeys(("genome_a", "gene_a", "genome_b", "gene_b"), Kind.ID)
ORTHOLOG_COLUMNS = _PAIR | {"group": Kind.ID, "relation": Kind.ID}


def members_sheet(grouping: Grouping) -> Sheet:
    columns = dict.fromkeys(("group", "genome", "gene"), Kind.ID)
    rows = (
        (group.id, gene.genome, gene.id, group.name, gene.description)
        for group in grouping
        for gene in group.genes
    )
    return Sheet.from_rows(columns | {"group_name": Kind.PROSE, "description": Kind.PROSE}, rows)


def symbets_sheet(database: Database) -> Sheet:
    genes = read_names(database)
    ids = np.array(genes.catalog.ids, object)
    genomes = np.array(genes.catalog.names, object)[genes.catalog.genome_of]
    pages = (
        [column.tolist() for column in (genomes[a], ids[a], genomes[b], ids[b], bits, evalue)]
        for a, b, bits, evalue in stream_symbets(database, genes)
    )
    return Sheet(_PAIR | {"bits": Kind.NUMBER, "evalue": Kind.NUMBER}, pages)


def orthologs_sheet(grouping: Grouping) -> Sheet:
    """Pair each gene of a group with each of the group's genes in a later genome."""
    return Sheet.from_rows(ORTHOLOG_COLUMNS, _pairs(grouping))


def _pairs(grouping: Grouping) -> Iterator[tuple[str, ...]]:
    catalog = grouping.genes.catalog
    for group, members in zip(grouping.ids, grouping.members, strict=True):
        genes = [(catalog.names[catalog.genome_of[g]], catalog.ids[g]) for g in members.tolist()]
        copies = Counter(genome for genome, _ in genes)
        side = {genome: "one" if count == 1 else "many" for genome, count in copies.items()}
        end = 0
        for genome, count in copies.items():
            end += count
            later = [(*b, group, f"{side[genome]}-to-{side[b[0]]}") for b in genes[end:]]
            yield from (a + rest for a in genes[end - count : end] for rest in later)
