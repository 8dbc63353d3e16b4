"""Whether all that joins two genes is a third, which holds a part like each."""

from collections.abc import Collection
from dataclasses import replace

from symbet.algorithms.edge_search import triangle_chain
from symbet.core.records import Graph
from symbet.core.wording import listed
from symbet.queries.explain.explanation import Explanation
from symbet.queries.explain.vertices import Vertex, read_subgraph
from symbet.queries.names import GeneName
from symbet.store.database import Database

_FUSED = """
MATCH (a:Gene:SymbetNode {id: $a.id, genome: $a.genome}) USING INDEX SEEK a:Gene(id)
MATCH (b:Gene:SymbetNode {id: $b.id, genome: $b.genome}) USING INDEX SEEK b:Gene(id)
WITH a, b WHERE NOT (a)-[:HAS_DOMAIN]->()<-[:HAS_DOMAIN]-(b)
MATCH (a)-[:HAS_DOMAIN]->(one)<-[x:HAS_DOMAIN]-(fused)-[y:HAS_DOMAIN]->(other)<-[:HAS_DOMAIN]-(b)
RETURN fused.genome, fused.id, [x.start, x.end, one.id], [y.start, y.end, other.id]
ORDER BY COUNT { (fused)-[:MEMBER_OF]->(g) WHERE g.id IN $shared } DESC, fused.genome, fused.id,
  x.start, y.start
"""


def with_fused_genes(database: Database, found: Explanation, u: Vertex, v: Vertex) -> Explanation:
    """Add the fused genes, if the two share no family of parts and nothing else joins them."""
    if u.key == v.key or any(link.vertex == v.key for link in u.links):
        return found
    shared = [row["group"] for row in found.groups_table.records()]
    rows = database.read(_FUSED, a=found.a._asdict(), b=found.b._asdict(), shared=shared)
    fused = list(dict.fromkeys(GeneName(genome, id) for genome, id, *_ in rows))
    if not fused or (found.cogs and _joined_without(database, found.cogs, set(fused), u, v)):
        return found
    sides = " and ".join(
        f"residues {start}-{end} are in {family} with {gene}"
        for (start, end, family), gene in zip(rows[0][2:], (found.a, found.b), strict=True)
    )
    through = "a fused gene" if len(fused) == 1 else "fused genes"
    text = (
        f"{found.text} They share no family of parts, and are joined only through {through}:"
        f" {listed(fused)}. In {fused[0]}, {sides}."
    )
    return replace(found, text=text, fused=fused)


def _joined_without(
    database: Database, cogs: Collection[str], genes: set[GeneName], u: Vertex, v: Vertex
) -> bool:
    """Tell whether a chain of triangles is left once some genes are gone."""
    part = read_subgraph(database, list(cogs))
    start, end = part.keys.index(u.key), part.keys.index(v.key)
    gone = {vertex for vertex, name in enumerate(part.names) if name in genes} - {start, end}
    edges = [edge for edge in part.edges if gone.isdisjoint(edge)]
    graph = Graph.from_edges(len(part.keys), [a for a, _ in edges], [b for _, b in edges])
    return bool(triangle_chain(graph, start, end))
