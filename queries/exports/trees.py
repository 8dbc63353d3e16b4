"""Split trees as nested JSON and as Newick.

A tree can be as deep as there are genomes, so both are written from preorder, without recursion.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

import numpy as np

from symbet.core.delimited import one_line
from symbet.queries.exports.hierarchy import Node, stream_trees
from symbet.queries.exports.reading import read_names
from symbet.queries.stored import read_members
from symbet.store.database import Database

_IMPLIED = ("parent", "cog", "key")


def newick(database: Database) -> Iterator[str]:
    for page in stream_trees(database):
        yield from (f"{newick_tree(tree)}\n" for tree in _trees(page))


def newick_tree(tree: Sequence[Node]) -> str:
    """A branch is as long as the number of levels that its group lasts."""
    parents = {node.parent for node in tree}

    def end(node: Node) -> str:
        label = one_line(f"{node.group} {node.name}").strip().replace("'", "''")
        levels = node.max_stringency - node.min_stringency + 1
        return f"{')' if node.group in parents else ''}'{label}':{levels}"

    return _nested(tree, lambda node: "(" if node.group in parents else "", end) + ";"


def nested_json(database: Database) -> Iterator[str]:
    genes, separator = read_names(database), "\n"
    catalog = genes.catalog
    spelled = [
        _json({"genome": catalog.names[genome], "gene": gene})
        for genome, gene in zip(catalog.genome_of.tolist(), catalog.ids, strict=True)
    ]
    members: dict[int, list[int]] = {}

    def start(node: Node) -> str:
        fields = {name: value for name, value in node._asdict().items() if name not in _IMPLIED}
        listed = ",".join(spelled[gene] for gene in members.pop(node.key))
        return f'{_json(fields)[:-1]},"genes":[{listed}],"children":['

    yield "["
    for page in stream_trees(database):
        keys = [node.key for node in page]
        groups = read_members(database, genes, np.array(keys, np.int64))
        members.update(zip(keys, (group.tolist() for group in groups), strict=True))
        for tree in _trees(page):
            yield separator + _nested(tree, start, lambda node: "]}")
            separator = ",\n"
    yield "\n]\n"


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def _trees(page: list[Node]) -> Iterator[list[Node]]:
    return (list(tree) for _, tree in groupby(page, key=lambda node: node.cog))


def _nested(tree: Sequence[Node], start: Callable[[Node], str], end: Callable[[Node], str]) -> str:
    """Put each node's children, parted by commas, between its start and its end."""
    pieces: list[str] = []
    ancestors: list[Node] = []
    for node in tree:
        if finished := ancestors[node.depth :]:
            pieces += [*map(end, reversed(finished)), ","]
        ancestors[node.depth :] = [node]
        pieces.append(start(node))
    return "".join([*pieces, *map(end, reversed(ancestors))])
