// All pairs of orthologs between two genomes, by the gene trees.
//
// This is the query `orthologs-between` with `--from trees`.
//
// $a (genome): One genome.
// $b (genome): The other.
//
// :param {a: 'E_coli', b: 'B_subtilis'}
MATCH (genome:Genome:SymbetNode) USING INDEX SEEK genome:Genome(name)
WHERE genome.name IN [$a, $b] AND $a <> $b
MATCH (genome)<-[:IN_GENOME]-(gene)-[:MEMBER_OF]->(hog:HOG)-[:IN_TREE]->(tree)
WITH hog, tree, collect(gene) AS genes
WITH hog, genes, tree.duplications AS d, tree.genes AS keys
WITH hog, [i IN range(1, size(d) / 3) | d[3 * i - 3..3 * i]] AS sides,
  [gene IN genes | {
    gene: gene, at: head([i IN range(0, size(keys) - 1) WHERE keys[i] = gene.key])
  }] AS leaves
UNWIND [x IN leaves WHERE x.gene.genome = $a] AS x
WITH hog, x.gene AS x, [
  y IN leaves WHERE y.gene.genome = $b AND none(s IN sides WHERE
    s[0] <= x.at < s[1] <= y.at < s[2] OR s[0] <= y.at < s[1] <= x.at < s[2]
  ) | y.gene
] AS ys
UNWIND ys AS y
WITH hog, y, collect({x: x, there: size(ys)}) AS xs
UNWIND xs AS pair
RETURN pair.x.id AS gene_a, y.id AS gene_b,
  CASE size(xs) WHEN 1 THEN 'one' ELSE 'many' END + '-to-' +
  CASE pair.there WHEN 1 THEN 'one' ELSE 'many' END AS relation,
  hog.id AS hog, pair.x.description AS description_a, y.description AS description_b
ORDER BY gene_a, gene_b
