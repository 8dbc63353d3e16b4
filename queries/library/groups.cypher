// A gene's COGs, subgroups, families and HOGs.
//
// `within` is a subgroup's COG, a family's clustering, or a HOG's clade.
//
// $gene (gene): The gene.
//
// :param {gene: {genome: 'E_coli', id: 'b0001'}}
MATCH (gene:Gene:SymbetNode {id: $gene.id, genome: $gene.genome})
USING INDEX SEEK gene:Gene(id)
MATCH (gene)-[:IN_BUNDLE*0..1]->()-[:MEMBER_OF]->(g:Group)
OPTIONAL MATCH (cog:COG)-[:SPLITS_INTO*]->(g)
OPTIONAL MATCH (g)-[:IN_CLUSTERING]->(clustering)
RETURN g.id AS group,
  [kind IN ['COG', 'Family', 'HOG', 'Subgroup'] WHERE kind IN labels(g)][0] AS kind,
  coalesce(cog.id, clustering.name, g.clade) AS within, g.path AS path,
  g.min_stringency AS min_stringency, g.max_stringency AS max_stringency,
  g.resolved_to AS resolved_to, g.genomes AS genomes, g.size AS size, g.name AS name
ORDER BY g:HOG, g:Family, CASE WHEN g:HOG THEN -g.size END, g.clade <> 'root',
  coalesce(within, group), [step IN split(path, '.') | toInteger(step)], group
