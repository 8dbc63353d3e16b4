// The genes that are in several COGs: candidates for a fusion.
//
// A gene that joins two domains can be the best hit of the genes that have either. Paralogs that
// were lost in different genomes give the same picture, so compare the COGs' names.
//
// $genome (genome, optional): Only the genes of this genome.
//
// :param {genome: null}
MATCH (home:Genome:SymbetNode)
WHERE $genome IS NULL OR home.name = $genome
MATCH (home)<-[:IN_GENOME]-(gene)-[:MEMBER_OF]->(cog:COG)
WITH gene, count(cog) AS count WHERE count > 1
WITH gene, COLLECT { MATCH (gene)-[:MEMBER_OF]->(cog:COG) RETURN cog ORDER BY cog.id } AS found
RETURN gene.genome AS genome, gene.id AS gene, gene.length AS length,
  gene.description AS description, [cog IN found | cog.id] AS cogs,
  [cog IN found | cog.name] AS names
ORDER BY size(cogs) DESC, genome, gene
