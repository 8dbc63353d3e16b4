// The groups and genes whose name or description has all of some words, or that have this ID.
//
// Case and punctuation do not matter, and no character is an operator. COGs and families come
// first, the largest at the top.
//
// $text (text): The words.
// $limit (count, default 50): The most rows.
//
// :param {text: 'DNA gyrase', limit: 50}
WITH reduce(terms = '""', word IN split($text, ' ') |
  terms + ' +("' + replace(replace(word, '\\', '\\\\'), '"', '\\"') + '"' +
  // The index takes words that are joined by : _ or . for one.
  CASE WHEN word =~ '[\\p{L}\\p{N}:_.]{1,60}'
    THEN ' /(.*[:_.])?' + replace(toLower(word), '.', '[.]') + '([:_.].*)?/' ELSE ''
  END + ')'
) AS terms
CALL (terms) {
  MATCH (node:Group:SymbetNode {id: toUpper(trim($text))})
  USING INDEX SEEK node:Group(id)
  RETURN node
  UNION
  MATCH (node:Gene:SymbetNode {id: trim($text)})
  USING INDEX SEEK node:Gene(id)
  RETURN node ORDER BY node.genome
  UNION
  CALL db.index.fulltext.queryNodes('symbet_text', 'name:(' + terms + ')') YIELD node
  WHERE node:SymbetNode
  RETURN node ORDER BY node.size DESC, node.id LIMIT $limit
  UNION
  CALL db.index.fulltext.queryNodes('symbet_text', 'description:(' + terms + ')') YIELD node
  WHERE node:SymbetNode
  RETURN node ORDER BY node.genome, node.id LIMIT $limit
}
RETURN [kind IN labels(node) WHERE kind IN ['COG', 'Subgroup', 'Family', 'HOG', 'Gene']][0] AS kind,
  node.genome AS genome, node.id AS id, node.size AS size,
  coalesce(node.name, node.description) AS name
LIMIT $limit
