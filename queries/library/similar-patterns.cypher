// The groups whose phyletic pattern is most like a group's: candidates for a shared function.
//
// A family is compared with the families of its clustering, and any other group with the COGs.
// `jaccard` is the number of genomes that have both, divided by the number that have either.
//
// $group (group): The group.
// $limit (count, default 20): The most rows.
//
// :param {group: 'SC000001', limit: 20}
MATCH (g:Group:SymbetNode {id: $group})
USING INDEX SEEK g:Group(id)
WITH g, COLLECT {
  MATCH (g)<-[:MEMBER_OF]-()<-[:IN_BUNDLE*0..1]-(gene:Gene) RETURN DISTINCT gene.genome
} AS pattern
CALL (g) {
  MATCH (g)-[:IN_CLUSTERING]->()<-[:IN_CLUSTERING]-(other)
  RETURN other
  UNION ALL
  WITH g WHERE NOT g:Family
  MATCH (own:COG)-[:SPLITS_INTO*0..]->(g)
  WITH own
  MATCH (other:COG:SymbetNode) WHERE other <> own
  RETURN other
}
WITH g, other, size([genome IN other.pattern WHERE genome IN pattern]) AS shared
WHERE shared > 0
WITH other, shared, toFloat(shared) / (g.genomes + other.genomes - shared) AS jaccard
ORDER BY jaccard DESC, other.id LIMIT $limit
RETURN other.id AS group, other.name AS name, jaccard, shared, other.genomes AS genomes,
  other.size AS size
