"""What the page of a group says before its drawings and its members."""

from dataclasses import dataclass

from symbet.core.table import Table
from symbet.queries.layouts import membership
from symbet.queries.library.asking import answer
from symbet.queries.names import has_domains
from symbet.store.database import Database

_HEADING = f"""
MATCH (g:Group:SymbetNode {{id: $group}})
RETURN g.id, g.name, g.size, g.genomes,
  EXISTS {{ {membership("gene", "g")} WHERE gene.length > 0 }},
  head(COLLECT {{ MATCH (cog:COG)-[:SPLITS_INTO*0..]->(g) RETURN cog.id }}),
  g.path, g.min_stringency, g.max_stringency, head([(g)-[:IN_CLUSTERING]->(c) | c.name])
"""
_SHARING_COGS = """\
MATCH (:Group:SymbetNode {id: $group})<-[:MEMBER_OF]-(gene)-[:MEMBER_OF]->(cog:COG)
RETURN cog.id AS group, cog.name AS name, count(gene) AS shared_genes, cog.size AS genes,
  cog.genomes AS genomes, cog.pattern AS pattern
ORDER BY shared_genes DESC, group"""
_SUCCESSORS = """\
MATCH (:RetiredGroup:SymbetNode {id: $group})-[:SUCCEEDED_BY]->(heir)
RETURN heir.id AS group, heir.name AS name, heir.size AS genes, heir.genomes AS genomes
ORDER BY genes DESC, group"""


@dataclass(frozen=True)
class GroupHeading:
    """A living group. A family has a ``clustering``. It and a HOG have no COG or stringency."""

    id: str
    name: str
    size: int
    genomes: int
    has_sequences: bool
    cog: str | None
    path: str | None
    min_stringency: int | None
    max_stringency: int | None
    clustering: str | None


def read_heading(database: Database, group: str) -> GroupHeading:
    return GroupHeading(*database.read(_HEADING, group=group)[0])


def read_sharing_cogs(database: Database, group: str) -> Table:
    return database.table(_SHARING_COGS, {"group": group})


def read_architectures(database: Database, group: str) -> Table:
    """The table is empty unless the project has domains."""
    if not has_domains(database):
        return Table([], [])
    return answer(database, "architectures", group=group)


def read_successors(database: Database, retired: str) -> Table:
    return database.table(_SUCCESSORS, {"group": retired})
