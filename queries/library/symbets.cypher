// A gene's own SymBets, the strongest first.
//
// $gene (gene): The gene.
//
// :param {gene: {genome: 'E_coli', id: 'b0001'}}
MATCH (gene:Gene:SymbetNode {id: $gene.id, genome: $gene.genome})-[symbet:SYMBET]-(other)
USING INDEX SEEK gene:Gene(id)
RETURN other.genome AS genome, other.id AS gene, symbet.bits AS bits, symbet.evalue AS evalue,
  other.description AS description
ORDER BY bits DESC, genome, gene
