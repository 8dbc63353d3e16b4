// The number of groups at each stringency.
//
// `cogs` counts the COGs that still have a group there. `unresolved` counts those for which the
// work budget ran out below that level, and which the other columns therefore leave out.
MATCH (cog:COG:SymbetNode)
WITH collect(cog.resolved_to) AS cuts
MATCH (cog:COG:SymbetNode)-[:SPLITS_INTO*0..]->(g)
WITH cuts, cog, g.size AS size, range(g.min_stringency, g.max_stringency) AS levels
UNWIND levels AS stringency
WITH stringency, count(*) AS groups, count(DISTINCT cog) AS cogs, max(size) AS largest,
  head(collect(cuts)) AS cuts
RETURN stringency, groups, cogs, largest,
  size([level IN cuts WHERE level < stringency]) AS unresolved
ORDER BY stringency
