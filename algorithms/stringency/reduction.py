"""Before the three phases: merge twins, and sort tied paralogs into the parts of Turán graphs."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from symbet.algorithms.lists import Lists, lists_of
from symbet.algorithms.stringency.batches import Batch
from symbet.core.kernels import kernel
from symbet.core.records import Flags, Graph, Groups, Ints, Longs, offsets_of

#: Bounds the edges that are added inside parts.
_LARGEST_PART = 64
#: A vertex's paralogs are sought among the neighbours of this many of its neighbours.
_WITNESSES = 3
#: Of a hub's neighbours, only this many for each of the vertex's own are looked at.
_REACH = 4


class Parts(NamedTuple):
    """Each vertex's part and weight, and a count for each part, which is 0 between uses."""

    part: Ints
    weight: Ints
    tally: Longs


@dataclass(frozen=True)
class Reduced:
    """A batch with one vertex for each set of twins: vertices with the same neighbours.

    Attributes:
        starts: Each COG's first vertex, and then the end.
        twins: The vertices of the whole graph that each vertex stands for.
        part: Each vertex's part, named by its first vertex. No edge of ``graph`` lies in a part.
        filled: ``graph`` with every edge inside a part added. Its cliques are Turán graphs.
        weight: How many vertices each can give to one clique. Above 1, it is a part of its own.
    """

    starts: Longs
    twins: Groups
    graph: Graph
    part: Ints
    filled: Graph
    weight: Ints

    def parts(self) -> Parts:
        return Parts(self.part, self.weight, np.zeros(len(self.part), np.int64))

    def cog_of(self, vertices: Ints) -> Longs:
        return np.searchsorted(self.starts, vertices, "right") - 1

    def with_twins(self, groups: Groups) -> Groups:
        """Return groups of these vertices as groups of the whole graph's."""
        twins = self.twins.take(groups.members)
        return Groups.from_pairs(len(groups), groups.owners()[twins.owners()], twins.members)


def reduce_batch(batch: Batch) -> Reduced:
    """Merge the vertices that have the same neighbours, and so are not adjacent."""
    merged, _ = _merge_alternatives(batch)
    return _with_parts(merged, np.ones(len(merged.twins), np.int32))


def weigh_batch(batch: Batch, weight: Longs) -> Reduced:
    """Also merge adjacent vertices with the same other neighbours, and add up their weights.

    ``weight`` has an entry for each of the batch's copies.
    """
    apart, kept = _merge_alternatives(batch)
    first_twin = _first_twins(_with_loops(apart.graph))
    merged, leads = _merge(apart, first_twin)
    return _with_parts(
        merged, np.bincount(first_twin, weight[kept], len(leads))[leads].astype(np.int32)
    )


class _Merged(NamedTuple):
    starts: Longs
    twins: Groups
    graph: Graph
    genome_of: Ints


def _merge_alternatives(batch: Batch) -> tuple[_Merged, Flags]:
    alone = Groups(np.arange(len(batch.genome_of) + 1), batch.cogs.members)
    whole = _Merged(batch.cogs.offsets, alone, batch.graph, batch.genome_of)
    return _merge(whole, _first_twins(batch.graph))


def _merge(before: _Merged, first_twin: Longs) -> tuple[_Merged, Flags]:
    """Keep the first of each set of twins, and flag those."""
    starts, twins, graph, genome_of = before
    kept = first_twin == np.arange(len(first_twin))
    if kept.all():
        return before, kept
    number = offsets_of(kept)
    twins = Groups.from_pairs(int(number[-1]), number[first_twin][twins.owners()], twins.members)
    stays = kept[graph.neighbours] & np.repeat(kept, np.diff(graph.offsets))
    graph = Graph(
        offsets_of(stays)[graph.offsets[np.append(kept, True)]],
        number.astype(np.int32)[graph.neighbours[stays]],
    )
    return _Merged(number[starts], twins, graph, genome_of[kept]), kept


def _with_loops(graph: Graph) -> Graph:
    vertices = np.arange(graph.vertex_count)
    earlier = np.add.reduceat(
        graph.neighbours < graph.sources(), graph.offsets[:-1], dtype=np.int64
    )
    neighbours = np.insert(graph.neighbours, graph.offsets[:-1] + earlier, vertices)
    return Graph(graph.offsets + np.arange(len(graph.offsets)), neighbours)


def _with_parts(merged: _Merged, weight: Ints) -> Reduced:
    starts, twins, graph, genome_of = merged
    part = np.arange(graph.vertex_count, dtype=np.int32)
    # A vertex that stands for a clique is of several genomes, and so a part of its own.
    _gather_parts(lists_of(graph), np.where(weight > 1, -2 - part, genome_of), part)
    return Reduced(starts, twins, graph, part, _fill_parts(graph, part), weight)


def _first_twins(graph: Graph) -> Longs:
    """Return the first vertex with the same neighbours as each. Hashes propose; lists decide."""
    lists = Groups(graph.offsets, graph.neighbours)
    keys = np.random.default_rng(0).integers(1 << 63, size=len(lists))
    hashes = np.add.reduceat(keys[lists.members], lists.offsets[:-1])
    _, firsts, kind = np.unique(hashes, return_index=True, return_inverse=True)
    vertices = np.arange(len(lists))
    first = np.where(lists.sizes[firsts[kind]] == lists.sizes, firsts[kind], vertices)
    later = np.flatnonzero(first != vertices)
    own = lists.take(later)
    mistaken = later[own.owners()[own.members != lists.take(first[later]).members]]
    first[mistaken] = mistaken
    return first


@kernel
def _gather_parts(graph: Lists, genome_of: Ints, part: Ints) -> None:
    """Put each vertex in the part of an earlier paralog with mostly the same neighbours.

    Any parts without inner edges give the same groups. Paralogs with unlike neighbours would only
    make more Turán graphs, so they stay apart.
    """
    offsets, neighbours = graph
    size = np.zeros(len(part), np.int64)
    adjacent_to, barred_for = size - 1, size - 1
    for vertex in range(len(part)):
        own = neighbours[offsets[vertex] : offsets[vertex + 1]]
        for other in own:
            adjacent_to[other] = barred_for[part[other]] = vertex
        for witness in own[:_WITNESSES]:
            for leader in neighbours[offsets[witness] : offsets[witness + 1]][: _REACH * len(own)]:
                if leader >= vertex or part[vertex] != vertex:
                    break
                has_room = 0 < size[leader] < _LARGEST_PART and barred_for[leader] != vertex
                if has_room and genome_of[leader] == genome_of[vertex]:
                    theirs, common = neighbours[offsets[leader] : offsets[leader + 1]], 0
                    for other in theirs:
                        common += adjacent_to[other] == vertex
                    if 2 * common > max(len(own), len(theirs)):
                        part[vertex] = leader
        size[part[vertex]] += 1


def _fill_parts(graph: Graph, part: Ints) -> Graph:
    vertices = np.arange(len(part))
    if np.array_equal(part, vertices):
        return graph
    mates = Groups.from_pairs(len(part), part, vertices).take(part)
    inner = mates.owners() != mates.members
    filled = Groups.from_pairs(
        len(part),
        np.concatenate([graph.sources(), mates.owners()[inner]]),
        np.concatenate([graph.neighbours, mates.members[inner]]),
    )
    return Graph(filled.offsets, filled.members)
