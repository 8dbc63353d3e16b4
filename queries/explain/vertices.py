"""The SymBet graph around a gene, whose vertices are in-paralog sets."""

from collections.abc import Sequence
from dataclasses import dataclass

from symbet.queries.layouts import partners, scores
from symbet.queries.names import GeneName
from symbet.store.database import Database

_VERTEX = f"""
MATCH (gene:Gene:SymbetNode {{id: $id, genome: $genome}})-[:IN_GENOME]->(home)
USING INDEX SEEK gene:Gene(id)
OPTIONAL MATCH (gene)-[:IN_PARALOG_OF]->(first)
RETURN coalesce(first, gene).key, home.clade, COUNT {{ (gene)-[:IN_PARALOG_OF*0..2]-() }},
  COLLECT {{
    MATCH (gene)-[:IN_PARALOG_OF*0..2]-(own)
    MATCH {partners("own", "other", "link")}-[:IN_GENOME]->(there)
    WHERE other.genome <> own.genome
    OPTIONAL MATCH (other)-[:IN_PARALOG_OF]->(representative)
    WITH own, other, representative, there, {scores("own", "other", "link")} AS symbet
    RETURN [
      own.genome, own.id, other.genome, other.id, symbet.bits,
      coalesce(representative, other).key, there.clade
    ]
    ORDER BY symbet.bits DESC, own.genome, own.id, other.genome, other.id
  }}
"""
_LINEAGES = """
MATCH (genome:Genome:SymbetNode)
RETURN count(DISTINCT genome.clade) + count(*) - count(genome.clade)
"""
_EDGES = """
MATCH (cog:Group:SymbetNode)<-[:MEMBER_OF]-(gene)-[:IN_GENOME]->(home)
USING INDEX SEEK cog:Group(id) WHERE cog.id IN $cogs
WITH DISTINCT gene, home
OPTIONAL MATCH (gene)-[:IN_PARALOG_OF]->(first)
RETURN gene.genome, gene.id, home.clade, gene.key, coalesce(first, gene).key,
  COLLECT {
    MATCH (gene)-[:IN_BUNDLE*0..1]->()-[:SYMBET|LINKED_TO]->()<-[:IN_BUNDLE*0..1]-(other:Gene)
    RETURN other.key
  }
ORDER BY gene.genome, gene.id
"""

#: A clade's name, or that of a genome in no clade. The flag keeps the two kinds apart.
Lineage = tuple[bool, str]


def lineage(genome: str, clade: str | None) -> Lineage:
    return (False, genome) if clade is None else (True, clade)


@dataclass(frozen=True)
class Link:
    """A SymBet of one of a set's genes, with the vertex and the lineage at its other end."""

    own: GeneName
    other: GeneName
    bits: float
    vertex: int
    lineage: Lineage


@dataclass(frozen=True)
class Vertex:
    """A gene with its in-paralog set.

    Attributes:
        key: That of the set's representative.
        links: The SymBets of all its genes, strongest first. Those inside its clade are no edges.
    """

    gene: GeneName
    key: int
    clade: str | None
    size: int
    links: Sequence[Link]

    @property
    def lineage(self) -> Lineage:
        return lineage(self.gene.genome, self.clade)

    @property
    def edges(self) -> list[Link]:
        return [link for link in self.links if link.lineage != self.lineage]


@dataclass(frozen=True)
class Subgraph:
    """Part of the SymBet graph, with its vertices numbered in canonical order.

    Attributes:
        keys: Each vertex's key.
        names: Each vertex's representative.
    """

    keys: list[int]
    names: list[GeneName]
    edges: list[tuple[int, int]]


def read_vertex(database: Database, gene: GeneName) -> Vertex:
    [[key, clade, size, rows]] = database.read(_VERTEX, **gene._asdict())
    links = [
        Link(GeneName(home, own), GeneName(genome, id), bits, vertex, lineage(genome, there))
        for home, own, genome, id, bits, vertex, there in rows
    ]
    return Vertex(gene, key, clade, size, links)


def count_lineages(database: Database) -> int:
    return int(database.read(_LINEAGES)[0][0])


def read_subgraph(database: Database, cogs: Sequence[str]) -> Subgraph:
    """Return the SymBet graph among the genes of some COGs."""
    rows = database.read(_EDGES, cogs=list(cogs))
    names = {key: GeneName(genome, id) for genome, id, _, key, first, _ in rows if key == first}
    number = {key: vertex for vertex, key in enumerate(names)}
    vertex_of = {key: number[first] for _, _, _, key, first, _ in rows}
    lineage_of = {key: lineage(genome, clade) for genome, _, clade, key, _, _ in rows}
    edges = [
        (vertex_of[key], vertex_of[other])
        for _, _, _, key, _, others in rows
        for other in others
        if other in vertex_of and lineage_of[other] != lineage_of[key]
    ]
    return Subgraph(list(names), list(names.values()), edges)
