"""Why two genes share a COG or do not, and why a gene is in none."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from symbet.algorithms.edge_search import triangle_chain
from symbet.core.errors import InputError
from symbet.core.records import Graph
from symbet.core.table import Table
from symbet.core.wording import listed
from symbet.queries.explain.explanation import Explanation, GeneHits, Verdict
from symbet.queries.explain.fused import with_fused_genes
from symbet.queries.explain.no_symbet import between_genes, for_gene
from symbet.queries.explain.vertices import Vertex, count_lineages, read_subgraph, read_vertex
from symbet.queries.layouts import partners, scores
from symbet.queries.library.asking import answer
from symbet.queries.names import GeneName, has_domains
from symbet.store.database import Database
from symbet.store.project import Store

_SYMBETS = f"""\
UNWIND range(0, size($edges) - 1) AS step
WITH step, $edges[step][0] AS one, $edges[step][1] AS other
MATCH (x:Gene:SymbetNode {{id: one.id, genome: one.genome}})
USING INDEX SEEK x:Gene(id)
MATCH (y:Gene:SymbetNode {{id: other.id, genome: other.genome}})
USING INDEX SEEK y:Gene(id)
CALL (x, y) {{
  WITH x, COLLECT {{ MATCH (y)-[:IN_PARALOG_OF*0..2]-(member) RETURN member }} AS members
  MATCH (x)-[:IN_PARALOG_OF*0..2]-(a)
  MATCH {partners("a", "b", "link")}
  WHERE b IN members AND a.genome <> b.genome
  WITH a, b, {scores("a", "b", "link")} AS symbet
  RETURN a, b, symbet ORDER BY symbet.bits DESC, a.genome, a.id, b.genome, b.id LIMIT 1
}}
RETURN a.genome AS genome_a, a.id AS gene_a, b.genome AS genome_b, b.id AS gene_b,
  symbet.bits AS bits, symbet.evalue AS evalue
