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
// The steps through bundles and proteins are for the compact layout.
CALL (gene, lineage) {
  MATCH (gene)-[:IN_PARALOG_OF*0..2]-()-[:IN_BUNDLE*0..1]->()-[:SYMBET|LINKED_TO]-(holder)
  MATCH (holder)<-[:IN_BUNDLE*0..1]-(partner)
  WHERE NOT partner.genome IN lineage
  OPTIONAL MATCH (partner)-[:IN_PARALOG_OF]->(first)
  WITH DISTINCT coalesce(first, partner) AS representative
  MATCH (representative)<-[:IN_PARALOG_OF*0..1]-(member)
  OPTIONAL MATCH (member)-[:IN_BUNDLE]->(bundle)
  WITH coalesce(bundle, member) AS holder, collect(representative) AS sets
  MATCH (holder)-[:SYMBET|LINKED_TO]-(far)
  WITH far, collect(sets) AS sets
  MATCH (far)<-[:IN_BUNDLE*0..1]-(back) WHERE back.genome IN lineage
  MATCH (back)-[:IN_PARALOG_OF*0..2]-(mine {genome: gene.genome})
  UNWIND sets AS some
  UNWIND some AS representative
  WITH representative, count(DISTINCT mine) AS here
  MATCH (representative)<-[:IN_PARALOG_OF*0..1]-(other)
  RETURN other, here
  UNION ALL
  MATCH (gene)-[:IN_BUNDLE*0..1]->()-[:SYMBET|LINKED_TO]-()<-[:IN_BUNDLE*0..1]-(other)
  WHERE other.genome IN lineage AND other.genome <> gene.genome
  RETURN other, COUNT {
    (other)-[:IN_BUNDLE*0..1]->()-[:SYMBET|LINKED_TO]-()<-[:IN_BUNDLE*0..1]-({genome: gene.genome})
  } AS here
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
  coalesce(symbet.bits, head(COLLECT {
    MATCH (p)<-[:ENCODES]-(gene)-[:IN_BUNDLE]->(one), (q)<-[:ENCODES]-(other)-[:IN_BUNDLE]->(two)
    WITH p, q, one, two LIMIT 1
    MATCH (one)-[:LINKED_TO]-(two), (p)-[aligned:ALIGNS]-(q) RETURN aligned.bits
  })) AS bits,
  COLLECT { MATCH (other)-[:MEMBER_OF]->(cog) WHERE cog IN cogs RETURN cog.id ORDER BY cog.id } AS cogs,
  other.description AS description
ORDER BY genome, gene
