"""An all-or-nothing change of the graph, of any size.

1. *Stage.* New nodes, and the relationships that touch them, are written in batches. The nodes
   lack their public labels, so no pattern with labels finds them.
2. *Switch.* One transaction labels them, unlabels the nodes that go, makes the changes among the
   nodes that stay, and raises the revision.
3. *Clean up.* The unlabelled nodes are deleted in batches.

A first build has no old state to protect, so its nodes get their labels at once.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from symbet.core.records import Longs
from symbet.store.database import Statement
from symbet.store.manifest import FORMAT_VERSION
from symbet.store.schema import BY_KEYS
from symbet.store.state import ProjectState, Recipe
from symbet.store.writer import CLEAN_UP_STATEMENTS, Writer

_NODE_BATCH = 2_500
_LINK_BATCH = 10_000

# Labels and types are parameters, as each further statement is one more to plan. Only symbet's
# own names are ever formatted into these.
_CREATE = "UNWIND $nodes AS node CREATE (n:$($labels)) SET n = node"
_LABEL = "MATCH (n:SymbetNode) WHERE $first <= n.key < $end SET n:$($labels)"
# Each node is looked up once. One that a user has deleted stays a null, so that no other moves up.
_PAIRS = """
UNWIND $keys AS key
OPTIONAL MATCH (n:SymbetNode {key: key}) USING INDEX SEEK n:SymbetNode(key)
WITH collect([n]) AS nodes
UNWIND range(0, size($sources) - 1) AS i
WITH i, nodes[$sources[i]][0] AS a, nodes[$targets[i]][0] AS b
"""
_UNLINK = f"{_PAIRS} MATCH (a)-[r]->(b) WHERE type(r) = $kind DELETE r"
_SET = """
UNWIND $nodes AS node
MATCH (n:SymbetNode {key: node.key}) USING INDEX SEEK n:SymbetNode(key) SET n += node
"""
_EACH_KEY = """
UNWIND range(0, size($keys) - 1) AS i
MATCH (n:SymbetNode {key: $keys[i]}) USING INDEX SEEK n:SymbetNode(key)
"""
_COPY_LINKS = f"{_PAIRS} CREATE (a)-[r:$($kind)]->(b) SET r = $properties[i]"
_UNLABEL = """
WITH n, [label IN labels(n) WHERE label <> 'SymbetNode'] AS public
REMOVE n:$(public) SET n:SymbetDiscarded
"""
_DISCARD = BY_KEYS + _UNLABEL
_DISCARD_OLDER = "MATCH (n:SymbetNode) WHERE 0 < n.key < $key" + _UNLABEL
_FINISH = "MATCH (project:SymbetProject) SET project += $properties, project.state = 'cleaning'"


def commit_statements(first: bool) -> list[Statement]:
    """Return what the switch and the clean-up run, to be planned ahead: in a build, or later."""
    finish = Statement(_FINISH, {"properties": {}}, True)
    if first:
        return [Statement(_DISCARD_OLDER, {"key": 0}, True), finish]
    return [
        Statement(_LABEL, {"first": 0, "end": 0, "labels": [""]}, True),
        Statement(_SET, {"nodes": [{}]}, True),
        Statement(_DISCARD, {"keys": [0]}, True),
        Statement(_UNLINK, {"kind": "", "keys": [0], "sources": [0], "targets": [0]}, True),
        finish,
        *CLEAN_UP_STATEMENTS,
    ]


class GraphWriter(Protocol):
    """Whatever takes new nodes and relationships: an `Update`, or the importer."""

    def create(self, labels: str, nodes: Iterable[Mapping[str, Any]]) -> Longs: ...

    def create_columns(self, labels: str, columns: Mapping[str, Sequence[Any]]) -> Longs: ...

    def link(
        self, kind: str, sources: ArrayLike, targets: ArrayLike, **values: NDArray[Any]
    ) -> None: ...


class Update:
    """Collects one change. Nothing of it shows until `commit`.

    Readers are held up from its first write on, and not while the stages before that compute.
    """

    def __init__(self, writer: Writer, state: ProjectState) -> None:
        self.revision = state.revision + 1
        self.issued = dict(state.issued)
        self._writer = writer
        self._hidden = state.revision > 0
        self._first_key = self._next_key = state.next_key
        self._switch: list[tuple[str, dict[str, Any]]] = []
        self._discarded: list[int] = []
        self._begun = False

    def create(self, labels: str, nodes: Iterable[Mapping[str, Any]]) -> Longs:
        """Make nodes, with labels such as ``Group:COG``, and return their consecutive keys."""
        first, public = self._next_key, labels.split(":")
        staged = ["SymbetNode"] if self._hidden else ["SymbetNode", *public]
        rows = ({"key": key, **node} for key, node in enumerate(nodes, first))
        while batch := list(islice(rows, _NODE_BATCH)):
            self._stage(_CREATE, labels=staged, nodes=batch)
            self._next_key += len(batch)
        if self._hidden and self._next_key > first:
            span = {"first": first, "end": self._next_key, "labels": public}
            self._switch.append((_LABEL, span))
        return np.arange(first, self._next_key, dtype=np.int64)

    def create_columns(self, labels: str, columns: Mapping[str, Sequence[Any]]) -> Longs:
        """Make nodes from each property's values, with None where a node has none."""
        rows = zip(*columns.values(), strict=True)
        return self.create(labels, (dict(zip(columns, row, strict=True)) for row in rows))

    def link(
        self, kind: str, sources: ArrayLike, targets: ArrayLike, **values: NDArray[Any]
    ) -> None:
        """Make a relationship from each source key to its target key."""
        properties = ", ".join(f"{name}: ${name}[i]" for name in values)
        cypher = f"{_PAIRS} CREATE (a)-[:$($kind) {{{properties}}}]->(b)"
        self._link(cypher, kind, sources, targets, values)

    def copy_links(
        self, kind: str, sources: ArrayLike, targets: ArrayLike, properties: list[dict[str, Any]]
    ) -> None:
        """Make relationships as `link` does, with properties whose names need not be symbet's."""
        self._link(_COPY_LINKS, kind, sources, targets, {"properties": np.array(properties)})

    def _link(
        self,
        cypher: str,
        kind: str,
        sources: ArrayLike,
        targets: ArrayLike,
        values: Mapping[str, NDArray[Any]],
    ) -> None:
        a, b = np.asarray(sources, np.int64), np.asarray(targets, np.int64)
        staged = np.maximum(a, b) >= (self._first_key if self._hidden else 0)
        for batch in _batches(kind, a, b, values, np.flatnonzero(staged)):
            self._stage(cypher, **batch)
        self._switch += [
            (cypher, batch) for batch in _batches(kind, a, b, values, np.flatnonzero(~staged))
        ]

    def unlink(self, kind: str, sources: ArrayLike, targets: ArrayLike) -> None:
        """Delete the relationships of a type from each source key to its target key."""
        a, b = np.asarray(sources, np.int64), np.asarray(targets, np.int64)
        staying = np.flatnonzero(~np.isin([a, b], self._discarded).any(axis=0))
        self._switch += [(_UNLINK, batch) for batch in _batches(kind, a, b, {}, staying)]

    def set(self, nodes: Sequence[Mapping[str, Any]]) -> None:
        """Change properties of the nodes that each mapping's ``key`` names. None removes one."""
        if nodes:
            self._switch.append((_SET, {"nodes": nodes}))

    def set_columns(self, keys: Longs, columns: Mapping[str, Sequence[Any]]) -> None:
        """Change properties as `set` does, from each property's values for many nodes."""
        changes = ", ".join(f"n.{name} = $columns.{name}[i]" for name in columns)
        parameters = {"keys": keys.tolist(), "columns": dict(columns)}
        self._switch.append((f"{_EACH_KEY} SET {changes}", parameters))

    def discard(self, keys: ArrayLike) -> None:
        """Delete nodes with their relationships."""
        if listed := np.asarray(keys, np.int64).tolist():
            self._switch.append((_DISCARD, {"keys": listed}))
            self._discarded += listed

    def discard_everything(self) -> None:
        """Leave nothing of the project that the database holds, not even its counts."""
        self.revision, self.issued = 1, {}
        self._switch.append((_DISCARD_OLDER, {"key": self._first_key}))

    def commit(self, project_id: str, recipe: Recipe, attempt: str = "") -> None:
        self._begin()
        properties = recipe.properties() | {
            "format_version": FORMAT_VERSION,
            "attempt": attempt,
            "id": project_id,
            "revision": self.revision,
            "next_key": self._next_key,
            "issued": json.dumps(self.issued),
        }
        self._writer.write_all([*self._switch, (_FINISH, {"properties": properties})])
        self._writer.clean_up()

    def _begin(self) -> None:
        if not self._begun:
            self._writer.mark("updating")
            self._begun = True

    def _stage(self, cypher: str, **parameters: Any) -> None:
        self._begin()
        self._writer.write(cypher, **parameters)


def _batches(
    kind: str, a: Longs, b: Longs, values: Mapping[str, NDArray[Any]], rows: Longs
) -> Iterator[dict[str, Any]]:
    """Yield parameters for ``_PAIRS``. Sorted, a batch's relationships share many nodes."""
    rows = rows[np.argsort(a[rows], kind="stable")]
    for start in range(0, len(rows), _LINK_BATCH):
        batch = rows[start : start + _LINK_BATCH]
        keys, places = np.unique(np.r_[a[batch], b[batch]], return_inverse=True)
        yield {
            "kind": kind,
            "keys": keys.tolist(),
            "sources": places[: len(batch)].tolist(),
            "targets": places[len(batch) :].tolist(),
            **{name: column[batch].tolist() for name, column in values.items()},
        }
