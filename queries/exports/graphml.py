"""GraphML, for Cytoscape: genes as nodes, and SymBets as edges."""

from collections.abc import Iterator, Mapping

import numpy as np

from symbet.core.progress import Reporter
from symbet.core.records import Groups, Ints
from symbet.queries.exports.grouping import Choice, Grouping, read_grouping
from symbet.queries.exports.markup import DECLARATION, escaped
from symbet.queries.exports.reading import stream_genes, stream_symbets
from symbet.store.database import Database

CLOSING = "  </graph>\n</graphml>\n"

_NODE_KEYS = {
    "name": "string",
    "genome": "string",
    "description": "string",
    "length": "int",
    "groups": "string",
}
_EDGE_KEYS = {"bits": "double", "evalue": "double"}


def of_groups(grouping: Grouping) -> Iterator[str]:
    """The groups' genes, and all SymBets between them."""
    return _document(grouping, np.unique(grouping.members.members))


def of_symbets(database: Database) -> Iterator[str]:
    """Every gene with its COGs, and every SymBet."""
    cogs = read_grouping(database, Choice(), Reporter().warn)
    return _document(cogs, np.arange(len(cogs.genes.keys), dtype=np.int32))


def opening(node_keys: Mapping[str, str], edge_keys: Mapping[str, str]) -> Iterator[str]:
    """Yield all that comes before the nodes, given each attribute's type."""
    yield DECLARATION + '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for owner, keys in (("node", node_keys), ("edge", edge_keys)):
        for key, kind in keys.items():
            yield f'  <key id="{key}" for="{owner}" attr.name="{key}" attr.type="{kind}"/>\n'
    yield '  <graph id="symbet" edgedefault="undirected">\n'


def node(name: str, cells: Mapping[str, str]) -> str:
    data = "".join(f'<data key="{key}">{escaped(value)}</data>' for key, value in cells.items())
    return f'    <node id="{name}">{data}</node>\n'


def _document(grouping: Grouping, genes: Ints) -> Iterator[str]:
    yield from opening(_NODE_KEYS, _EDGE_KEYS)
    yield from _nodes(grouping, genes)
    for page in stream_symbets(grouping.database, grouping.genes, genes):
        for a, b, bits, evalue in zip(*(column.tolist() for column in page), strict=True):
            yield (
                f'    <edge source="n{a}" target="n{b}"><data key="bits">{bits}</data>'
                f'<data key="evalue">{evalue}</data></edge>\n'
            )
    yield CLOSING


def _nodes(grouping: Grouping, genes: Ints) -> Iterator[str]:
    members = grouping.members
    groups_of = Groups.from_pairs(len(grouping.genes.keys), members.members, members.owners())
    for gene in stream_genes(grouping.database, grouping.genes, genes):
        groups = ",".join(grouping.ids[group] for group in groups_of[gene.number].tolist())
        values = gene.id, gene.genome, gene.description, str(gene.length), groups
        yield node(f"n{gene.number}", dict(zip(_NODE_KEYS, values, strict=True)))
