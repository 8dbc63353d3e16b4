"""Exact levels of a dense family, one after another, without listing its Turán graphs.

Every group holds a sink, so a level is known once its sinks are sorted into groups. A walk through
maximal cliques shows that two sinks are in one group. A group is shown to be whole, or *sealed*,
when a walk has seen all of it, or when no clique can lead out of its vertices.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import combinations, count

import numpy as np

from symbet.algorithms.stringency.dense_family import (
    MOST_VERTICES,
    DenseFamily,
    OutOfStepsError,
    elements,
)
from symbet.algorithms.stringency.levels import Levels
from symbet.algorithms.stringency.reduction import Reduced
from symbet.algorithms.stringency.turan_graphs import FIRST_SPLIT
from symbet.core.records import Groups, Ints

#: The maximal cliques that a walk visits at first. It goes further while the level is undecided.
_FIRST_WALK = 16


class _Level:
    """One level's sinks, in clusters that are each known to lie in one group.

    Attributes:
        members: For each cluster, named by its lowest sink, the vertices known to be in its group.
    """

    def __init__(self, family: DenseFamily, size: int, bounds: Iterable[int]) -> None:
        """Find the sinks. ``bounds`` are the groups one level down; each group lies in one."""
        self._family, self.size = family, size
        self._bound: dict[int, int] = {}
        for bound in bounds:
            for local in family.sinks(bound, size):
                sink = family.sink_below(local, size)
                self._bound[sink] = self._bound.get(sink, 0) | bound
        self.members = {sink: sink for sink in sorted(self._bound)}
        self._parent = dict(self.members)
        self._sealed: set[int] = set()

    def cluster_of(self, clique: int) -> int:
        return self._root(self._family.sink_below(clique, self.size))

    def decide(self) -> None:
        """Work until each cluster is a whole group."""
        length, waiting = _FIRST_WALK, self._open()
        # The lowest sink is in the first large clique, and the others mostly walk to it.
        walked = set(waiting[:1])
        while waiting:
            for cluster in waiting:
                if cluster in self.members and cluster not in walked:
                    self._walk(cluster, length, walked)
            for cluster in self._open():
                if cluster in self.members:
                    self._close(cluster, length)
            before, waiting, walked = waiting, self._open(), set()
            length *= 4 if waiting == before else 1

    def _open(self) -> list[int]:
        self._family.spend(len(self.members))
        return [cluster for cluster in self.members if cluster not in self._sealed]

    def _root(self, sink: int) -> int:
        while self._parent[sink] != sink:
            self._parent[sink] = self._parent[self._parent[sink]]
            sink = self._parent[sink]
        return sink

    def _merge(self, cluster: int, clique: int) -> int:
        """Note that a clique is in a cluster's group, and return the cluster that holds both."""
        low, high = sorted((self._root(cluster), self.cluster_of(clique)))
        if low != high:
            self._parent[high] = low
            self.members[low] |= self.members.pop(high)
        self.members[low] |= clique
        return low

    def _walk(self, cluster: int, length: int, walked: set[int]) -> None:
        """Walk until an earlier walk is met. A walk that ends has seen its whole group."""
        cliques = self._family.walk(cluster, self._family.everything, self.size)
        for visited, clique in enumerate(cliques, 1):
            met = self.cluster_of(clique) in walked
            cluster = self._merge(cluster, clique)
            if met or visited > length:
                walked.add(cluster)
                return
        self._sealed.add(cluster)

    def _close(self, cluster: int, length: int) -> None:
        """Seal a cluster if its group cannot leave its vertices, and no other fits in them."""
        cluster, doubts = self._gather(cluster)
        known = self.members[cluster]
        cleared: set[int] = set()
        if all(self._is_foreign(clique, cluster, length, cleared) for clique in doubts):
            others = (self.members[other] for other in self._open() if other != cluster)
            if all(vertices & ~known for vertices in others):
                self._sealed.add(cluster)

    def _gather(self, cluster: int) -> tuple[int, list[int]]:
        """Add vertices to a cluster. Return it, and its ways out into other open clusters."""
        cluster, known = self._absorb(cluster, cluster), 0
        doubts: list[int] = []
        while known != self.members[cluster]:
            known, doubts = self.members[cluster], []
            for vertex in elements(self._bound[cluster] & ~known):
                for clique in self._ways_out(cluster, vertex):
                    other = self.cluster_of(clique)
                    if other == cluster:
                        cluster = self._absorb(cluster, clique)
                        break
                    if other not in self._sealed:
                        doubts.append(clique)
        return cluster, doubts

    def _absorb(self, cluster: int, clique: int) -> int:
        """Add the vertices that are one swap from a clique of the cluster's group."""
        family = self._family
        maximal = family.complete(clique, family.everything)
        entrants = family.entrants(maximal, self.size)
        # A new vertex may lie across a bridge, which is hard to find again later.
        if len(self.members) - len(self._sealed) > 1:
            for vertex in elements(entrants & ~self.members[cluster]):
                successor = maximal & family.rows[vertex] | 1 << vertex
                cluster = self._merge(cluster, family.complete(successor, family.everything))
        self.members[cluster] |= entrants
        return cluster

    def _ways_out(self, cluster: int, vertex: int) -> Iterator[int]:
        """Yield the sinks of the cliques that have ``vertex`` and otherwise members alone."""
        self._family.spend(4)
        within = self.members[cluster] & self._family.rows[vertex]
        if within.bit_count() < self.size - 1 or self.members[cluster] >> vertex & 1:
            return
        for first in self._family.sinks(within, self.size - 1, just_one=True):
            yield first | 1 << vertex
            yield from (face | 1 << vertex for face in self._family.sinks(within, self.size - 1))

    def _is_foreign(self, way_out: int, cluster: int, length: int, cleared: set[int]) -> bool:
        """Return whether no walk among a cluster's vertices leads from it to this way out.

        The walks go backwards, from each clique of members next to the way out. Where two families
        share a few genes, they end soon. If one reaches the cluster, it has found a bridge.
        """
        known, walk = self.members[cluster], self._family.walk
        beside = known & self._family.rows[(way_out & ~known).bit_length() - 1]
        other, limit = self.cluster_of(way_out), len(cleared) + length
        for face in walk(way_out & known, beside, self.size - 1):
            for clique in walk(face, known, self.size):
                if clique in cleared:
                    break
                cleared.add(clique)
                other = self._merge(other, clique)
                if other == self._root(cluster) or len(cleared) > limit:
                    return False
        return True


