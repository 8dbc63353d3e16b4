"""Groups into Neo4j: only what differs from the stored ones, under IDs that last."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from symbet.algorithms.succession import Succession, succeed
from symbet.core.catalog import GroupNodes, Turnover
from symbet.core.history import Change
from symbet.core.records import Longs
from symbet.store.update import Update

_PREFIXES = {"COG": "SC", "Subgroup": "SS", "Family": "SF"}
#: COGs overlap in single genes as a matter of course, so one shared gene does not link two.
_LEAST_SHARED = {"COG": 2, "Family": 1}


@dataclass(frozen=True)
class WrittenGroups:
    """The outcome of `write_groups`.

    Attributes:
        keys: Each new group's key.
        ids: Each new group's ID.
        created: The keys of the nodes that did not exist before.
        successors: For each retired ID, the keys and IDs of its successors, closest first.
    """

    keys: Longs
    ids: list[str]
    created: Longs
    successors: dict[str, dict[int, str]]
    changes: list[Change]


def write_groups(
    update: Update, turnover: Turnover, kind: str, old: GroupNodes, new: GroupNodes
) -> WrittenGroups:
    """Turn the old groups, oldest first, into the new ones. ``kind`` is that of the roots."""
    difference = _Difference(update, turnover, kind, old, new)
    created = difference.write_nodes()
    difference.write_members()
    difference.write_splits()
    changes = sorted(difference.changes(), key=lambda change: change.group)
    return WrittenGroups(difference.keys, difference.ids, created, difference.successors, changes)


class _Difference:
    def __init__(
        self, update: Update, turnover: Turnover, kind: str, old: GroupNodes, new: GroupNodes
    ) -> None:
        self.update, self.turnover, self.kind, self.old, self.new = update, turnover, kind, old, new
        self.old_keys = np.array([node["key"] for node in old.properties], np.int64)
        self.old_ids: list[str] = [node["id"] for node in old.properties]
        self.keys = np.zeros(len(new), np.int64)
        self.ids = [""] * len(new)
        self.named = old.members.renumber(turnover.namesake)
        self.links = self._match()

    def _match(self) -> Succession:
        common = np.full(len(self.turnover.new.keys), -1, np.int32)
        namesakes = self.turnover.namesake[self.turnover.namesake >= 0]
        common[namesakes] = namesakes
        roots = self.old.parent < 0, self.new.parent < 0
        return succeed(
            self.named, self.new.members.renumber(common), roots, _LEAST_SHARED[self.kind]
        )

    def write_nodes(self) -> Longs:
        edits: list[dict[str, Any]] = []
        for group, before in enumerate(self.links.predecessor.tolist()):
            if before >= 0:
                stored, wanted = self.old.properties[before], self.new.properties[group]
                self.keys[group], self.ids[group] = stored["key"], stored["id"]
                if edit := {name: v for name, v in wanted.items() if stored.get(name) != v}:
                    edits.append(edit | {"key": stored["key"]})
        self.update.set(edits)
        self.update.discard(self.old_keys[self.links.heir < 0])
        fresh = self.links.predecessor < 0
        roots = np.flatnonzero(fresh & (self.new.parent < 0))
        self._create(self.kind, roots[np.argsort(-self.new.members.sizes[roots], kind="stable")])
        self._create("Subgroup", np.flatnonzero(fresh & (self.new.parent >= 0)))
        return self.keys[fresh]

    def _create(self, kind: str, groups: Longs) -> None:
        issued = self.update.issued.get(kind, 0)
        self.update.issued[kind] = issued + len(groups)
        for number, group in enumerate(groups.tolist(), issued + 1):
            self.ids[group] = f"{_PREFIXES[kind]}{number:06}"
        nodes = [{"id": self.ids[group], **self.new.properties[group]} for group in groups.tolist()]
        self.keys[groups] = self.update.create(kind, nodes)

    def write_members(self) -> None:
        stored, wanted = self.old.members.renumber(self.turnover.survivor), self.new.members
        before = self.links.heir[stored.owners()], stored.members
        self._relink("MEMBER_OF", before, (wanted.owners(), wanted.members), self.turnover.new.keys)

    def write_splits(self) -> None:
        heir, old, new = self.links.heir, self.old.parent, self.new.parent
        before = heir[old >= 0], heir[old[old >= 0]]
        self._relink("SPLITS_INTO", before, (np.flatnonzero(new >= 0), new[new >= 0]), self.keys)

    def _relink(self, kind: str, before: Any, after: Any, source_keys: Longs) -> None:
        """Each state is (groups, sources). A relationship with an end of -1 goes with that node."""
        stays = (before[0] >= 0) & (before[1] >= 0)
        old = before[0][stays].astype(np.int64) << 32 | before[1][stays]
        new = after[0].astype(np.int64) << 32 | after[1]
        for write, codes, others in ((self.update.unlink, old, new), (self.update.link, new, old)):
            changed = codes[~np.isin(codes, others, assume_unique=True, kind="sort")]
            write(kind, source_keys[changed & 0xFFFFFFFF], self.keys[changed >> 32])

    @cached_property
    def _root_links(self) -> list[tuple[int, int, int]]:
        links = self.links
        roots = (self.old.parent[links.old] < 0) & (self.new.parent[links.new] < 0)
        columns = links.old[roots].tolist(), links.new[roots].tolist(), links.shared[roots].tolist()
        return list(zip(*columns, strict=True))

    @cached_property
    def successors(self) -> dict[str, dict[int, str]]:
        """A COG or family is succeeded by all that it is linked to, a subgroup by the closest."""
        links = self.links
        groups, first = np.unique(links.old, return_index=True)
        nested = self.old.parent[groups] >= 0
        closest = zip(groups[nested].tolist(), links.new[first[nested]].tolist(), strict=True)
        found: dict[str, dict[int, str]] = {
            self.old_ids[g]: {} for g in np.flatnonzero(links.heir < 0)
        }
        for before, after, *_ in (*self._root_links, *closest):
            if links.heir[before] < 0:
                found[self.old_ids[before]][int(self.keys[after])] = self.ids[after]
        return found

    def changes(self) -> Iterator[Change]:
        old_sizes, new_sizes = self.old.members.sizes.tolist(), self.new.members.sizes.tolist()
        sources = defaultdict(list)
        for before, after, shared in self._root_links:
            if self.links.heir[before] == after:
                gained, lost = new_sizes[after] - shared, old_sizes[before] - shared
                if gained or lost:
                    event = "changed" if gained and lost else "grown" if gained else "shrunk"
                    yield Change(self.ids[after], self.kind, event, gained, lost)
            elif self.links.predecessor[after] < 0 and self._gave_up_genes(before, after):
                sources[after].append(self.old_ids[before])
        for group in np.flatnonzero((self.new.parent < 0) & (self.links.predecessor < 0)).tolist():
            event = "split" if sources[group] else "created"
            yield Change(self.ids[group], self.kind, event, new_sizes[group], 0, sources[group])
        for group in np.flatnonzero((self.old.parent < 0) & (self.links.heir < 0)).tolist():
            into = list(self.successors[self.old_ids[group]].values())
            event = "merged" if into else "dissolved"
            yield Change(self.old_ids[group], self.kind, event, 0, old_sizes[group], into)

    def _gave_up_genes(self, before: int, after: int) -> bool:
        """Tell whether a new group has genes of an old one that the old one's heir has not."""
        taken = np.intersect1d(self.named[before], self.new.members[after])
        heir = self.links.heir[before]
        return bool(heir < 0 or not np.isin(taken, self.new.members[heir]).all())
