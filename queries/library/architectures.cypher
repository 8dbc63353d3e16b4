// All architectures that hold a family, the commonest first.
//
// It needs `symbet domains`. Each has an example, the gene of median length, with its parts' ends.
// For a COG or a family of another clustering, they are the architectures of its genes.
//
// $group (group): The family.
//
// :param {group: 'SF000001'}
MATCH (g:Group:SymbetNode {id: $group})<-[:MEMBER_OF]-()<-[:IN_BUNDLE*0..1]-(gene:Gene)
USING INDEX SEEK g:Group(id)
MATCH (gene)-[part:HAS_DOMAIN]->(family:Family)
WITH gene, part, family ORDER BY part.start
WITH gene, collect(family) AS families, collect(part.end) AS ends
ORDER BY gene.length, gene.genome, gene.id
WITH families, collect({gene: gene, ends: ends}) AS found, count(DISTINCT gene.genome) AS genomes
WITH families, genomes, size(found) AS genes, found[size(found) / 2] AS example
RETURN [family IN families | family.id] AS architecture, genes, genomes,
  example.gene.genome AS genome, example.gene.id AS gene, example.ends AS ends,
  [family IN families | family.name] AS names
ORDER BY genes DESC, architecture
