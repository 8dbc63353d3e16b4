"""Markov clustering, block by block.

MCL (van Dongen 2000) squares a graph's matrix of transition probabilities and raises each entry to
a power, in turn, until nothing changes. Parts of the graph that fall apart never meet again, so
each such block is iterated alone, and only until it settles (Szilágyi and Szilágyi, "Efficient
Markov clustering algorithm for protein sequence grouping").

An iteration takes O(n d²) steps for n unsettled vertices with d entries a row.

>>> graph = Graph.from_edges(6, [0, 0, 1, 2, 3, 3, 4], [1, 2, 2, 3, 4, 5, 5])
>>> [group.tolist() for group in mcl(graph, 2.0)]
[[0, 1, 2], [3, 4, 5]]
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from symbet.algorithms.components import component_labels
from symbet.algorithms.mcl_flow import (
    Flow,
    Step,
    advance,
    changed_rows,
    initial_flow,
    select,
    symmetrised,
)
from symbet.core.clustering import MCL_THRESHOLD, check_mcl
from symbet.core.records import Doubles, Flags, Graph, Groups, Ints, Longs, offsets_of
from symbet.core.workers import Workers

#: Rounding can leave a block swinging by one unit for ever. Its clusters are long fixed by then.
MOST_ITERATIONS = 1000

#: A block with more entries is shared among the workers by rows. Smaller ones travel in batches.
_TASK_ENTRIES = 100_000


class _Rule(NamedTuple):
    inflation: float
    symmetrise: bool
    threshold: float


@dataclass(frozen=True)
class _Blocks:
    """The paper's block-diagonal S, with its buffers R (``vertices``) and Q (``bounds``)."""

    flow: Flow
    vertices: Ints
    bounds: Longs
    rule: _Rule
    iteration: int

    @property
    def entries(self) -> Longs:
        return np.diff(self.flow.offsets[self.bounds])

    def take(self, blocks: Longs) -> "_Blocks":
        rows = Groups(self.bounds, np.arange(self.flow.size, dtype=np.int32)).take(blocks)
        flow = select(self.flow, rows.members.astype(np.int64))
        return replace(self, flow=flow, vertices=self.vertices[rows.members], bounds=rows.offsets)


#: Pairs of vertices, as two rows, whose connected components are the clusters.
_Links = Ints


def mcl(
    graph: Graph,
    inflation: float,
    workers: Workers = Workers(),  # noqa: B008
    symmetrise: bool = False,
    threshold: float = MCL_THRESHOLD,
    loops: Doubles | None = None,
) -> Groups:
    """Return the clusters, largest first, with every vertex in exactly one.

    Args:
        graph: Edges without a positive weight are ignored. With no weights, all are equal.
        inflation: The power. A larger one gives smaller clusters.
        symmetrise: Keep the matrix symmetric, as the Szilágyis do.
        threshold: Smaller probabilities are dropped: after expansion, or after symmetrising.
        loops: The weight of each vertex's loop, if not that of its heaviest edge.
    """
    check_mcl(inflation, threshold)
    count = graph.vertex_count
    if not count:
        return Groups.from_lists([])
    rule = _Rule(float(inflation), symmetrise, float(threshold))
    flow = (
        symmetrised(initial_flow(graph, inflation, loops), threshold)
        if symmetrise
        else initial_flow(graph, 1, loops)
    )
    whole = _Blocks(flow, np.arange(count, dtype=np.int32), offsets_of([count]), rule, 0)
    large, done = _split(whole, np.ones(count, np.bool_))
    links, batches = [done], list[_Blocks]()
    while True:
        is_small = large.entries <= _TASK_ENTRIES
        batches += _batches(large, np.flatnonzero(is_small))
        if is_small.all():
            break
        large, done = _iterate(large.take(np.flatnonzero(~is_small)), workers)
        links.append(done)
    links += workers.run(_settle, batches)
    joined = Groups.from_pairs(count, *np.concatenate(links, axis=1))
    return Groups.from_labels(component_labels(joined.offsets, joined.members))


def _batches(blocks: _Blocks, chosen: Longs) -> Iterator[_Blocks]:
    batch = np.cumsum(blocks.entries[chosen]) // (2 * _TASK_ENTRIES)
    for part in np.split(chosen, np.flatnonzero(np.diff(batch)) + 1):
        if len(part):
            yield blocks.take(part)


def _settle(blocks: _Blocks) -> _Links:
    links = []
    while blocks.flow.size:
        blocks, done = _iterate(blocks, None)
        links.append(done)
    return np.concatenate(links, axis=1)


def _iterate(blocks: _Blocks, workers: Workers | None) -> tuple[_Blocks, _Links]:
    """Run one iteration, and return the blocks that go on and the links of those that settled."""
    flow, rule = blocks.flow, blocks.rule
    cutoff = 0.0 if rule.symmetrise else rule.threshold
    step = Step(flow, blocks.bounds, 0, flow.size, rule.inflation, cutoff)
    after = advance(step)[1] if workers is None else _advance_in_slices(step, workers)
    if rule.symmetrise:
        after = symmetrised(after, rule.threshold)
    changed = changed_rows(flow, after) & (blocks.iteration + 1 < MOST_ITERATIONS)
    return _split(replace(blocks, flow=after, iteration=blocks.iteration + 1), changed)


def _advance_in_slices(step: Step, workers: Workers) -> Flow:
    offsets = step.flow.offsets
    cuts = np.searchsorted(offsets, np.linspace(0, offsets[-1], 4 * workers.threads + 1))
    slices = (
        step._replace(start=start, end=end) for start, end in pairwise(np.unique(cuts).tolist())
    )
    parts = [part for _, part in sorted(workers.run(advance, slices), key=lambda result: result[0])]
    return Flow(
        offsets_of(np.concatenate([np.diff(part.offsets) for part in parts])),
        np.concatenate([part.targets for part in parts]),
        np.concatenate([part.shares for part in parts]),
    )


def _split(blocks: _Blocks, changed: Flags) -> tuple[_Blocks, _Links]:
    """Find the connected blocks, and retire singletons and those in which no row changed."""
    flow = blocks.flow
    label = component_labels(flow.offsets, flow.targets)
    sizes = np.bincount(label)
    goes_on = (sizes > 1) & (np.bincount(label, changed) > 0)
    rows = np.flatnonzero(goes_on[label])
    settled = np.flatnonzero(~goes_on[label])
    homes = (
        label[settled] if blocks.rule.symmetrise else settled[_attractors(select(flow, settled))]
    )
    links = blocks.vertices[np.stack([settled, homes])]
    rows = rows[np.argsort(label[rows], kind="stable")]
    bounds = offsets_of(sizes[goes_on])
    return replace(
        blocks, flow=select(flow, rows), vertices=blocks.vertices[rows], bounds=bounds
    ), links


def _attractors(flow: Flow) -> Ints:
    """Return where most of each vertex's flow ends: of equals, the first."""
    ranks = flow.targets - (flow.shares.astype(np.int64) << 32)
    return (np.minimum.reduceat(ranks, flow.offsets[:-1]) & 0xFFFFFFFF).astype(np.int32)
