// The clades of the species tree, with the genes gained, duplicated and lost on the way to each.
//
// `genes` counts those of the clade's ancestor. `symbet trees` makes the tree.
MATCH (clade:Clade:SymbetNode)
OPTIONAL MATCH (parent:Clade)-[branch:PARENT_OF]->(clade)
RETURN clade.name AS clade, parent.name AS parent, clade.genomes AS genomes, clade.genes AS genes,
  branch.gains AS gains, branch.duplications AS duplications, branch.losses AS losses,
  clade.support AS support,
  COLLECT {
    MATCH (clade)-[branch:PARENT_OF]->(child) RETURN child.name ORDER BY branch.position
  } AS children
ORDER BY genomes DESC, size(clade), clade
