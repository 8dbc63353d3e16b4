"""All that the drawings of one COG need: its split tree, its genes and its SymBet graph."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from symbet.core.lazy import LazyModule
from symbet.core.table import Table
from symbet.store.database import Database

if TYPE_CHECKING:
    from symbet.algorithms import graph_layout
else:
    graph_layout = LazyModule("symbet.algorithms.graph_layout")

#: A page can show no more than this.
MOST_VERTICES = 4000

_TREE = """\
MATCH (:Group:SymbetNode {id: $cog})-[:SPLITS_INTO*0..]->(part:SymbetNode)
RETURN part.id AS id, part.name AS name, part.path AS path, part.min_stringency AS min_stringency,
  part.max_stringency AS max_stringency, part.resolved_to AS resolved_to,
  [(part)<-[:MEMBER_OF]-(gene:SymbetNode) | gene.key] AS members"""
_GENES = """\
MATCH (:Group:SymbetNode {id: $cog})<-[:MEMBER_OF]-(gene:SymbetNode)-[:IN_GENOME]->(genome)
RETURN gene.key AS key, gene.genome AS genome, gene.id AS id, gene.description AS description,
  genome.clade AS clade,
  coalesce(head([(gene)-[:IN_PARALOG_OF]->(other) | other.key]), gene.key) AS representative,
  [(gene)-[:SYMBET]->(other) | other.key] AS symbets
ORDER BY genome, id"""


@dataclass(frozen=True)
class Member:
    """A gene, named ``genome:id``, and the vertex of its in-paralog set."""

    name: str
    genome: str
    description: str
    vertex: int


@dataclass(frozen=True)
class Part:
    """A COG or one of its subgroups. ``members`` are positions in the COG's genes."""

    id: str
    name: str
    path: str
    min_stringency: int
    max_stringency: int
    members: list[int]


@dataclass(frozen=True)
class Splits:
    """How a COG comes apart.

    Attributes:
        parts: The COG first, each group before its subgroups, and larger subgroups first.
        resolved_to: The stringency at which the work budget cut the tree short, if it did.
        places: Each vertex's x and y, from about -0.5 to 0.5. Empty if there are too many to draw.
        spacing: The distance that the layout tried to keep between vertices.
        queries: The Cypher behind it, without the rows.
    """

    parts: list[Part]
    resolved_to: int | None
    genes: list[Member]
    edges: list[tuple[int, int]]
    places: list[list[float]]
    spacing: float
    queries: list[Table]


def read_splits(database: Database, cog: str) -> Splits:
    tables = [database.table(cypher, {"cog": cog}) for cypher in (_TREE, _GENES)]
    nodes, genes = (table.records() for table in tables)
    vertices: dict[int, int] = {}
    vertex_of = {g["key"]: vertices.setdefault(g["representative"], len(vertices)) for g in genes}
    members = [
        Member(f"{g['genome']}:{g['id']}", g["genome"], g["description"], vertex_of[g["key"]])
        for g in genes
    ]
    edges = _edges(genes, vertex_of)
    spacing = min(0.042, 0.46 / len(vertices) ** 0.5)
    drawn = len(vertices) <= MOST_VERTICES
    places = graph_layout.lay_out(len(vertices), edges, spacing).round(4).tolist() if drawn else []
    queries = [Table(table.columns, [], table.cypher, table.parameters) for table in tables]
    parts = _parts(nodes, {gene["key"]: position for position, gene in enumerate(genes)})
    return Splits(parts, nodes[0]["resolved_to"], members, edges, places, spacing, queries)


def _parts(nodes: list[dict[str, Any]], position: dict[int, int]) -> list[Part]:
    parts = [
        Part(
            node["id"],
            node["name"],
            node["path"],
            node["min_stringency"],
            node["max_stringency"],
            sorted(position[key] for key in node["members"]),
        )
        for node in nodes
    ]
    return sorted(parts, key=lambda part: [int(step) for step in part.path.split(".")])


def _edges(genes: list[dict[str, Any]], vertex_of: dict[int, int]) -> list[tuple[int, int]]:
    """SymBets between genomes of one clade are stored, but are no edges."""
    clade_of = {gene["key"]: gene["clade"] for gene in genes}
    ends = (
        (vertex_of[gene["key"]], vertex_of[other])
        for gene in genes
        for other in gene["symbets"]
        if other in vertex_of and (gene["clade"] is None or gene["clade"] != clade_of[other])
    )
    return sorted({(a, b) if a < b else (b, a) for a, b in ends})
