// A gene's orthologs: one-to-one, one-to-many, many-to-one or many-to-many.
//
// Two genes are orthologs if a SymBet joins their in-paralog sets. Inside a clade, where a set
// spans genomes, only a SymBet of their own counts. `relation` counts the genes on this gene's side
// first. `bits` is empty where the SymBet is an in-paralog's, and `cogs` holds both genes.
//
// $gene (gene): The gene.
// $genome (genome, optional): Only the orthologs in this genome.
//
// :param {gene: {genome: 'E_coli', id: 'b0001'}, genome: null}
MATCH (gene:Gene:SymbetNode {id: $gene.id, genome: $gene.genome})-[:IN_GENOME]->(home)
USING INDEX SEEK gene:Gene(id)
WITH gene, COLLECT {
  MATCH (kin:Genome:SymbetNode) WHERE kin = home OR kin.clade = home.clade RETURN kin.name
} AS lineage
CALL (gene, lineage) {
  MATCH (gene)-[:IN_PARALOG_OF*0..2]-()-[:SYMBET]-(partner)
  WHERE NOT partner.genome IN lineage
  OPTIONAL MATCH (partner)-[:IN_PARALOG_OF]->(first)
  WITH DISTINCT coalesce(first, partner) AS representative
  WITH representative, COUNT {
    MATCH (representative)<-[:IN_PARALOG_OF*0..1]-()-[:SYMBET]-(back)
    WHERE back.genome IN lineage
    WITH DISTINCT back
    MATCH (back)-[:IN_PARALOG_OF*0..2]-(mine {genome: gene.genome})
    RETURN DISTINCT mine
  } AS here
  MATCH (representative)<-[:IN_PARALOG_OF*0..1]-(other)
  RETURN other, here
  UNION ALL
  MATCH (gene)-[:SYMBET]-(other)
  WHERE other.genome IN lineage
  RETURN other, COUNT { (other)-[:SYMBET]-({genome: gene.genome}) } AS here
}
WITH gene, other.genome AS genome, collect({other: other, here: here}) AS found
WHERE $genome IS NULL OR genome = $genome
WITH gene, genome, found, [(gene)-[:MEMBER_OF]->(cog:COG) | cog] AS cogs
UNWIND found AS ortholog
WITH gene, genome, cogs, ortholog.other AS other, ortholog.here AS here, size(found) AS there
OPTIONAL MATCH (gene)-[symbet:SYMBET]-(other)
RETURN genome, other.id AS gene,
  CASE here WHEN 1 THEN 'one' ELSE 'many' END + '-to-' +
  CASE there WHEN 1 THEN 'one' ELSE 'many' END AS relation,
  symbet.bits AS bits,
  COLLECT { MATCH (other)-[:MEMBER_OF]->(cog) WHERE cog IN cogs RETURN cog.id ORDER BY cog.id } AS cogs,
  other.description AS description
ORDER BY genome, gene
