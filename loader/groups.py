"""Groups into Neo4j: only what differs from the stored ones, under IDs that last."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from symbet.algorithms.succession import Succession, succeed
from symbet.core.catalog import GeneChanges, GroupNodes
from symbet.core.group_kinds import GroupKind
from symbet.core.history import Change
from symbet.core.links import Links
from symbet.core.records import Ints, Longs, pair_codes
from symbet.loader.links import relink
from symbet.store.update import Update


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
    update: Update,
    genes: GeneChanges,
    kind: GroupKind,
    old: GroupNodes,
    new: GroupNodes,
    members: bool = True,
) -> WrittenGroups:
    """Turn the old groups, oldest first, into the new ones. ``kind`` is that of the roots.

    Without ``members``, the relationships from the genes are left to the caller.
    """
    difference = _Difference(update, genes, kind, old, new)
    created = difference.write_nodes()
    if members:
        difference.write_members()
    difference.write_nesting()
    changes = sorted(difference.changes(), key=lambda change: change.group)
    return WrittenGroups(difference.keys, difference.ids, created, difference.successors, changes)


class _Difference:
    def __init__(
        self, update: Update, genes: GeneChanges, kind: GroupKind, old: GroupNodes, new: GroupNodes
    ) -> None:
        self.update, self.genes, self.kind, self.old, self.new = update, genes, kind, old, new
        self.old_keys = np.array([node["key"] for node in old.properties], np.int64)
        self.old_ids: list[str] = [node["id"] for node in old.properties]
        self.keys = np.zeros(len(new), np.int64)
        self.ids = [""] * len(new)
        self.named = old.members.renumber(genes.same_name)
        self.links = self._match()

    def _match(self) -> Succession:
        common = np.full(len(self.genes.new.keys), -1, np.int32)
        kept = self.genes.same_name[self.genes.same_name >= 0]
        common[kept] = kept
        numbers: dict[object, int] = {}

        def classes(nodes: GroupNodes) -> Any:
            marks = (node.get(self.kind.within or "") for node in nodes.properties)
            forms = zip((nodes.parent < 0).tolist(), marks, strict=True)
            return np.array([numbers.setdefault(form, len(numbers)) for form in forms], np.int32)

        alike = classes(self.old), classes(self.new)
        return succeed(self.named, self.new.members.renumber(common), alike, self.kind.least_shared)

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
        self._create(self.kind.nested or self.kind, np.flatnonzero(fresh & (self.new.parent >= 0)))
        return self.keys[fresh]

    def _create(self, kind: GroupKind, groups: Longs) -> None:
        issued = self.update.issued.get(kind.label, 0)
        self.update.issued[kind.label] = issued + len(groups)
        for number, group in enumerate(groups.tolist(), issued + 1):
            self.ids[group] = f"{kind.prefix}{number:06}"
        nodes = [{"id": self.ids[group], **self.new.properties[group]} for group in groups.tolist()]
        self.keys[groups] = self.update.create(kind.labels, nodes)

    def write_members(self) -> None:
        stored, wanted = self.old.member_keys(self.genes.old), self.new.member_keys(self.genes.new)
        heirs = self.links.heir[stored.owners()]
        before = Links.of(stored.members[heirs >= 0], self.keys[heirs[heirs >= 0]])
        after = Links.of(wanted.members, self.keys[wanted.owners()])
        relink(self.update, self.kind.membership, before, after)

    def write_nesting(self) -> None:
        heir, old, new = self.links.heir, self.old.parent, self.new.parent
        ends = np.stack([heir[old[old >= 0]], heir[old >= 0]])
        before = Links.of(*self.keys[ends[:, (ends >= 0).all(axis=0)]])
        after = Links.of(self.keys[new[new >= 0]], self.keys[new >= 0])
        relink(self.update, self.kind.nesting, before, after)

    @cached_property
    def _passages(self) -> list[tuple[int, int, int]]:
        """The links between two roots along which the ID or some genes passed, closest first.

        A link to a group that held the shared genes all along is none. Whether an update meets
        such a group depends on the region that it reads, which no event may.
        """
        links = self.links
        roots = (self.old.parent[links.old] < 0) & (self.new.parent[links.new] < 0)
        columns = links.old[roots].tolist(), links.new[roots].tolist(), links.shared[roots].tolist()
        return [
            (before, after, shared)
            for before, after, shared in zip(*columns, strict=True)
            if links.heir[before] == after or self._took_in(after, before)
        ]

    @cached_property
    def successors(self) -> dict[str, dict[int, str]]:
        """A root is succeeded by all that took its genes, a nested group by the closest in them."""
        links = self.links
        passed = [before << 32 | after for before, after, _ in self._passages]
        trees = pair_codes(_roots(self.old.parent)[links.old], _roots(self.new.parent)[links.new])
        rows = np.flatnonzero((self.old.parent[links.old] >= 0) & np.isin(trees, passed))
        groups, first = np.unique(links.old[rows], return_index=True)
        closest = zip(groups.tolist(), links.new[rows[first]].tolist(), strict=True)
        found: dict[str, dict[int, str]] = {
            self.old_ids[g]: {} for g in np.flatnonzero(links.heir < 0)
        }
        for before, after, *_ in (*self._passages, *closest):
            if links.heir[before] < 0:
                found[self.old_ids[before]][int(self.keys[after])] = self.ids[after]
        return found

    def changes(self) -> Iterator[Change]:
        old_sizes, new_sizes = self.old.members.sizes.tolist(), self.new.members.sizes.tolist()
        kind, sources = self.kind.label, defaultdict(list)
        for before, after, shared in self._passages:
            if self.links.heir[before] == after:
                gained, lost = new_sizes[after] - shared, old_sizes[before] - shared
                if gained or lost:
                    event = "changed" if gained and lost else "grown" if gained else "shrunk"
                    yield Change(self.ids[after], kind, event, gained, lost)
            elif self.links.predecessor[after] < 0 and self._gave_up_genes(before, after):
                sources[after].append(self.old_ids[before])
        for group in np.flatnonzero((self.new.parent < 0) & (self.links.predecessor < 0)).tolist():
            event = "split" if sources[group] else "created"
            yield Change(self.ids[group], kind, event, new_sizes[group], 0, sources[group])
        for group in np.flatnonzero((self.old.parent < 0) & (self.links.heir < 0)).tolist():
            into = list(self.successors[self.old_ids[group]].values())
            event = "merged" if into else "dissolved"
            yield Change(self.old_ids[group], kind, event, 0, old_sizes[group], into)

    def _took_in(self, after: int, before: int) -> bool:
        """Tell whether a new group gained genes of an old one, or grew and now holds them all."""
        members, former = self.new.members[after], self.links.predecessor[after]
        gained = members if former < 0 else np.setdiff1d(members, self.named[former])
        taken = self.named[before]
        return bool(np.isin(taken, gained).any() or (len(gained) and np.isin(taken, members).all()))

    def _gave_up_genes(self, before: int, after: int) -> bool:
        """Tell whether a new group has genes of an old one that the old one's heir has not."""
        taken = np.intersect1d(self.named[before], self.new.members[after])
        heir = self.links.heir[before]
        return bool(heir < 0 or not np.isin(taken, self.new.members[heir]).all())


def _roots(parent: Ints) -> Longs:
    """Return the root of each group's tree."""
    root = np.where(parent < 0, np.arange(len(parent)), parent)
    while not np.array_equal(higher := root[root], root):
        root = higher
    return root
