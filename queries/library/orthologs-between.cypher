// All pairs of orthologs between two genomes.
//
// Orthologs and the columns are as in the query `orthologs`.
//
// $a (genome): One genome.
// $b (genome): The other.
//
// :param {a: 'E_coli', b: 'B_subtilis'}
MATCH (a:Genome:SymbetNode {name: $a}), (b:Genome:SymbetNode {name: $b})
USING INDEX SEEK a:Genome(name) USING INDEX SEEK b:Genome(name)
WITH a, b, a = b OR coalesce(a.clade = b.clade, false) AS oneLineage
CALL (a, b, oneLineage) {
  MATCH (kin:Genome:SymbetNode)
  WHERE NOT oneLineage AND (kin = b OR kin.clade = b.clade)
  WITH collect(kin) AS lineageB
  WITH COLLECT { UNWIND lineageB AS kin MATCH (kin)<-[:IN_GENOME]-(gene) RETURN gene } AS genesB
  MATCH (kin:Genome:SymbetNode)
  WHERE NOT oneLineage AND (kin = a OR kin.clade = a.clade)
  WITH genesB, collect(kin) AS lineageA
  UNWIND lineageA AS kin
  MATCH (kin)<-[:IN_GENOME]-(left)-[symbet:SYMBET]-(right)
  WHERE right IN genesB
  WITH DISTINCT left, right, symbet
  MATCH (left)-[:IN_PARALOG_OF*0..2]-(x {genome: $a})
  MATCH (right)-[:IN_PARALOG_OF*0..2]-(y {genome: $b})
  RETURN x, y, max(CASE WHEN x = left AND y = right THEN symbet.bits END) AS bits
  UNION ALL
  WITH a WHERE oneLineage
  MATCH (a)<-[:IN_GENOME]-(x)-[symbet:SYMBET]-(y {genome: $b})
  RETURN x, y, symbet.bits AS bits
}
WITH x, collect({y: y, bits: bits}) AS ys
UNWIND ys AS pair
WITH pair.y AS y, collect({x: x, bits: pair.bits, there: size(ys)}) AS xs
UNWIND xs AS pair
RETURN pair.x.id AS gene_a, y.id AS gene_b,
  CASE size(xs) WHEN 1 THEN 'one' ELSE 'many' END + '-to-' +
  CASE pair.there WHEN 1 THEN 'one' ELSE 'many' END AS relation,
  pair.bits AS bits, pair.x.description AS description_a, y.description AS description_b
ORDER BY gene_a, gene_b
