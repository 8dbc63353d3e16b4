// The groups that every genome has, or nearly every one.
//
// $share (share, default 1.0): The least share of the genomes. 0.95 gives a soft core.
// $stringency (stringency, default 3): The level of the groups. 3 gives the COGs.
// $clustering (clustering, optional): Take this clustering's families instead.
//
// :param {share: 1.0, stringency: 3, clustering: null}
MATCH (genome:Genome:SymbetNode)
WITH count(genome) AS total
MATCH (g:Group:SymbetNode)
WHERE CASE
  WHEN $clustering IS NULL THEN g.min_stringency <= $stringency <= g.max_stringency
  ELSE EXISTS { (g)-[:IN_CLUSTERING]->({name: $clustering}) }
END AND toFloat(g.genomes) / total >= $share
RETURN g.id AS group, g.name AS name, g.genomes AS genomes, g.size AS size
ORDER BY genomes DESC, size DESC, group
