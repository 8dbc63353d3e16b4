// The genomes, with how many of their genes are in a COG.
CALL () {
  MATCH (:COG:SymbetNode)<-[:MEMBER_OF]-(gene)
  WITH DISTINCT gene
  RETURN gene.genome AS name, count(*) AS count
  UNION ALL
  MATCH (genome:Genome:SymbetNode)
  RETURN genome.name AS name, 0 AS count
}
WITH name, sum(count) AS in_cogs
MATCH (genome:Genome:SymbetNode {name: name})
RETURN name AS genome, genome.clade AS clade, genome.genes AS genes, in_cogs
ORDER BY genome
