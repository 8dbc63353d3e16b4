"""Where a stage says what the graph should hold. An update makes it so, and a check compares."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from symbet.core.analysis import Analysis
from symbet.core.catalog import GroupNodes
from symbet.core.group_kinds import GroupKind
from symbet.core.links import Links
from symbet.core.records import Longs
from symbet.pipeline.run import Run
from symbet.queries import stored

Row = Mapping[str, Any]


class KeyedGroups(NamedTuple):
    """The key and the lasting ID of each group that a stage gave."""

    keys: Longs
    ids: Sequence[str]


class Output(ABC):
    """One stage's part of the graph. Each call gives all that there should be of one kind.

    Args:
        analysis: The analysis that the stage runs for, if it is no part of every project.
        is_clustering: Whether its groups hang on a Clustering node, beside those of others.
    """

    def __init__(self, run: Run, analysis: Analysis | None, is_clustering: bool) -> None:
        self._run, self._analysis, self._is_clustering = run, analysis, is_clustering
        self._record = run.old.analyses.get(analysis.name) if analysis else None

    @abstractmethod
    def groups(
        self,
        kind: GroupKind,
        nodes: GroupNodes,
        members: bool = True,
        replacing: Longs | None = None,
    ) -> KeyedGroups:
        """Give groups, which take over the IDs of the stored ones that they are closest to.

        Args:
            members: False if the stage gives the relationships from the genes through `links`.
            replacing: The keys of the stored groups that these stand for, if not of all.
        """

    @abstractmethod
    def nodes(self, labels: str, rows: Sequence[Row], identity: str) -> Longs:
        """Give all nodes with these labels, and get their keys.

        A stored node stays if it agrees with a row in the property ``identity``.
        """

    @abstractmethod
    def links(
        self, kind: str, links: Links, at: Longs, outgoing: bool = True, title: str = ""
    ) -> None:
        """Give all relationships of a type that start at the keys ``at``, or else that end there.

        ``title`` is what a check calls them.
        """

    @abstractmethod
    def record(self, **properties: Any) -> None:
        """Give further properties of the node that records the analysis."""

    def stored_group_keys(self, kind: GroupKind) -> Longs:
        """Return the keys of the stage's stored groups of a kind, nested ones too, oldest first."""
        database = self._run.database
        if self._run.old.is_empty or (self._analysis and not self._record):
            return stored.NO_KEYS
        if self._record and self._is_clustering:
            return stored.family_keys(database, self._record)
        kinds = (kind, kind.nested) if kind.nested else (kind,)
        return stored.labelled_keys(database, *(each.labels for each in kinds))

    def _stored_groups(self, kind: GroupKind, keys: Longs | None) -> GroupNodes:
        keys = self.stored_group_keys(kind) if keys is None else keys
        return stored.read_groups(self._run.database, self._run.old.genes, keys, kind)

    def _stored_nodes(self, labels: str) -> list[dict[str, Any]]:
        if self._run.old.is_empty:
            return []
        database = self._run.database
        return stored.read_properties(database, stored.labelled_keys(database, labels))

    def _stored_links(self, kind: str, like: Links, at: Longs, outgoing: bool) -> Links:
        known = at[at < self._run.old.state.next_key]
        return stored.read_links(self._run.database, kind, known, like.values, outgoing)
