// All pairs of orthologs between two genomes.
//
// Orthologs and the columns are as in the query `orthologs`.
//
// $a (genome): One genome.
// $b (genome): The other.
//
// :param {a: 'E_coli', b: 'B_subtilis'}
MATCH (a:Genome:SymbetNode {name: $a}), (b:Genome:SymbetNode {name: $b})
WITH a, b, a = b OR coalesce(a.clade = b.clade, false) AS oneLineage, COLLECT {
  MATCH (kin:Genome:SymbetNode) WHERE kin = b OR kin.clade = b.clade RETURN kin
} AS lineageB
CALL (a, b, oneLineage, lineageB) {
  MATCH (kin:Genome:SymbetNode)
  WHERE NOT oneLineage AND (kin = a OR kin.clade = a.clade)
  WITH kin, [genome IN lineageB | genome.name] AS names
  MATCH (kin)<-[:IN_GENOME]-(left)-[:SYMBET]-(right)
  WHERE right.genome IN names
  MATCH (left)-[:IN_PARALOG_OF*0..2]-(x {genome: a.name})
  WITH DISTINCT x, right
  MATCH (right)-[:IN_PARALOG_OF*0..2]-(y {genome: b.name})
  RETURN x, y
  UNION
  WITH a WHERE oneLineage
  MATCH (a)<-[:IN_GENOME]-(x)-[:SYMBET]-(y {genome: b.name})
  RETURN x, y
}
WITH x, collect(y) AS ys
UNWIND ys AS y
WITH y, collect({x: x, there: size(ys)}) AS xs
UNWIND xs AS pair
WITH pair.x AS x, y, size(xs) AS here, pair.there AS there
OPTIONAL MATCH (x)-[symbet:SYMBET]-(y)
RETURN x.id AS gene_a, y.id AS gene_b,
  CASE here WHEN 1 THEN 'one' ELSE 'many' END + '-to-' +
  CASE there WHEN 1 THEN 'one' ELSE 'many' END AS relation,
  symbet.bits AS bits, x.description AS description_a, y.description AS description_b
ORDER BY gene_a, gene_b
