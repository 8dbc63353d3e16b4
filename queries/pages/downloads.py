"""A group's genes as a file."""

from symbet.core.delimited import tsv
from symbet.core.table import Kind, Sheet
from symbet.queries.exports.fasta import fasta_record, header_prefixes
from symbet.queries.exports.reading import Gene
from symbet.queries.layouts import membership, sequence_of
from symbet.store.database import Database

_GENES = f"""
MATCH (g:Group:SymbetNode {{id: $group}}), {membership("gene", "g")}
RETURN gene.genome, gene.id, gene.description, gene.length, {sequence_of("gene")}
ORDER BY gene.genome, gene.id
"""


def members_tsv(database: Database, group: str) -> str:
    names = dict.fromkeys(("group", "genome", "gene"), Kind.ID)
    columns = names | {"description": Kind.PROSE, "length": Kind.COUNT}
    rows = ([group, *gene[:-1]] for gene in database.read(_GENES, group=group))
    return "".join(tsv(Sheet.from_rows(columns, rows)))


def members_fasta(database: Database, group: str) -> str:
    genes = [Gene(number, *row) for number, row in enumerate(database.read(_GENES, group=group))]
    prefixes = header_prefixes(sorted({gene.genome for gene in genes}))
    return "".join(fasta_record(gene, prefixes[gene.genome]) for gene in genes)
