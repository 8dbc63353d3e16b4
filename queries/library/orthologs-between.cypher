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
// The steps through bundles and proteins are for the compact layout.
CALL (a, b, oneLineage) {
  MATCH (kin:Genome:SymbetNode)
  WHERE NOT oneLineage AND (kin = b OR kin.clade = b.clade)
  WITH collect(kin) AS lineageB
  WITH COLLECT { UNWIND lineageB AS kin MATCH (kin)<-[:IN_GENOME]-(gene) RETURN gene } AS genesB
  MATCH (kin:Genome:SymbetNode)
  WHERE NOT oneLineage AND (kin = a OR kin.clade = a.clade)
  WITH genesB, collect(kin) AS lineageA
  UNWIND lineageA AS kin
  MATCH (kin)<-[:IN_GENOME]-(left)-[:IN_BUNDLE*0..1]->()-[link:SYMBET|LINKED_TO]-(holder)
  WITH genesB, holder, collect([left, link]) AS ends
  MATCH (holder)<-[:IN_BUNDLE*0..1]-(right)
  WHERE right IN genesB
  UNWIND ends AS end
  WITH DISTINCT end[0] AS left, right, end[1] AS link
  MATCH (left)-[:IN_PARALOG_OF*0..2]-(x {genome: $a})
  MATCH (right)-[:IN_PARALOG_OF*0..2]-(y {genome: $b})
  RETURN x, y, head(collect(CASE WHEN x = left AND y = right THEN link END)) AS link
  UNION ALL
  WITH a WHERE oneLineage
  MATCH (a)<-[:IN_GENOME]-(x)-[:IN_BUNDLE*0..1]->()-[link:SYMBET|LINKED_TO]-(holder)
  MATCH (holder)<-[:IN_BUNDLE*0..1]-(y {genome: $b}) WHERE $a <> $b
  RETURN x, y, link
}
WITH x, y, CASE type(link) WHEN 'LINKED_TO' THEN head(COLLECT {
  MATCH (x)-[:ENCODES]->(p), (y)-[:ENCODES]->(q)
  WITH p, q LIMIT 1 MATCH (p)-[aligned:ALIGNS]-(q) RETURN aligned.bits
}) ELSE link.bits END AS bits
WITH x, collect({y: y, bits: bits}) AS ys
UNWIND ys AS pair
WITH pair.y AS y, collect({x: x, bits: pair.bits, there: size(ys)}) AS xs
UNWIND xs AS pair
RETURN pair.x.id AS gene_a, y.id AS gene_b,
  CASE size(xs) WHEN 1 THEN 'one' ELSE 'many' END + '-to-' +
  CASE pair.there WHEN 1 THEN 'one' ELSE 'many' END AS relation,
  pair.bits AS bits, pair.x.description AS description_a, y.description AS description_b
ORDER BY gene_a, gene_b
