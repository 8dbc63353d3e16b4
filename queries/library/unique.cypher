// The groups of genes that only one genome has.
//
// A COG spans three genomes, so these are the in-paralog sets and single genes that have no SymBet,
// and no group ID. With a clustering, they are its families of one genome and its genes in none.
//
// $genome (genome, optional): Only those of this genome.
// $clustering (clustering, optional): Go by this clustering's families.
//
// :param {genome: null, clustering: null}
MATCH (home:Genome:SymbetNode)
WHERE $genome IS NULL OR home.name = $genome
CALL (home) {
  WITH home WHERE $clustering IS NULL
  MATCH (home)<-[:IN_GENOME]-(first)
  WHERE NOT (first)-[:SYMBET|IN_BUNDLE]-() AND NOT (first)-[:IN_PARALOG_OF]->()
  WITH home, first, [(first)<-[:IN_PARALOG_OF]-(other) | other] AS others
  WHERE all(other IN others WHERE other.genome = home.name AND NOT (other)-[:SYMBET|IN_BUNDLE]-())
  UNWIND [first] + others AS gene
  RETURN gene, first AS owner
  UNION ALL
  WITH home WHERE $clustering IS NOT NULL
  MATCH (home)<-[:IN_GENOME]-(gene)
  OPTIONAL MATCH (gene)-[:MEMBER_OF]->(family:Family)-[:IN_CLUSTERING]->({name: $clustering})
  WITH gene, family WHERE family IS NULL OR family.genomes = 1
  RETURN gene, coalesce(family, gene) AS owner
}
WITH home, owner, gene ORDER BY gene.id
WITH home, owner, collect(gene.id) AS genes
RETURN home.name AS genome, CASE WHEN owner:Family THEN owner.id END AS group,
  size(genes) AS size, genes, coalesce(owner.name, owner.description) AS name
ORDER BY genome, size DESC, genes