def prove_levels(reduced: Reduced, overlap: int | None, steps: int) -> tuple[Levels, bool]:
    """Return as many levels of one COG as the steps allow, and whether those are all it has."""
    groups: list[Ints] = []
    sizes: list[int] = []
    parents: list[int] = []
    complete = False
    with suppress(OutOfStepsError):
        if reduced.graph.vertex_count > MOST_VERTICES:
            raise OutOfStepsError
        family = DenseFamily(reduced.graph, steps)
        below, row_of = None, {}
        for size in count(FIRST_SPLIT):
            level = _Level(family, size, below.members.values() if below else [family.everything])
            level.decide()
            complete = not level.members
            if complete or not _holds_for(overlap, level, family):
                break
            parents += [row_of[below.cluster_of(sink)] if below else -1 for sink in level.members]
            below, row_of = (
                level,
                {sink: row for row, sink in enumerate(level.members, len(groups))},
            )
            groups += map(family.original, level.members.values())
            sizes += [size] * len(level.members)
    found = reduced.with_twins(Groups.from_lists(groups))
    cog = np.zeros(len(found), np.int64)
    return Levels(found, cog, np.array(sizes, np.int64), np.array(parents, np.int64)), complete


def _holds_for(overlap: int | None, level: _Level, family: DenseFamily) -> bool:
    """Return whether a free overlap surely merges none of a level's groups."""
    if overlap is None or overlap >= level.size - 1:
        return True
    family.spend(len(level.members) ** 2)
    return all((a & b).bit_count() < overlap for a, b in combinations(level.members.values(), 2))
