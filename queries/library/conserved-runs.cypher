// Runs of families that follow each other in nearly every genome, the longest first.
//
// `genomes` is the number of genomes that have the run's rarest pair of neighbours. The end of a
// contig parts two neighbours too, so draft assemblies need a share below 1.
//
// $share (share, default 0.9): The least share of the genomes in which each pair is adjacent.
// $least (count, default 3): The fewest families of a run.
// $clustering (clustering, default "pangenome"): A clustering of the synteny method.
//
// :param {share: 0.9, least: 3, clustering: 'pangenome'}
MATCH (c:Clustering:SymbetNode {name: $clustering})
WITH c, $share * (COUNT { (:Genome:SymbetNode) } - size(c.without_positions)) - 1e-9 AS needed
MATCH (c)<-[:IN_CLUSTERING]-(first)
WITH needed, first, COUNT { (first)-[r:ADJACENT_TO]-() WHERE r.genomes >= needed } AS ways
// A run passes through families with two such neighbours. One that closes a circle starts from the
// family with the lowest ID.
MATCH (first)-[step:ADJACENT_TO WHERE step.genomes >= needed]-(second) (
  (a)-[next:ADJACENT_TO]-(b)
  WHERE next.genomes >= needed AND (ways <> 2 OR a.id > first.id)
    AND COUNT { (a)-[r:ADJACENT_TO]-() WHERE r.genomes >= needed } = 2
)* (last)
WHERE CASE
  WHEN last = first THEN second.id < a[-1].id
  ELSE ways <> 2 AND first.id < last.id
    AND COUNT { (last)-[r:ADJACENT_TO]-() WHERE r.genomes >= needed } <> 2
END
WITH [first] + a + CASE WHEN last = first THEN [] ELSE [last] END AS run, [step] + next AS steps
WHERE size(run) >= $least
RETURN size(run) AS length,
  reduce(low = steps[0].genomes, s IN steps | CASE WHEN s.genomes < low THEN s.genomes ELSE low END)
    AS genomes,
  [f IN run | f.id] AS families, [f IN run WHERE f.symbol IS NOT NULL | f.symbol] AS symbols
ORDER BY length DESC, families
