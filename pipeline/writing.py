"""A stage's output in an update: only what differs from the stored graph is written."""

import json
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from symbet.core.analysis import Analysis
from symbet.core.catalog import GroupNodes
from symbet.core.group_kinds import GroupKind
from symbet.core.links import Links
from symbet.core.records import Groups, Longs
from symbet.loader.groups import write_groups
from symbet.loader.links import relink
from symbet.pipeline.output import KeyedGroups, Output, Row
from symbet.pipeline.run import Run
from symbet.queries.stored import labelled_keys
from symbet.store.update import GraphWriter, Update


class Writing(Output):
    """``graph`` takes what a stage knows to be new, and ``update`` any other change."""

    def __init__(
        self, run: Run, analysis: Analysis | None, is_clustering: bool, graph: GraphWriter
    ) -> None:
        super().__init__(run, analysis, is_clustering)
        self.graph = graph

    @property
    def update(self) -> Update:
        assert isinstance(self.graph, Update), "The importer only adds to an empty graph."
        return self.graph

    def groups(
        self,
        kind: GroupKind,
        nodes: GroupNodes,
        members: bool = True,
        replacing: Longs | None = None,
    ) -> KeyedGroups:
        old = self._stored_groups(kind, replacing)
        written = write_groups(self.update, self._run.genes, kind, old, nodes, members)
        self._run.changes += written.changes
        self._run.successors |= written.successors
        if self._is_clustering:
            clustering = np.full(len(written.created), self._record_key)
            self.graph.link("IN_CLUSTERING", written.created, clustering)
        return KeyedGroups(written.keys, written.ids)

    def nodes(self, labels: str, rows: Sequence[Row], identity: str) -> Longs:
        old = {node[identity]: node for node in self._stored_nodes(labels)}
        keys, edits = np.zeros(len(rows), np.int64), []
        for place, row in enumerate(rows):
            if node := old.pop(row[identity], None):
                keys[place] = node["key"]
                if edit := {name: value for name, value in row.items() if node.get(name) != value}:
                    edits.append(edit | {"key": node["key"]})
        if edits or old:
            self.update.set(edits)
            self.update.discard([node["key"] for node in old.values()])
        fresh = np.flatnonzero(keys == 0)
        keys[fresh] = self.graph.create(labels, (rows[place] for place in fresh.tolist()))
        return keys

    def links(
        self, kind: str, links: Links, at: Longs, outgoing: bool = True, title: str = ""
    ) -> None:
        self.relink(kind, self._stored_links(kind, links, at, outgoing), links)

    def relink(self, kind: str, old: Links, new: Links) -> None:
        """Do as `links`, for a stage that has read the stored relationships itself."""
        relink(self.graph, kind, old, new)

    def record(self, **properties: Any) -> None:
        assert self._analysis
        asked = {"stage": self._analysis.stage, "settings": json.dumps(self._analysis.settings)}
        self.update.set([{"key": self._record_key, **asked, **properties}])

    def drop(self, owned: Iterable[GroupKind | str]) -> None:
        """Delete the stage's nodes with their relationships, and retire its groups."""
        for kind in owned:
            if isinstance(kind, GroupKind):
                self.groups(kind, GroupNodes(Groups.from_lists([]), [], np.empty(0, np.int32)))
            else:
                self.update.discard(labelled_keys(self._run.database, kind))
        if self._record:
            self.update.discard([self._record.key])

    @cached_property
    def _record_key(self) -> int:
        assert self._analysis
        if self._record:
            return self._record.key
        label = "Clustering" if self._is_clustering else "Analysis"
        return int(self.graph.create(label, [{"name": self._analysis.name}])[0])
