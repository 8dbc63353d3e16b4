// The most conserved COGs: those with a part that lasts to the highest stringency.
//
// `whole_to` is the last level at which the COG has all its genes. Where `resolved_to` is given,
// the work budget ran out and the true `stringency` may be higher.
//
// $limit (count, default 20): The most rows.
//
// :param {limit: 20}
MATCH (cog:COG:SymbetNode)
WITH cog.max_stringency AS level ORDER BY level DESC LIMIT $limit
// Enough COGs stay whole to this level, which one with fewer genomes cannot reach.
WITH min(level) AS bar
MATCH (cog:COG:SymbetNode) WHERE cog.genomes >= bar
MATCH (cog)-[:SPLITS_INTO*0..]->(g)
WITH cog, max(g.max_stringency) AS stringency
ORDER BY stringency DESC, cog.max_stringency DESC, cog.genomes DESC, cog.id LIMIT $limit
RETURN cog.id AS group, cog.name AS name, stringency, cog.max_stringency AS whole_to,
  cog.resolved_to AS resolved_to, cog.genomes AS genomes, cog.size AS size
