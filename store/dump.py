"""A project's nodes and relationships as lines of JSON, for a server whose files are not ours."""

import json
from collections.abc import Iterator
from itertools import groupby
from operator import index
from pathlib import Path
from typing import Any, NamedTuple

from symbet.core.errors import InputError
from symbet.store.database import Database
from symbet.store.manifest import MALFORMED, check_format
from symbet.store.schema import BY_KEYS, KEY_LISTS
from symbet.store.state import Recipe
from symbet.store.update import Update

_PAGE = 2_000
#: Format 1 named these nodes by their last label alone.
_FORMAT_1_GROUPS = ("COG", "Subgroup", "Family")

_PROJECT = "MATCH (project:SymbetProject) RETURN properties(project)"
_KEYS = "MATCH (n:SymbetNode) WHERE n.key > 0 RETURN collect(n.key)"
_NODES = f"{BY_KEYS} RETURN [label IN labels(n) WHERE label <> 'SymbetNode'], properties(n)"
_LINKS = """
UNWIND $keys AS key
MATCH (n:SymbetNode {key: key})-[r]->(other:SymbetNode) USING INDEX SEEK n:SymbetNode(key)
WHERE other.key > 0
RETURN type(r), collect(key), collect(other.key), collect(properties(r))
"""


class Header(NamedTuple):
    revision: int
    issued: dict[str, int]
    recipe: Recipe


class Nodes(NamedTuple):
    """Nodes of one kind. ``keys`` are those that they had when they were dumped."""

    labels: str
    properties: list[dict[str, Any]]
    keys: list[int]


class Links(NamedTuple):
    """Relationships of one type. Their sources and targets are places among the dump's nodes."""

    kind: str
    ends: tuple[list[int], list[int]]
    properties: list[dict[str, Any]]


def dump_graph(database: Database) -> Iterator[str]:
    """Yield the project's node, then all other nodes from old to young, then the relationships."""
    yield json.dumps(database.read(_PROJECT)[0][0], default=str)
    keys = sorted(database.read(_KEYS)[0][0])
    pages = [keys[start : start + _PAGE] for start in range(0, len(keys), _PAGE)]
    for page in pages:
        for labels, rows in groupby(database.read(_NODES, keys=page), key=lambda row: row[0]):
            yield json.dumps([":".join(labels), [node for _, node in rows]], default=str)
    for page in pages:
        for links in database.read(_LINKS, keys=page):
            yield json.dumps(links, default=str)


def read_dump(path: Path) -> Iterator[Header | Nodes | Links]:
    """Yield a dump's header and then its other lines, checked."""
    place_of: dict[int, int] = {}
    number = 0
    with path.open("rb") as lines:
        for number, line in enumerate(lines, 1):
            try:
                record = json.loads(line)
                yield _header(record, path) if number == 1 else _batch(record, place_of)
            except (*MALFORMED, InputError) as error:
                cause = f"the line is no part of a dump ({error!r})."
                raise InputError(cause, path, number) from None
    if not number:
        raise InputError("the dump is empty.", path)


def load_graph(path: Path, update: Update) -> Recipe:
    """Make a dump the whole of an update, and return its recipe."""
    records = read_dump(path)
    header = next(records)
    assert isinstance(header, Header)
    update.discard_everything()
    update.revision, update.issued = header.revision, header.issued
    keys: list[int] = []
    renewed: dict[int, int] = {}
    lists: list[tuple[int, str, list[int]]] = []
    for record in records:
        if isinstance(record, Nodes):
            made = update.create(record.labels, record.properties).tolist()
            keys += made
            renewed.update(zip(record.keys, made, strict=True))
            if name := KEY_LISTS.get(record.labels):
                rows = zip(made, record.properties, strict=True)
                lists += [(key, name, node[name]) for key, node in rows if name in node]
        elif isinstance(record, Links):
            sources, targets = ([keys[place] for place in places] for places in record.ends)
            update.copy_links(record.kind, sources, targets, record.properties)
    # A list may name nodes that are younger than its own. One that was deleted stays unknown.
    update.set([{"key": key, name: [renewed.get(k, -1) for k in old]} for key, name, old in lists])
    return header.recipe


def _header(project: dict[str, Any], path: Path) -> Header:
    check_format(project["format_version"], path)
    issued = {kind: index(count) for kind, count in json.loads(project["issued"]).items()}
    return Header(index(project["revision"]), issued, Recipe.from_properties(project))


def _batch(record: list[Any], place_of: dict[int, int]) -> Nodes | Links:
    kind, *ends, rows = record
    if not (kind and kind.isprintable() and rows and all(type(row) is dict for row in rows)):
        raise ValueError("it needs a label or a type, and properties")
    if not ends:
        keys = [index(node.pop("key")) for node in rows]
        for key, node in zip(keys, rows, strict=True):
            if key in place_of:
                raise ValueError(f"the key {key} occurs twice")
            place_of[key] = len(place_of)
            if (name := KEY_LISTS.get(kind)) and name in node:
                node[name] = list(map(index, node[name]))
        return Nodes(f"Group:{kind}" if kind in _FORMAT_1_GROUPS else kind, rows, keys)
    sources, targets = ([place_of[key] for key in end] for end in ends)
    if not len(sources) == len(targets) == len(rows):
        raise ValueError("its lists differ in length")
    return Links(kind, (sources, targets), rows)
