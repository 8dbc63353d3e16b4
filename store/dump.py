"""A project's nodes and relationships as lines of JSON, for a server whose files are not ours."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from symbet.store.database import Database
from symbet.store.manifest import check_format
from symbet.store.schema import BY_KEYS, KINDS, RELATIONSHIPS
from symbet.store.state import Recipe
from symbet.store.update import Update

_PAGE = 2_000

_PROJECT = "MATCH (project:SymbetProject) RETURN properties(project)"
_NODES = f"{BY_KEYS} RETURN properties(n)"
_LINKS = """
UNWIND $keys AS key
MATCH (n:SymbetNode {key: key})-[r]->(other:SymbetNode) USING INDEX SEEK n:SymbetNode(key)
WHERE type(r) IN $types
RETURN type(r), collect(key), collect(other.key), collect(properties(r))
"""


def dump_graph(database: Database) -> Iterator[str]:
    """Yield the project's node, then all other nodes from old to young, then the relationships."""
    yield json.dumps(database.read(_PROJECT)[0][0], default=str)
    pages = []
    for kind, labels in KINDS.items():
        [[keys]] = database.read(f"MATCH (n:SymbetNode:{labels}) RETURN collect(n.key)")
        keys.sort()
        for start in range(0, len(keys), _PAGE):
            pages.append(page := keys[start : start + _PAGE])
            nodes = [node for (node,) in database.read(_NODES, keys=page)]
            yield json.dumps([kind, nodes], default=str)
    for page in pages:
        for links in database.read(_LINKS, keys=page, types=list(RELATIONSHIPS)):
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
        if kind in KINDS:
            old_keys = [node.pop("key") for node in content[0]]
            new_key[old_keys] = update.create(kind, content[0])
        else:
            sources, targets, links = content
            values = {
                name: np.array([link[name] for link in links]) for name in RELATIONSHIPS[kind]
            }
            update.link(kind, new_key[sources], new_key[targets], **values)
    return Recipe.from_properties(project)
