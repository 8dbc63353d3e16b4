// All pairs of genes of two genomes that share a COG.
//
// This is the query `orthologs-between` with `--from groups`. A pair has a row for each shared group.
//
// $a (genome): One genome.
// $b (genome): The other.
//
// :param {a: 'E_coli', b: 'B_subtilis'}
MATCH (genome:Genome:SymbetNode) USING INDEX SEEK genome:Genome(name)
WHERE genome.name IN [$a, $b] AND $a <> $b
MATCH (genome)<-[:IN_GENOME]-(gene)-[:MEMBER_OF]->(cog:COG)
WITH cog, collect(gene) AS genes
WITH cog, [x IN genes WHERE x.genome = $a] AS xs, [y IN genes WHERE y.genome = $b] AS ys
UNWIND xs AS x
UNWIND ys AS y
RETURN x.id AS gene_a, y.id AS gene_b,
  CASE size(xs) WHEN 1 THEN 'one' ELSE 'many' END + '-to-' +
  CASE size(ys) WHEN 1 THEN 'one' ELSE 'many' END AS relation,
  cog.id AS group, x.description AS description_a, y.description AS description_b
ORDER BY gene_a, gene_b, group
