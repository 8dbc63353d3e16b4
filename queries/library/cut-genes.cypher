// The genes that are cut into parts, each with its architecture.
//
// It needs `symbet domains`. `ends` has the last residue of each part.
//
// $genome (genome, optional): Only the genes of this genome.
//
// :param {genome: null}
MATCH (:Clustering:SymbetNode {stage: 'domains'})<-[:IN_CLUSTERING]-()<-[later:HAS_DOMAIN]-(gene)
WHERE later.start > 1 AND ($genome IS NULL OR gene.genome = $genome)
WITH DISTINCT gene
MATCH (gene)-[part:HAS_DOMAIN]->(family:Family)
WITH gene, part, family ORDER BY part.start
RETURN gene.genome AS genome, gene.id AS gene, collect(family.id) AS architecture,
  collect(part.end) AS ends, gene.description AS description
ORDER BY genome, gene
