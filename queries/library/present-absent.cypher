// The groups that are in all of these genomes and in none of those.
//
// $present (genomes, optional): The genomes that must have the group.
// $absent (genomes, optional): The genomes that must lack it.
// $stringency (stringency, default 3): The level of the groups. 3 gives the COGs.
// $clustering (clustering, optional): Take this clustering's families instead.
//
// :param {present: ['E_coli', 'S_enterica'], absent: ['B_subtilis'], stringency: 3, clustering: null}
MATCH (g:Group:SymbetNode)
WHERE CASE
  WHEN $clustering IS NULL THEN g.min_stringency <= $stringency <= g.max_stringency
  ELSE EXISTS { (g)-[:IN_CLUSTERING]->({name: $clustering}) }
END
WITH g, CASE
  WHEN g:Subgroup THEN COLLECT {
    MATCH (g)<-[:MEMBER_OF]-()<-[:IN_BUNDLE*0..1]-(gene:Gene) RETURN gene.genome
  } ELSE g.pattern
END AS pattern
WHERE all(genome IN coalesce($present, []) WHERE genome IN pattern)
  AND none(genome IN coalesce($absent, []) WHERE genome IN pattern)
RETURN g.id AS group, g.name AS name, g.genomes AS genomes, g.size AS size
ORDER BY genomes DESC, size DESC, group
