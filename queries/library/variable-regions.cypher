// The places between two core genes where genomes carry other genes, the richest first.
//
// `genomes` counts those that have such genes there, `variants` their different orders, and
// `longest` the genes of the longest. A region counts in a genome only if one contig spans it.
//
// $share (share, default 0.95): The least share of all genomes that makes a family core.
// $genomes (genomes, optional): Look only in these genomes.
// $clustering (clustering, default "pangenome"): A clustering of the synteny method.
//
// :param {share: 0.95, genomes: null, clustering: 'pangenome'}
MATCH (c:Clustering:SymbetNode {name: $clustering})
WITH c, $share * COUNT { (:Genome:SymbetNode) } - 1e-9 AS needed
MATCH (c)<-[:IN_CLUSTERING]-(accessory)<-[:MEMBER_OF]-(gene)
WHERE accessory.genomes < needed AND ($genomes IS NULL OR gene.genome IN $genomes)
MATCH (gene)<-[:NEXT]-()-[:MEMBER_OF]->(left:Family)
WHERE left.genomes >= needed AND EXISTS { (left)-[:IN_CLUSTERING]->(c) }
CALL (c, needed, gene) {
  MATCH (gene) (
    (inner)-[:NEXT]->() WHERE EXISTS {
      MATCH (inner)-[:MEMBER_OF]->(f:Family) WHERE f.genomes < needed AND (f)-[:IN_CLUSTERING]->(c)
    }
  )+ (beyond)
  MATCH (beyond)-[:MEMBER_OF]->(right:Family)
  WHERE right.genomes >= needed AND EXISTS { (right)-[:IN_CLUSTERING]->(c) }
  RETURN right, [each IN inner |
    head([(each)-[:MEMBER_OF]->(f:Family) WHERE EXISTS { (f)-[:IN_CLUSTERING]->(c) } | f.id])
  ] AS run
}
WITH gene.genome AS genome,
  CASE WHEN left.id < right.id OR (left = right AND run <= reverse(run))
    THEN {a: left, b: right, run: run} ELSE {a: right, b: left, run: reverse(run)} END AS region
WITH region.a AS a, region.b AS b, count(DISTINCT genome) AS genomes,
  collect(DISTINCT region.run) AS runs, max(size(region.run)) AS longest
WITH a, b, genomes, size(runs) AS variants, longest,
  COLLECT { UNWIND runs AS run UNWIND run AS id RETURN DISTINCT id ORDER BY id } AS families
RETURN a.id AS group_a, coalesce(a.symbol, a.name) AS name_a, b.id AS group_b,
  coalesce(b.symbol, b.name) AS name_b, genomes, variants, longest, families
ORDER BY size(families) DESC, genomes DESC, group_a, group_b
