"""Exact levels of a dense family, one after another, without listing its Turán graphs.

Every group holds a sink, so a level is known once its sinks are sorted into groups. A walk through
maximal cliques shows that two sinks are in one group. A group is shown to be whole, or *sealed*,
when a walk has seen all of it, or when no clique can lead out of its vertices.
"""

from collections.abc import Iterator
from contextlib import suppress
from heapq import heappop, heappush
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

    def __init__(self, family: DenseFamily, size: int) -> None:
        self._family, self.size = family, size
        self.members = {sink: sink for sink in sorted(family.sinks(family.everything, size))}
        self._parent = dict(self.members)
        self._sealed: set[int] = set()

    def cluster_of(self, clique: int) -> int:
        return self._root(self._family.sink_below(clique, self.size))

    def decide(self) -> None:
        """Work until each cluster is a whole group."""
        length = _FIRST_WALK
        # The lowest sink is in the largest clique known; the others mostly walk to it.
        walked = set(self._open()[:1])
        while self._open():
            for cluster in self._open():
                if cluster in self.members and cluster not in walked:
                    self._walk(cluster, length, walked)
            for cluster in self._open():
                if cluster in self.members:
                    self._close(cluster)
            length, walked = 4 * length, set()

    def _open(self) -> list[int]:
        self._family.spend(len(self.members))
        return [cluster for cluster in self.members if cluster not in self._sealed]

    def _root(self, sink: int) -> int:
        while self._parent[sink] != sink:
            self._parent[sink] = self._parent[self._parent[sink]]
            sink = self._parent[sink]
        return sink

    def _merge(self, first: int, second: int) -> int:
        low, high = sorted((first, second))
        if low != high:
            self._parent[high] = low
            self.members[low] |= self.members.pop(high)
        return low

    def _walk(self, cluster: int, length: int, walked: set[int]) -> None:
        """Visit maximal cliques, large ones first, until the walk meets an earlier one or ends."""
        heap = [(0, cluster)]
        seen: set[int] = set()
        while heap and len(seen) < length:
            clique = self._family.complete(heappop(heap)[1])
            if clique in seen:
                continue
            seen.add(clique)
            other = self.cluster_of(clique)
            cluster = self._merge(cluster, other)
            self.members[cluster] |= clique
            if other in walked:
                walked.add(cluster)
                return
            for successor in self._family.successors(clique, self.size):
                self._family.spend(4)
                heappush(heap, (-successor.bit_count(), successor))
        (walked if heap else self._sealed).add(cluster)

    def _close(self, cluster: int) -> None:
        """Gather a group's vertices. Seal it if no other open cluster can be a part of it."""
        self._absorb(cluster, cluster)
        known, in_doubt = 0, False
        while known != self.members[cluster]:
            known, in_doubt = self.members[cluster], False
            for vertex in elements(self._family.everything & ~known):
                for clique in self._ways_out(cluster, vertex):
                    other = self._merge_around(clique ^ 1 << vertex)
                    cluster = self._root(cluster)
                    if other == cluster:
                        self._absorb(cluster, clique)
                        break
                    in_doubt |= other not in self._sealed
        others = (self.members[other] for other in self._open() if other != cluster)
        if not in_doubt and all(vertices & ~known for vertices in others):
            self._sealed.add(cluster)

    def _ways_out(self, cluster: int, vertex: int) -> Iterator[int]:
        """Yield a clique of each group that has one with ``vertex`` as its only non-member."""
        self._family.spend(4)
        within = self.members[cluster] & self._family.rows[vertex]
        if within.bit_count() < self.size - 1 or self.members[cluster] >> vertex & 1:
            return
        for first in self._family.sinks(within, self.size - 1, just_one=True):
            yield first | 1 << vertex
            yield from (face | 1 << vertex for face in self._family.sinks(within, self.size - 1))

    def _merge_around(self, face: int) -> int:
        """Merge the clusters of all cliques that add one vertex to ``face``."""
        apexes = elements(self._family.common_neighbours(face))
        cluster, *others = {self.cluster_of(face | 1 << apex) for apex in apexes}
        for other in others:
            cluster = self._merge(cluster, other)
        return cluster

    def _absorb(self, cluster: int, clique: int) -> None:
        maximal = self._family.complete(clique)
        for vertices in (maximal, *self._family.successors(maximal, self.size)):
            self.members[cluster] |= vertices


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
            level = _Level(family, size)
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
