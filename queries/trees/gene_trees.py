"""Gene trees as the properties of GeneTree nodes, and back.

A node for each fork would double the graph, so one node holds a whole tree. ``genes`` has the keys
of its genes from left to right. ``duplications`` has three places in that list for each: where its
first side starts, where its second starts, and where that ends. ``nodes`` has the rest.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from symbet.algorithms.trees.events import GENE
from symbet.algorithms.trees.gene_tree import GeneTree
from symbet.core.catalog import StoredGenes
from symbet.core.errors import SymbetError
from symbet.core.paging import pages
from symbet.core.records import Ints, Longs
from symbet.queries.stored import read_properties
from symbet.store.database import Database

_GENES_A_PAGE = 50_000
#: Lengths and supports are stored as whole numbers of such parts.
_LENGTH_PARTS, _SUPPORT_PARTS = 100_000, 100

_TREES = "MATCH (n:GeneTree:SymbetNode) RETURN n.key, n.size ORDER BY size(n.id), n.id"


@dataclass(frozen=True)
class StoredTree:
    """A gene tree. Its leaves are places in ``genes``, which is sorted."""

    id: str
    tree: GeneTree
    genes: Ints
    cut_short: str | None


def tree_id(hogs: Iterable[str]) -> str:
    """Name a tree after the oldest of its HOGs at the root: that of SH000012 is ST000012."""
    oldest = min(filter(None, hogs), key=lambda hog: (len(hog), hog), default="")
    return oldest and f"ST{oldest[2:]}"


def tree_properties(tree: GeneTree, keys: Longs) -> dict[str, Any]:
    """Describe a tree, given the key of each of its family's genes."""
    lengths, supports = tree.lengths * np.float64(_LENGTH_PARTS), tree.supports * _SUPPORT_PARTS
    columns = np.rint(np.vstack([tree.events, tree.clades, lengths, supports])).astype(np.int64)
    return {
        "size": len(keys),
        "genes": keys[tree.order].tolist(),
        "duplications": tree.duplications.ravel().tolist(),
        "nodes": json.dumps(columns.tolist(), separators=(",", ":")),
    }


def stored_tree(node: Mapping[str, Any], numbers: Ints) -> StoredTree:
    """Undo `tree_properties`, given a number for each of the node's ``genes``."""
    if (numbers < 0).any():
        raise SymbetError(f"A gene of {node['id']} is gone. `symbet rebuild` repairs the trees.")
    events, clades, lengths, supports = np.array(json.loads(node["nodes"]), np.int64)
    genes, places = np.unique(numbers, return_inverse=True)
    leaves = np.full(len(events), -1, np.int32)
    leaves[events == GENE] = places
    tree = GeneTree(
        events.astype(np.uint8),
        leaves,
        clades.astype(np.int32),
        lengths / _LENGTH_PARTS,
        supports / _SUPPORT_PARTS,
    )
    return StoredTree(node["id"], tree, genes, node.get("cut_short"))


def stream_gene_trees(database: Database, genes: StoredGenes) -> Iterator[StoredTree]:
    """Yield all trees in the order of their IDs."""
    rows = database.read(_TREES)
    keys = np.array([key for key, _ in rows], np.int64)
    for page in pages((size for _, size in rows), _GENES_A_PAGE):
        nodes = {node["key"]: node for node in read_properties(database, keys[page])}
        for node in map(nodes.__getitem__, keys[page].tolist()):
            yield stored_tree(node, genes.numbers(node["genes"]))
