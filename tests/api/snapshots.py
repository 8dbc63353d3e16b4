"""A project's graph as plain values, read as a Cypher user would, for comparing two of them.

The queries read both layouts alike.
"""

_QUERIES = {
    "genomes": "MATCH (g:Genome:SymbetNode) RETURN g.name, g.genes, g.clade",
    "genes": """MATCH (g:Gene)-[:IN_GENOME]->(n:Genome)
        RETURN n.name, g.genome, g.id, g.description, g.length,
          coalesce(g.sequence, head([(g)-[:ENCODES]->(p) | p.sequence]))""",
    "symbets": """MATCH (a)-[r:SYMBET]->(b)
        RETURN a.genome, a.id, b.genome, b.id, r.bits, r.evalue
        UNION ALL
        MATCH (a)-[:IN_BUNDLE]->()-[:LINKED_TO]-()<-[:IN_BUNDLE]-(b) WHERE a.genome < b.genome
        OPTIONAL MATCH (a)-[:ENCODES]->()-[r:ALIGNS]-()<-[:ENCODES]-(b)
        RETURN a.genome, a.id, b.genome, b.id, r.bits, r.evalue""",
    "in_paralogs": "MATCH (a)-[:IN_PARALOG_OF]->(b) RETURN a.genome, a.id, b.genome, b.id",
}
_GROUPS = """
MATCH (g:Group:SymbetNode)
RETURN g.id,
  COLLECT { MATCH (m:Gene)-[:IN_BUNDLE*0..1]->()-[:MEMBER_OF]->(g) RETURN m.genome + ':' + m.id },
  [(p)-[:SPLITS_INTO]->(g) | p.id],
  g:COG, g:Subgroup, [(g)-[:IN_CLUSTERING]->(c) | c.name], g.name, g.size, g.genomes, g.pattern,
  g.min_stringency, g.max_stringency, g.path, g.resolved_to
"""


def snapshot(project):
    """Everything but the groups' IDs."""
    state = {name: sorted(map(repr, rows(project, query))) for name, query in _QUERIES.items()}
    groups = {
        id: (sorted(genes), above, rest) for id, genes, above, *rest in rows(project, _GROUPS)
    }
    state["groups"] = sorted(
        repr((genes, [groups[parent][0] for parent in above], rest))
        for genes, above, rest in groups.values()
    )
    return state


def rows(project, cypher, **parameters):
    return project.cypher_table(cypher, parameters).rows


def cogs(project):
    """Each COG's genes by its ID."""
    found = rows(project, "MATCH (g:Gene)-[:MEMBER_OF]->(c:COG) RETURN c.id, collect(g.id)")
    return {id: set(genes) for id, genes in found}
