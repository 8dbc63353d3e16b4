"""A project's nodes and relationships as lines of JSON, for a server whose files are not ours."""

import json
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path

import numpy as np

from symbet.store.database import Database
from symbet.store.manifest import check_format
from symbet.store.schema import BY_KEYS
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


def load_graph(lines: Iterable[str], update: Update, source: Path) -> Recipe:
    """Make a dump the whole of an update, and return its recipe."""
    records = map(json.loads, lines)
    project = next(records)
    check_format(project["format_version"], source)
    update.discard_everything()
    update.revision, update.issued = project["revision"], json.loads(project["issued"])
    new_key = np.zeros(project["next_key"], np.int64)
    for kind, *content in records:
        if len(content) == 1:
            old_keys = [node.pop("key") for node in content[0]]
            labels = f"Group:{kind}" if kind in _FORMAT_1_GROUPS else kind
            new_key[old_keys] = update.create(labels, content[0])
        else:
            sources, targets, properties = content
            update.copy_links(kind, new_key[sources], new_key[targets], properties)
    return Recipe.from_properties(project)
