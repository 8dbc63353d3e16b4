// The genes of a COG, subgroup or family.
//
// $group (group): The group.
//
// :param {group: 'SC000001'}
MATCH (g:Group:SymbetNode {id: $group})<-[:MEMBER_OF]-()<-[:IN_BUNDLE*0..1]-(gene:Gene)
USING INDEX SEEK g:Group(id)
RETURN gene.genome AS genome, gene.id AS gene, gene.length AS length,
  gene.description AS description
ORDER BY genome, gene
