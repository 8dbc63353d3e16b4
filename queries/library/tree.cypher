// A group and all that it splits into, each parent before its children.
//
// `pattern` names the genomes present. Levels above `resolved_to` are unknown.
//
// $group (group): The group.
//
// :param {group: 'SC000001'}
MATCH (top:Group:SymbetNode {id: $group})-[:SPLITS_INTO*0..]->(g)
USING INDEX SEEK top:Group(id)
OPTIONAL MATCH (parent)-[:SPLITS_INTO]->(g)
RETURN g.id AS group, parent.id AS parent, g.path AS path,
  g.min_stringency AS min_stringency, g.max_stringency AS max_stringency,
  g.resolved_to AS resolved_to, g.genomes AS genomes, g.size AS size, g.name AS name,
  COLLECT {
    MATCH (g)<-[:MEMBER_OF]-()<-[:IN_BUNDLE*0..1]-(gene:Gene)
    RETURN DISTINCT gene.genome AS genome ORDER BY genome
  } AS pattern
ORDER BY [step IN split(path, '.') | toInteger(step)]
