// The COGs that split, and where: one row for each group that falls into several.
//
// `stringency` is the first level at which the parts are apart.
//
// $group (group, optional): Only the splits of this group and below it.
//
// :param {group: null}
CALL () {
  MATCH (top:Group:SymbetNode {id: $group})-[:SPLITS_INTO*0..]->(g)
  USING INDEX SEEK top:Group(id)
  RETURN g
  UNION ALL
  MATCH (g:Group:SymbetNode) WHERE $group IS NULL RETURN g
}
WITH g WHERE COUNT { (g)-[:SPLITS_INTO]->() } > 1
MATCH (cog:COG)-[:SPLITS_INTO*0..]->(g)
WITH cog, g, COLLECT {
  MATCH (g)-[:SPLITS_INTO]->(part) RETURN part ORDER BY toInteger(split(part.path, '.')[-1])
} AS found
RETURN cog.id AS cog, cog.name AS name, g.id AS group, g.path AS path, g.size AS size,
  g.max_stringency + 1 AS stringency, [part IN found | part.id] AS parts,
  [part IN found | part.size] AS sizes, cog.resolved_to AS resolved_to
ORDER BY cog, [step IN split(path, '.') | toInteger(step)]
