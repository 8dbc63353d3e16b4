// A gene's architecture: its parts in order, each with its family.
//
// It needs `symbet domains`. A gene that is not cut is one part, or none if it is in no family.
//
// $gene (gene): The gene.
//
// :param {gene: {genome: 'E_coli', id: 'b0002'}}
MATCH (gene:Gene:SymbetNode {id: $gene.id, genome: $gene.genome})-[part:HAS_DOMAIN]->(g:Family)
USING INDEX SEEK gene:Gene(id)
RETURN part.start AS start, part.end AS end, g.id AS group, g.genomes AS genomes, g.size AS size,
  g.name AS name
ORDER BY start
