// The genomes, with how many of their genes are in a COG.
MATCH (genome:Genome:SymbetNode)
RETURN genome.name AS genome, genome.clade AS clade, genome.genes AS genes,
  COUNT { (genome)<-[:IN_GENOME]-(gene) WHERE (gene)-[:MEMBER_OF]->(:COG) } AS in_cogs
ORDER BY genome
