"""A stage's output in a check: nothing is written, and each difference is put into words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from symbet.core.analysis import Analysis
from symbet.core.catalog import GroupNodes
from symbet.core.group_kinds import GroupKind
from symbet.core.links import Links, unmatched
from symbet.core.records import Longs
from symbet.pipeline.output import KeyedGroups, Output, Row
from symbet.pipeline.run import Run

_Form = tuple[object, ...]


class Checking(Output):
    """Collects ``differences``. A node that the graph lacks gets the next of ``spare_keys``."""

    def __init__(
        self, run: Run, analysis: Analysis | None, is_clustering: bool, spare_keys: Iterator[int]
    ) -> None:
        super().__init__(run, analysis, is_clustering)
        self.differences: list[str] = []
        self._spare_keys = spare_keys

    def report(self, title: str, names: Sequence[str], count: int | None = None) -> None:
        """Note the things of one kind that differ, of which ``names`` may be only the first."""
        if names:
            self.differences.append(f"{title}: {count or len(names):,}, such as {names[0]}.")

    def spare_keys(self, count: int) -> Longs:
        """Return keys for nodes that the graph lacks."""
        return self._keys([{}] * count)

    def groups(
        self,
        kind: GroupKind,
        nodes: GroupNodes,
        members: bool = True,
        replacing: Longs | None = None,
    ) -> KeyedGroups:
        kept, title = self._stored_groups(kind, replacing), self._title(kind)
        compared = sorted({name for node in nodes.properties for name in node})
        waiting: dict[_Form, list[dict[str, Any]]] = {}
        for form, node in zip(self._forms(kept, compared), kept.properties, strict=True):
            waiting.setdefault(form, []).append(node)
        found = [(waiting.get(form) or [{}]).pop(0) for form in self._forms(nodes, compared)]
        wrong = sorted(str(node.get("id")) for rest in waiting.values() for node in rest)
        self.report(f"{title} that are wrong", wrong)
        firsts = (nodes.members[group][0] for group, node in enumerate(found) if not node)
        missing = [f"that of {self._run.catalog.gene_name(gene)}" for gene in firsts]
        self.report(f"{title} that are missing", missing)
        uses = Counter(str(node.get("id")) for node in kept.properties)
        self.report(f"{title} with a repeated ID", [name for name, n in uses.items() if n > 1])
        return KeyedGroups(self._keys(found), [node.get("id", "") for node in found])

    def nodes(self, labels: str, rows: Sequence[Row], identity: str) -> Longs:
        old = {node.get(identity): node for node in self._stored_nodes(labels)}
        found = [old.pop(row[identity], {}) for row in rows]
        wrong = [
            str(row[identity])
            for row, node in zip(rows, found, strict=True)
            if any(node.get(name) != value for name, value in row.items())
        ]
        self.report(f"{labels} nodes that are wrong or missing", wrong)
        self.report(f"{labels} nodes that should not be there", list(map(str, old)))
        return self._keys(found)

    def links(
        self, kind: str, links: Links, at: Longs, outgoing: bool = True, title: str = ""
    ) -> None:
        old = self._stored_links(kind, links, at, outgoing)
        verdicts = "should not be there", "are missing"
        for verdict, side, rows in zip(verdicts, (old, links), unmatched(old, links), strict=True):
            ends = [self._ends(side, row) for row in np.flatnonzero(rows)[:1]]
            self.report(f"{title or f'{kind} relationships'} that {verdict}", ends, int(rows.sum()))

    def record(self, **properties: Any) -> None:
        assert self._record
        kept = self._record.properties
        wrong = [name for name, value in properties.items() if kept.get(name) != value]
        self.report(f"Figures of {self._record.analysis.name} that are wrong", wrong)

    def _keys(self, nodes: Sequence[Row]) -> Longs:
        return np.array([node.get("key") or next(self._spare_keys) for node in nodes], np.int64)

    def _title(self, kind: GroupKind) -> str:
        if self._analysis and self._is_clustering:
            return f"Families of {self._analysis.name}"
        return f"{kind.label}s" + (f" and {kind.nested.label.lower()}s" if kind.nested else "")

    def _ends(self, links: Links, row: int) -> str:
        keys = [int(links.sources[row]), int(links.targets[row])]
        genes = self._run.old.genes.numbers(keys).tolist()
        return " - ".join(
            self._run.catalog.gene_name(gene) if gene >= 0 else f"the node with key {key}"
            for key, gene in zip(keys, genes, strict=True)
        )

    def _forms(self, nodes: GroupNodes, compared: Sequence[str]) -> list[_Form]:
        """Return all that describes each group but its ID: members, properties and parent."""
        own = [
            (keys.tobytes(), repr([node.get(name) for name in compared]))
            for keys, node in zip(
                nodes.member_keys(self._run.old.genes), nodes.properties, strict=True
            )
        ]
        return [
            (form, own[above] if above >= 0 else None)
            for form, above in zip(own, nodes.parent, strict=True)
        ]
