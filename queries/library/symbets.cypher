// A gene's own SymBets, the strongest first.
//
// $gene (gene): The gene.
//
// :param {gene: {genome: 'E_coli', id: 'b0001'}}
MATCH (gene:Gene:SymbetNode {id: $gene.id, genome: $gene.genome})
USING INDEX SEEK gene:Gene(id)
// The steps through bundles and proteins are for the compact layout.
MATCH (gene)-[:IN_BUNDLE*0..1]->()-[link:SYMBET|LINKED_TO]-()<-[:IN_BUNDLE*0..1]-(other)
WHERE other.genome <> gene.genome
WITH other, CASE type(link) WHEN 'SYMBET' THEN link ELSE head(COLLECT {
  MATCH (gene)-[:ENCODES]->(p), (other)-[:ENCODES]->(q)
  WITH p, q LIMIT 1 MATCH (p)-[aligned:ALIGNS]-(q) RETURN aligned
}) END AS symbet
RETURN other.genome AS genome, other.id AS gene, symbet.bits AS bits, symbet.evalue AS evalue,
  other.description AS description
ORDER BY bits DESC, genome, gene
