// A gene's orthologs by its gene tree: the genes that it does not part from at a duplication.
//
// This is the query `orthologs` with `--from trees`. `hog` is the HOG at the root that holds both.
//
// $gene (gene): The gene.
// $genome (genome, optional): Only the orthologs in this genome.
//
// :param {gene: {genome: 'E_coli', id: 'b0001'}, genome: null}
MATCH (gene:Gene:SymbetNode {id: $gene.id, genome: $gene.genome})
USING INDEX SEEK gene:Gene(id)
MATCH (gene)-[:MEMBER_OF]->(hog:HOG)-[:IN_TREE]->(tree)
WITH gene, hog, tree.duplications AS d, tree.genes AS keys, COLLECT {
  MATCH (hog)<-[:MEMBER_OF]-(member) RETURN member
} AS members
WITH gene, hog, [i IN range(1, size(d) / 3) | d[3 * i - 3..3 * i]] AS sides,
  [member IN members | {
    gene: member, at: head([i IN range(0, size(keys) - 1) WHERE keys[i] = member.key])
  }] AS leaves
WITH gene, hog, sides, leaves, head([x IN leaves WHERE x.gene = gene | x.at]) AS own,
  [x IN leaves WHERE x.gene.genome = gene.genome | x.at] AS mine
UNWIND leaves AS leaf
WITH gene, hog, own, mine, leaf, [s IN sides WHERE s[0] <= leaf.at < s[2] |
  CASE WHEN leaf.at < s[1] THEN s[1..3] ELSE s[0..2] END
] AS paralogs
WITH gene, hog, own, leaf.gene AS other,
  [at IN mine WHERE none(side IN paralogs WHERE side[0] <= at < side[1])] AS back
WHERE other.genome <> gene.genome AND other.genome = coalesce($genome, other.genome) AND own IN back
WITH hog, other.genome AS genome, collect({other: other, here: size(back)}) AS found
UNWIND found AS ortholog
RETURN genome, ortholog.other.id AS gene,
  CASE ortholog.here WHEN 1 THEN 'one' ELSE 'many' END + '-to-' +
  CASE size(found) WHEN 1 THEN 'one' ELSE 'many' END AS relation,
  hog.id AS hog, ortholog.other.description AS description
ORDER BY genome, gene
