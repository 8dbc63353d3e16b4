"""SymBets out of Neo4j, in pages of one row a gene, straight into arrays.

Genes are found by key, so these streams also see what an update has staged.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from symbet.core.catalog import StoredGenes
from symbet.core.records import Flags, Graph, Ints, Longs
from symbet.store.database import Database, Statement

_PAGE = 10_000

_OUTGOING = """
UNWIND $keys AS key
MATCH (gene:SymbetNode {key: key}) USING INDEX SEEK gene:SymbetNode(key)
WITH COLLECT { MATCH (gene)-[:SYMBET]->(other) RETURN coalesce(other.key, 0) } AS row, key
RETURN collect(key), collect(row)
"""
_BOTH_WAYS = _OUTGOING.replace("->", "-")

#: The streams, to be planned ahead.
GRAPH_STATEMENT = Statement(_OUTGOING, {"keys": [0]})
NEIGHBOUR_STATEMENT = Statement(_BOTH_WAYS, {"keys": [0]})


def neighbours(database: Database, genes: StoredGenes, chosen: Flags) -> Flags:
    """Flag the chosen genes and their SymBets."""
    near = chosen.copy()
    for _, b in _stream(database, _BOTH_WAYS, genes, genes.keys[chosen]):
        near[b] = True
    return near


def symbet_graph(
    database: Database, genes: StoredGenes, inside: Flags, representative: Ints, lineage_of: Ints
) -> Graph:
    """Return the SymBet graph among some genes, with each in-paralog set as its representative."""
    ends = [np.empty((2, 0), np.int32)]
    for a, b in _stream(database, _OUTGOING, genes, genes.keys[inside]):
        kept = inside[b] & (lineage_of[a] != lineage_of[b])
        ends.append(representative[np.stack([a[kept], b[kept]])])
    a, b = np.concatenate(ends, axis=1)
    return Graph.from_edges(len(inside), a, b)


def _stream(
    database: Database, cypher: str, genes: StoredGenes, keys: Longs
) -> Iterator[tuple[Ints, Ints]]:
    """Yield the two ends of some SymBets at a time, without those to genes that are leaving."""
    for start in range(0, len(keys), _PAGE):
        [[own, rows]] = database.read(cypher, keys=keys[start : start + _PAGE].tolist())
        a = np.repeat(genes.numbers(own), [len(row) for row in rows])
        b = genes.numbers(np.fromiter(chain.from_iterable(rows), np.int64, len(a)))
        yield a[b >= 0], b[b >= 0]