ORDER BY step
"""

_Rows = list[dict[str, Any]]


def explain(store: Store, hits: Callable[[], GeneHits], a: GeneName, b: GeneName) -> Explanation:
    if a == b:
        raise InputError(f"Both names mean {a}. Name two genes, or use `symbet show` for one.")
    database = store.database
    u, v = read_vertex(database, a), read_vertex(database, b)
    of_a, of_b = (answer(database, "groups", gene=gene._asdict()) for gene in (a, b))
    ids_of_b = {row[0] for row in of_b.rows}
    shared = replace(of_a, rows=[row for row in of_a.rows if row[0] in ids_of_b])
    nested = [row for row in shared.records() if row["path"]]
    cogs = [row["group"] for row in nested if row["kind"] == "COG"]
    level = max((row["max_stringency"] for row in nested), default=None)
    found = Explanation(a, b, Verdict.JOINED, "", _symbets(database, []), shared, cogs, level)
    if u.key == v.key:
        return _in_paralogs(found)
    if cogs:
        found = _joined(database, found, u, v, (of_a.records(), of_b.records()))
    else:
        found = _apart(store, hits, found, u, v)
        homes = (_whereabouts(gene, groups.records()) for gene, groups in ((a, of_a), (b, of_b)))
        found = replace(found, text=f"{a} and {b} share no COG. {found.text} {'; '.join(homes)}.")
    return with_fused_genes(database, found, u, v) if has_domains(database) else found


def why_no_cog(store: Store, hits: Callable[[], GeneHits], gene: GeneName) -> str:
    """Give the reason for a gene that is in no COG."""
    vertex = read_vertex(store.database, gene)
    if (lineages := count_lineages(store.database)) < 3:
        return f"A COG needs three genomes or clades, and the project has {lineages}."
    has = "It has" if vertex.size == 1 else f"Its in-paralog set of {vertex.size} genes has"
    if not vertex.links:
        if store.state().recipe.source == "symbets":
            return f"{has} no SymBet in the imported tables."
        return f"{has} no SymBet. {for_gene(hits(), store, gene)}"
    if not vertex.edges:
        return f"{has} SymBets only inside its clade {vertex.clade}, which counts as one lineage."
    partners = listed(list(dict.fromkeys(link.other for link in vertex.edges)))
    if len({link.lineage for link in vertex.edges}) == 1:
        return f"{has} SymBets in just one other lineage ({partners}), and a triangle needs two."
    return f"{has} SymBets ({partners}), but no triangle: no two of them are SymBets of each other."


def _in_paralogs(found: Explanation) -> Explanation:
    where = f"They are in {', '.join(found.cogs)}" if found.cogs else "It is in no COG"
    text = (
        f"{found.a} and {found.b} are in-paralogs: hits that are stronger than any in another"
        f" lineage link them. Their set is one vertex of the SymBet graph, so they never part."
        f" {where}."
    )
    return replace(found, verdict=Verdict.IN_PARALOGS, text=text)


def _joined(
    database: Database, found: Explanation, u: Vertex, v: Vertex, groups: tuple[_Rows, _Rows]
) -> Explanation:
    triangles = _chain(database, found.cogs, u, v)
    edges = dict.fromkeys(edge for corners in triangles for edge in combinations(corners, 2))
    how = "one triangle" if len(triangles) == 1 else f"a chain of {len(triangles)} triangles"
    parts_at, fate = _parting(found, groups)
    text = f"{found.a} and {found.b} are both in {' and '.join(found.cogs)}, joined by {how}."
    return replace(
        found,
        text=f"{text} {fate}",
        parts_at=parts_at,
        triangles=triangles,
        symbets_table=_symbets(database, list(edges)),
    )


def _chain(
    database: Database, cogs: Sequence[str], u: Vertex, v: Vertex
) -> list[tuple[GeneName, ...]]:
    part = read_subgraph(database, cogs)
    start, end = part.keys.index(u.key), part.keys.index(v.key)
    names = dict(enumerate(part.names)) | {start: u.gene, end: v.gene}
    graph = Graph.from_edges(len(names), [a for a, _ in part.edges], [b for _, b in part.edges])
    chain = triangle_chain(graph, start, end) or []
    # Corners go in the order in which the chain meets them, so an edge is always spelled alike.
    order = list(
        dict.fromkeys([start, *(c for corners in chain for c in corners if c != end), end])
    )
    return [tuple(names[c] for c in sorted(corners, key=order.index)) for corners in chain]


def _parting(found: Explanation, groups: tuple[_Rows, _Rows]) -> tuple[int | None, str]:
    """Return the first level at which no group holds both genes, if it is known, and say so."""
    level = found.together_to
    assert level is not None
    shared = [row for row in found.groups_table.records() if row["path"]]
    last = next(row["group"] for row in shared if row["max_stringency"] == level)
    stay = f"They stay together up to stringency {level}, in {last}"
    if any(row["resolved_to"] == row["max_stringency"] for row in shared):
        return None, (
            f"{stay}. The work budget ran out before they parted, so they may stay together longer."
            " `symbet rebuild --budget STEPS` raises it."
        )
    homes = [
        _whereabouts(gene, rows, level + 1)
        for gene, rows in zip((found.a, found.b), groups, strict=True)
    ]
    return level + 1, f"{stay}, and part at {level + 1}. There, {'; '.join(homes)}."


def _whereabouts(gene: GeneName, groups: _Rows, level: int = 3) -> str:
    ids = [
        row["group"]
        for row in groups
        if row["path"] and row["min_stringency"] <= level <= row["max_stringency"]
    ]
    return f"{gene} is in {listed(ids) or ('no COG' if level == 3 else 'no group')}"


def _apart(
    store: Store, hits: Callable[[], GeneHits], found: Explanation, u: Vertex, v: Vertex
) -> Explanation:
    if u.gene.genome == v.gene.genome:
        text = "They are of the same genome, and a SymBet joins two."
        if store.state().recipe.settings.in_paralogs:
            text += " Nor are they in one in-paralog set."
        return replace(found, verdict=Verdict.SAME_GENOME, text=text)
    if u.lineage == v.lineage:
        text = f"They are of the same clade, {u.clade}, inside which a SymBet does not count."
        return replace(found, verdict=Verdict.SAME_CLADE, text=text)
    if any(link.vertex == v.key for link in u.edges):
        return _no_triangle(store.database, found, u, v)
    if store.state().recipe.source == "symbets":
        text = "No imported SymBet joins them, and the project has no hits that would tell why."
        return replace(found, verdict=Verdict.NO_SYMBET, text=text)
    obstacle = between_genes(hits(), store, u.gene, v.gene)
    return replace(found, **vars(obstacle))


def _no_triangle(database: Database, found: Explanation, u: Vertex, v: Vertex) -> Explanation:
    links = [link for link in u.edges if link.vertex == v.key]
    link = next((x for x in links if (x.own, x.other) == (u.gene, v.gene)), links[0])
    who = "They are SymBets"
    if (link.own, link.other) != (u.gene, v.gene):
        who = f"Their in-paralog sets are joined by the SymBet of {link.own} and {link.other}"
    text = (
        f"{who} ({link.bits:.1f} bits), but in no triangle: no gene of a third lineage is a SymBet"
        " of both."
    )
    symbets = _symbets(database, [(u.gene, v.gene)])
    return replace(found, verdict=Verdict.NO_TRIANGLE, text=text, symbets_table=symbets)


def _symbets(database: Database, edges: Sequence[tuple[GeneName, GeneName]]) -> Table:
    """Return the strongest SymBet behind each edge between two in-paralog sets."""
    return database.table(_SYMBETS, {"edges": [[a._asdict(), b._asdict()] for a, b in edges]})
