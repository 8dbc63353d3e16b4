// A gene's neighbourhood across genomes: each order of families around it, the commonest first.
//
// Every copy of the gene's family gives one order, turned so that the copy points to the right.
// `arrows` has a sign for each gene in turn: > or < for its strand, and ) or ( for a fragment's.
// A side is shorter than the reach where a contig ends.
//
// $gene (gene): The gene.
// $reach (count, default 5): The genes to show on each side, at most 20.
// $genomes (genomes, optional): Only these genomes.
// $clustering (clustering, default "pangenome"): The clustering whose families are shown.
//
// :param {gene: {genome: 'E_coli', id: 'b0001'}, reach: 5, genomes: null, clustering: 'pangenome'}
MATCH (c:Clustering:SymbetNode {name: $clustering})
MATCH (gene:Gene:SymbetNode {id: $gene.id, genome: $gene.genome})-[:MEMBER_OF]->(family:Family)
USING INDEX SEEK gene:Gene(id)
WHERE (family)-[:IN_CLUSTERING]->(c)
MATCH (family)<-[:MEMBER_OF]-(copy)
WHERE copy.contig IS NOT NULL AND ($genomes IS NULL OR copy.genome IN $genomes)
WITH c, family, copy, coalesce(copy.strand, 1) AS sense
// The pieces of a broken gene count once, from the first piece.
WHERE NOT EXISTS {
  MATCH (family)<-[:FRAGMENT_OF]-(copy)-[step:NEXT]-(piece)-[:FRAGMENT_OF]->(family)
  WHERE (endNode(step) = copy) = (sense = 1)
}
CALL (copy, sense) {
  RETURN copy AS near, 0 AS place
  UNION ALL
  MATCH path = (copy)-[:NEXT*1..20]->(near) WHERE length(path) <= $reach
  RETURN near, sense * length(path) AS place
  UNION ALL
  MATCH path = (copy)<-[:NEXT*1..20]-(near) WHERE length(path) <= $reach
  RETURN near, -sense * length(path) AS place
}
WITH family, copy, sense, near, place,
  head([(near)-[:MEMBER_OF]->(f:Family) WHERE EXISTS { (f)-[:IN_CLUSTERING]->(c) } | f]) AS own
WITH family, copy, place, coalesce(own.id, '') AS id, substring(
  CASE WHEN own IS NOT NULL AND EXISTS { (near)-[:FRAGMENT_OF]->(own) } THEN ')(' ELSE '><' END,
  CASE coalesce(near.strand, 1) WHEN sense THEN 0 ELSE 1 END, 1
) AS arrow
ORDER BY place
WITH family, copy, collect(CASE WHEN place < 0 THEN id END) AS upstream,
  collect(CASE WHEN place > 0 THEN id END) AS downstream, collect(arrow) AS arrows
ORDER BY copy.genome
WITH family, upstream, downstream, arrows, collect(DISTINCT copy.genome) AS members
RETURN size(members) AS genomes, upstream, family.id AS group, downstream,
  reduce(text = '', arrow IN arrows | text + arrow) AS arrows, members
ORDER BY genomes DESC, size(arrows) DESC, members, upstream, downstream
