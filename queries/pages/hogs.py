"""A HOG's place among the others."""

from dataclasses import dataclass

from symbet.core.table import Table
from symbet.store.database import Database

_COLUMNS = """
RETURN hog.clade AS clade, hog.id AS group, hog.name AS name, hog.size AS genes,
  hog.genomes AS genomes"""
_ABOVE = f"""\
MATCH way = (hog:HOG)-[:DIVIDES_INTO*]->(:Group:SymbetNode {{id: $group}}){_COLUMNS}
ORDER BY length(way) DESC"""
_BELOW = f"""\
MATCH (:Group:SymbetNode {{id: $group}})-[:DIVIDES_INTO]->(hog:HOG){_COLUMNS}
ORDER BY clade, genes DESC, group"""
_OWN = """
MATCH (hog:Group:HOG:SymbetNode {id: $group})
RETURN hog.clade, [(hog)<-[:MEMBER_OF]-(gene) | gene.genome + ':' + gene.id]
"""


@dataclass(frozen=True)
class HogPlace:
    """Where a HOG stands.

    Attributes:
        genes: Its members, as ``genome:id``.
        above: The HOGs that it is a part of, from the root down.
        below: Those that it divides into at the next clades.
    """

    clade: str
    genes: list[str]
    above: Table
    below: Table


def read_place(database: Database, group: str) -> HogPlace | None:
    """Return None for a group that is no HOG."""
    for clade, genes in database.read(_OWN, group=group):
        above, below = (database.table(cypher, {"group": group}) for cypher in (_ABOVE, _BELOW))
        return HogPlace(clade, sorted(genes), above, below)
    return None
