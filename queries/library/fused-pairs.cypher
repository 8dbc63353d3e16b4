// Pairs of families that are fused in one genome and separate in another.
//
// It needs `symbet domains`. Such a pair is likely to work together. `fused` counts the genomes
// with a gene that holds both, and `separate` those that have both families but no such gene. The
// pairs with the most evidence on both sides come first, and of those the smaller families, whose
// meeting says more. The example is a fused gene.
//
// $group (group, optional): Only the pairs with this family.
//
// :param {group: null}
MATCH (:Clustering:SymbetNode {stage: 'domains'})<-[:IN_CLUSTERING]-()<-[part:HAS_DOMAIN]-(gene)
WHERE part.start > 1
WITH DISTINCT gene
MATCH (a:Family)<-[:HAS_DOMAIN]-(gene)-[:HAS_DOMAIN]->(b:Family)
WHERE a.id < b.id AND ($group IS NULL OR $group IN [a.id, b.id])
WITH a, b, gene ORDER BY gene.genome, gene.id
WITH a, b, count(DISTINCT gene.genome) AS fused, collect(gene)[0] AS example
WITH *, size([genome IN a.pattern WHERE genome IN b.pattern]) - fused AS separate
WHERE separate > 0
RETURN a.id AS group_a, b.id AS group_b, fused, separate, example.genome AS genome,
  example.id AS gene, a.name AS name_a, b.name AS name_b
ORDER BY CASE WHEN fused < separate THEN fused ELSE separate END DESC, a.size + b.size, group_a,
  group_b
