"""COGs cut out of their graph, each with its own edges alone, and packed into batches."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from symbet.algorithms.edge_search import edge_search
from symbet.algorithms.lists import Lists, lists_of
from symbet.core.kernels import kernel
from symbet.core.records import Graph, Groups, Ints, Longs, offsets_of

_BATCH_ENTRIES = 200_000


@dataclass(frozen=True)
class Batch:
    """Some COGs side by side as one graph, in which a vertex has a copy for each of its COGs.

    Attributes:
        first_cog: The first COG's number in the whole graph.
        cogs: Each COG's vertices in the whole graph. A position in ``members`` is a copy.
        genome_of: Each copy's genome.
    """

    first_cog: int
    cogs: Groups
    graph: Graph
    genome_of: Ints

    @property
    def edge_counts(self) -> Longs:
        return np.diff(self.graph.offsets[self.cogs.offsets]) // 2

    def cut(self, start: int, stop: int) -> "Batch":
        """Return a run of these COGs."""
        low, high = self.cogs.offsets[[start, stop]].tolist()
        offsets = self.graph.offsets[low : high + 1]
        return Batch(
            self.first_cog + start,
            Groups(self.cogs.offsets[start : stop + 1] - low, self.cogs.members[low:high]),
            Graph(offsets - offsets[0], self.graph.neighbours[offsets[0] : offsets[-1]] - low),
            self.genome_of[low:high],
        )


def cog_batches(graph: Graph, genome_of: Ints) -> Iterator[Batch]:
    """Yield the graph's COGs in batches of like size; at least one, which may be empty."""
    whole = _side_by_side(graph, genome_of)
    bins = whole.graph.offsets[whole.cogs.offsets[:-1]] // _BATCH_ENTRIES
    cuts = (np.flatnonzero(np.diff(bins)) + 1).tolist()
    for start, stop in pairwise([0, *cuts, len(whole.cogs)]):
        yield whole.cut(start, stop)


def _side_by_side(graph: Graph, genome_of: Ints) -> Batch:
    found = edge_search(graph)
    cogs = found.groups
    starts = offsets_of(np.bincount(found.edge_cog + 1, minlength=len(cogs) + 1)[1:])
    copies = Lists(np.zeros(len(cogs.members) + 1, np.int64), np.empty(starts[-1], np.int32))
    _deal_edges(lists_of(graph), found.edge_cog, lists_of(cogs), starts, copies)
    _renumber(copies, lists_of(cogs), np.empty(graph.vertex_count, np.int32))
    return Batch(0, cogs, Graph(*copies), np.asarray(genome_of, np.int32)[cogs.members])


@kernel
def _deal_edges(graph: Lists, edge_cog: Ints, cogs: Lists, cursor: Longs, copies: Lists) -> None:
    """Append each entry to the list of its vertex's copy in its COG."""
    current = cogs.offsets.copy()
    for vertex in range(len(graph.offsets) - 1):
        for entry in range(graph.offsets[vertex], graph.offsets[vertex + 1]):
            cog = edge_cog[entry]
            if cog >= 0:
                current[cog] += cogs.items[current[cog]] != vertex
                copies.items[cursor[cog]] = graph.items[entry]
                cursor[cog] += 1
                copies.offsets[current[cog] + 1] = cursor[cog]


@kernel
def _renumber(copies: Lists, cogs: Lists, copy_of: Ints) -> None:
    """Replace each neighbour by its copy in the same COG."""
    for cog in range(len(cogs.offsets) - 1):
        start, end = cogs.offsets[cog], cogs.offsets[cog + 1]
        for copy in range(start, end):
            copy_of[cogs.items[copy]] = copy
        for entry in range(copies.offsets[start], copies.offsets[end]):
            copies.items[entry] = copy_of[copies.items[entry]]
