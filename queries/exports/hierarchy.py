"""The COGs' split trees out of Neo4j, some trees at a time."""

from collections.abc import Iterator
from typing import NamedTuple

from symbet.core.table import Kind, Sheet
from symbet.queries.exports.grouping import id_order
from symbet.store.database import Database

COGS_A_PAGE = 500

_COGS = "MATCH (cog:COG:SymbetNode) RETURN collect([cog.id, cog.key])"
_TREES = """
UNWIND $keys AS key
MATCH (cog:SymbetNode {key: key})-[:SPLITS_INTO*0..]->(g:SymbetNode)
USING INDEX SEEK cog:SymbetNode(key)
RETURN collect([
  g.id, head([(parent:SymbetNode)-[:SPLITS_INTO]->(g) | parent.id]), cog.id, g.path,
  g.min_stringency, g.max_stringency, g.size, g.genomes, g.resolved_to, coalesce(g.name, ''), g.key
])
"""


class Node(NamedTuple):
    """One group over a range of stringencies. All fields but ``key`` are exported."""

    group: str
    parent: str | None
    cog: str
    path: str
    min_stringency: int
    max_stringency: int
    size: int
    genomes: int
    resolved_to: int | None
    name: str
    key: int

    @property
    def depth(self) -> int:
        return self.path.count(".")


def stream_trees(database: Database) -> Iterator[list[Node]]:
    """Yield pages of whole trees in the order of their COGs' IDs, each tree in preorder."""
    cogs = sorted(database.read(_COGS)[0][0], key=lambda cog: id_order(cog[0]))
    for start in range(0, len(cogs), COGS_A_PAGE):
        keys = [key for _, key in cogs[start : start + COGS_A_PAGE]]
        nodes = [Node(*row) for row in database.read(_TREES, keys=keys)[0][0]]
        yield sorted(nodes, key=lambda n: (id_order(n.cog), [int(i) for i in n.path.split(".")]))


def hierarchy_sheet(database: Database) -> Sheet:
    kinds = [Kind.ID] * 4 + [Kind.COUNT] * 5 + [Kind.PROSE]
    rows = (node[:-1] for page in stream_trees(database) for node in page)
    return Sheet.from_rows(dict(zip(Node._fields[:-1], kinds, strict=True)), rows)
