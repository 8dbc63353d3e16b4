"""Pieces of Cypher that read the full layout and the compact one alike.

Each takes the names of variables, which are symbet's own and never a user's text.
"""

from symbet.store.database import Database

IS_COMPACT = "MATCH (project:SymbetProject) RETURN coalesce(project.compact, false)"


def is_compact(database: Database) -> bool:
    return database.read(IS_COMPACT) == [[True]]


def sequence_of(gene: str) -> str:
    return f"coalesce({gene}.sequence, head([({gene})-[:ENCODES]->(protein) | protein.sequence]))"


def membership(gene: str, group: str) -> str:
    """Return a pattern for a gene and its group, which may be a subgroup of whole bundles."""
    return f"({gene}:Gene)-[:IN_BUNDLE*0..1]->()-[:MEMBER_OF]->({group})"


def partners(gene: str, other: str, link: str = "") -> str:
    """Return a pattern for two genes that are SymBets, provided that their genomes differ."""
    return (
        f"({gene})-[:IN_BUNDLE*0..1]->()-[{link}:SYMBET|LINKED_TO]-()"
        f"<-[:IN_BUNDLE*0..1]-({other}:Gene)"
    )


def scores(gene: str, other: str, link: str) -> str:
    """Return the relationship with ``bits`` and ``evalue`` of two `partners`."""
    return f"""CASE type({link}) WHEN 'SYMBET' THEN {link} ELSE head(COLLECT {{
    MATCH ({gene})-[:ENCODES]->(p), ({other})-[:ENCODES]->(q)
    WITH p, q LIMIT 1 MATCH (p)-[aligned:ALIGNS]-(q) RETURN aligned
  }}) END"""
