"""The IDs and sequences of one genome or one gene."""

from symbet.queries.layouts import sequence_of
from symbet.queries.names import GeneName
from symbet.store.database import Database

_IDS = "MATCH (:Genome:SymbetNode {name: $genome})<-[:IN_GENOME]-(gene) RETURN collect(gene.id)"
_SEQUENCE = f"""
MATCH (gene:Gene:SymbetNode {{id: $id, genome: $genome}}) USING INDEX SEEK gene:Gene(id)
RETURN {sequence_of("gene")}
"""
_PROTEOME = f"""
MATCH (:Genome:SymbetNode {{name: $genome}})<-[:IN_GENOME]-(gene)
RETURN collect([gene.id, {sequence_of("gene")}])
"""


def read_ids(database: Database, genome: str) -> list[str]:
    """Return a genome's IDs in canonical order."""
    return sorted(database.read(_IDS, genome=genome)[0][0])


def read_sequence(database: Database, gene: GeneName) -> str:
    return str(database.read(_SEQUENCE, **gene._asdict())[0][0])


def read_proteins(database: Database, genome: str) -> list[list[str]]:
    """Return the ID and the sequence of each gene of a genome."""
    return list(database.read(_PROTEOME, genome=genome)[0][0])
