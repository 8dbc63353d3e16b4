// The other genes of a gene's in-paralog set.
//
// In a clade, they may be of its other genomes too.
//
// $gene (gene): The gene.
//
// :param {gene: {genome: 'E_coli', id: 'b0001'}}
MATCH (gene:Gene:SymbetNode {id: $gene.id, genome: $gene.genome})
USING INDEX SEEK gene:Gene(id)
MATCH (gene)-[:IN_PARALOG_OF*1..2]-(other)
RETURN other.genome AS genome, other.id AS gene, other.length AS length,
  other.description AS description
ORDER BY genome, gene
