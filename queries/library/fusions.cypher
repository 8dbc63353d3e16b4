// The genes that are in several COGs: candidates for a fusion.
//
// A gene that joins two domains can be the best hit of the genes that have either. Paralogs that
// were lost in different genomes give the same picture, so compare the COGs' names.
//
// $genome (genome, optional): Only the genes of this genome.
//
// :param {genome: null}
MATCH (cog:COG:SymbetNode)
WITH cog ORDER BY cog.id
MATCH (cog)<-[:MEMBER_OF]-(gene)
WITH gene, collect(cog) AS found
WHERE size(found) > 1 AND ($genome IS NULL OR gene.genome = $genome)
RETURN gene.genome AS genome, gene.id AS gene, gene.length AS length,
  gene.description AS description, [cog IN found | cog.id] AS cogs,
  [cog IN found | cog.name] AS names
ORDER BY size(cogs) DESC, genome, gene
