// A gene's orthologs by groups: the genes of other genomes that share a COG with it.
//
// This is the query `orthologs` with `--from groups`. A pair has a row for each shared group.
//
// $gene (gene): The gene.
// $genome (genome, optional): Only the orthologs in this genome.
//
// :param {gene: {genome: 'E_coli', id: 'b0001'}, genome: null}
MATCH (gene:Gene:SymbetNode {id: $gene.id, genome: $gene.genome})-[:MEMBER_OF]->(cog:COG)
USING INDEX SEEK gene:Gene(id)
MATCH (cog)<-[:MEMBER_OF]-(other:Gene)
WHERE other.genome <> gene.genome AND other.genome = coalesce($genome, other.genome)
WITH cog, other.genome AS genome, collect(other) AS others
WITH cog, genome, others, COUNT { (cog)<-[:MEMBER_OF]-(:Gene {genome: $gene.genome}) } AS here
UNWIND others AS other
RETURN genome, other.id AS gene,
  CASE here WHEN 1 THEN 'one' ELSE 'many' END + '-to-' +
  CASE size(others) WHEN 1 THEN 'one' ELSE 'many' END AS relation,
  cog.id AS group, other.description AS description
ORDER BY genome, gene, group
