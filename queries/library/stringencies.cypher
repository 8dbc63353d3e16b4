// The number of groups at each stringency.
//
// `unresolved` counts the COGs for which the work budget ran out at that level or below. Their
// groups are missing from the levels above it.
MATCH (g:Group:SymbetNode) WHERE g.min_stringency IS NOT NULL
WITH g.min_stringency AS low, g.max_stringency AS high, count(*) AS count, max(g.size) AS size
UNWIND range(low, high) AS stringency
WITH stringency, sum(count) AS groups, max(size) AS largest
WITH collect([stringency, groups, largest]) AS levels
WITH levels, COLLECT {
  MATCH (cog:COG:SymbetNode) WHERE cog.resolved_to IS NOT NULL RETURN cog.resolved_to
} AS cuts
UNWIND levels AS level
RETURN level[0] AS stringency, level[1] AS groups, level[2] AS largest,
  size([cut IN cuts WHERE cut <= level[0]]) AS unresolved
ORDER BY stringency
