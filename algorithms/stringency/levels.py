"""Phase 3: the groups of every level, each the union of the Turán graphs that were joined."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from symbet.algorithms.lists import Lists, lists_of
from symbet.algorithms.stringency.free_overlap import flood_groups
from symbet.algorithms.stringency.level_forest import labels_at
from symbet.algorithms.stringency.neighbourhood import STORAGE_STEPS
from symbet.algorithms.stringency.reduction import Reduced
from symbet.algorithms.stringency.shared_genomes import join_turan_graphs
from symbet.algorithms.stringency.turan_graphs import FIRST_SPLIT, maximal_turan_graphs
from symbet.core.kernels import kernel
from symbet.core.records import Flags, Groups, Ints, Longs, offsets_of


@dataclass(frozen=True)
class Levels:
    """Groups of some COGs above level 3, parents first.

    Attributes:
        cog: Each group's COG in its batch.
        level: The row's last level. Its first is the one after its parent's last.
        parent: The row, further down, that holds the group's cliques; -1 for the COG itself.
    """

    groups: Groups
    cog: Longs
    level: Longs
    parent: Longs

    def select(self, wanted: Flags) -> "Levels":
        """Return some rows, among which are all their parents."""
        rows = np.flatnonzero(wanted)
        parent = np.append(np.cumsum(wanted) - 1, -1)[self.parent[rows]]
        return Levels(self.groups.take(rows), self.cog[rows], self.level[rows], parent)


def first_rows(parent: Longs, sizes: Longs) -> Longs:
    """Return the row that opens each row's node: an only child of equal size opens none."""
    children = np.bincount(parent + 1, minlength=len(parent) + 1)[parent + 1]
    extends = (parent >= 0) & (children == 1) & (sizes[parent] == sizes)
    node = np.where(extends, parent, np.arange(len(parent)))
    while not np.array_equal(node[node], node):
        node = node[node]
    return node


def total_of(groups: Groups, amounts: Longs) -> Longs:
    """Add up the amounts of each group's members."""
    return np.diff(offsets_of(amounts[groups.members])[groups.offsets])


def stack_groups(tables: Sequence[Groups]) -> Groups:
    sizes = np.concatenate([np.empty(0, np.int64), *(table.sizes for table in tables)])
    members = np.concatenate([np.empty(0, np.int32), *(table.members for table in tables)])
    return Groups(offsets_of(sizes), members)


def stack_levels(tables: Sequence[Levels]) -> Levels:
    """Join tables whose parents already name rows of the result."""
    none = np.empty(0, np.int64)
    return Levels(
        stack_groups([table.groups for table in tables]),
        np.concatenate([none, *(table.cog for table in tables)]),
        np.concatenate([none, *(table.level for table in tables)]),
        np.concatenate([none, *(table.parent for table in tables)]),
    )


def list_levels(reduced: Reduced, overlap: int | None, steps_left: Longs) -> Levels:
    """Give every level its rows. A COG whose steps fall below 0 keeps the levels done by then."""
    turans = maximal_turan_graphs(reduced, steps_left)
    joined = join_turan_graphs(reduced, turans, steps_left)
    cog = reduced.cog_of(turans.vertices.members[turans.vertices.offsets[:-1]])
    row = np.full(len(cog), -1, np.int64)
    alive = np.flatnonzero(steps_left[cog] >= 0)
    tables: list[Levels] = []
    level, rows, twin_counts = FIRST_SPLIT, 0, reduced.twins.sizes
    while len(alive):
        if overlap is None or overlap >= level - 1:
            labels = labels_at(joined, level, alive)
        else:
            labels = flood_groups(reduced, turans.vertices.take(alive), overlap, steps_left)
        order = np.argsort(labels, kind="stable")
        bounds = np.flatnonzero(np.diff(labels[order], prepend=-2, append=-2))
        clusters = Groups(bounds, alive[order].astype(np.int32))
        groups = _unions(turans.vertices, clusters, len(reduced.part))
        leaders = clusters.members[bounds[:-1]]
        sizes = np.add.reduceat(twin_counts[groups.members], groups.offsets[:-1])
        np.subtract.at(steps_left, cog[leaders], STORAGE_STEPS * sizes)
        paid = steps_left[cog[leaders]] >= 0
        leaders, groups = leaders[paid], reduced.with_twins(groups.take(np.flatnonzero(paid)))
        tables.append(Levels(groups, cog[leaders], np.full(len(leaders), level), row[leaders]))
        row[clusters.members] = rows + (np.cumsum(paid) - 1)[clusters.owners()]
        level, rows = level + 1, rows + len(leaders)
        alive = alive[(turans.width[alive] >= level) & (steps_left[cog[alive]] >= 0)]
    return stack_levels(tables)


def _unions(turans: Groups, clusters: Groups, vertex_count: int) -> Groups:
    """Return the vertices of each cluster of Turán graphs, in no order."""
    room = turans.sizes[clusters.members].sum()
    unions = Lists(np.zeros(len(clusters) + 1, np.int64), np.empty(room, np.int32))
    _unite(lists_of(turans), lists_of(clusters), np.full(vertex_count, -1, np.int32), unions)
    return Groups(unions.offsets, unions.items[: unions.offsets[-1]])


@kernel
def _unite(turans: Lists, clusters: Lists, last_cluster: Ints, unions: Lists) -> None:
    offsets, members = turans
    size = 0
    for cluster in range(len(clusters.offsets) - 1):
        for turan in clusters.items[clusters.offsets[cluster] : clusters.offsets[cluster + 1]]:
            for entry in range(offsets[turan], offsets[turan + 1]):
                if last_cluster[members[entry]] != cluster:
                    last_cluster[members[entry]] = cluster
                    unions.items[size] = members[entry]
                    size += 1
        unions.offsets[cluster + 1] = size
