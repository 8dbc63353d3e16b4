"""Where a new protein would go, judged by its best hit in each genome.

It is placed in a COG if two of its best hits are members with an edge between them, so that it
closes a triangle. It reaches stringency m there if it closes an m-clique. Each protein is placed
on its own, whatever came with it.
"""

from dataclasses import dataclass

import numpy as np

from symbet.algorithms.stringency import split_hierarchy
from symbet.algorithms.stringency.bundled import bundle_hierarchy
from symbet.core.bundles import Bundles, StoredBundles
from symbet.core.links import Links
from symbet.core.records import Graph, Groups, Ints, Longs, pair_codes
from symbet.core.workers import Workers


@dataclass(frozen=True)
class Placement:
    """One protein in one COG.

    Attributes:
        core: The vertices with which it reaches ``stringency``.
        exact: False if the work budget ran out, so that it may reach a higher level.
    """

    protein: int
    cog: int
    stringency: int
    core: Ints
    exact: bool


@dataclass(frozen=True)
class BundledGraph:
    """The SymBet graph, as bundles and as each gene's vertex."""

    bundles: Bundles
    representative: Ints


def place(
    best: Groups,
    cogs: Groups,
    graph: Graph | BundledGraph,
    lineage_of: Ints,
    workers: Workers,
    budget: int,
) -> list[Placement]:
    """Place each protein, given the vertices of its best hits and those of each COG."""
    homes = Groups.from_pairs(len(lineage_of), cogs.members, cogs.owners()).take(best.members)
    entry = homes.owners()
    trials, trial_of = np.unique(
        pair_codes(best.owners()[entry], homes.members), return_inverse=True
    )
    targets = Groups.from_pairs(len(trials), trial_of, best.members[entry])
    apexes = np.full(len(targets), lineage_of.max() + 1, np.int32)
    parts = np.append(lineage_of[targets.members], apexes)
    if isinstance(graph, Graph):
        tree = split_hierarchy(_cones(targets, graph), parts, workers, budget)
    else:
        cones = _bundled_cones(targets, graph)
        vertex = cones.representative
        tree = bundle_hierarchy(cones.bundles, parts[vertex], vertex, workers, budget).expanded()

    # A cone's apex follows all the targets, so it is the last member of each of its groups.
    trial_at = tree.groups.members[tree.groups.offsets[1:] - 1] - len(targets.members)
    cut = set(trial_at[tree.resolved_to > 0].tolist())
    highest = {int(trial_at[node]): node for node in np.argsort(tree.max_stringency, kind="stable")}
    return [
        Placement(
            protein=int(trials[trial] >> 32),
            cog=int(trials[trial] & 0xFFFFFFFF),
            stringency=int(tree.max_stringency[node]),
            core=targets.members[tree.groups[node][:-1]],
            exact=trial not in cut,
        )
        for trial, node in sorted(highest.items())
    ]


def _cones(targets: Groups, graph: Graph) -> Graph:
    """Return disjoint copies of the subgraphs that the targets induce, each under an apex."""
    count = len(targets.members)
    a, b = _copy_edges(targets, Groups(graph.offsets, graph.neighbours))
    apexes = count + targets.owners()
    return Graph.from_edges(count + len(targets), np.r_[a, np.arange(count)], np.r_[b, apexes])


def _bundled_cones(targets: Groups, graph: BundledGraph) -> BundledGraph:
    """Return the same vertices and edges as `_cones`. The copies' genes follow the vertices."""
    genes = np.flatnonzero(graph.bundles.of_gene >= 0)
    sets = Groups.from_pairs(len(graph.representative), graph.representative[genes], genes)
    copies = sets.take(targets.members)
    trial, bundle = targets.owners()[copies.owners()], graph.bundles.of_gene[copies.members]
    used = Groups.from_pairs(len(targets), trial, bundle)
    a, b = _copy_edges(used, graph.bundles.linked)
    count, apexes = len(used.members), len(used.members) + np.arange(len(targets))
    own = np.searchsorted(pair_codes(used.owners(), used.members), pair_codes(trial, bundle))
    labels = np.r_[np.full(len(targets.members), -1), apexes, own]
    links = Links.of(np.r_[a, np.arange(count)] + 1, np.r_[b, apexes[used.owners()]] + 1)
    vertex_of = np.r_[np.arange(len(targets.members) + len(targets)), copies.owners()]
    return BundledGraph(StoredBundles.of(labels + 1, links).bundles, vertex_of.astype(np.int32))


def _copy_edges(groups: Groups, neighbours: Groups) -> tuple[Ints, Longs]:
    """Return the edges inside each group, between places in ``members``."""
    owners, around = groups.owners(), neighbours.take(groups.members)
    codes = np.append(pair_codes(owners, groups.members), np.iinfo(np.int64).max)
    source = around.owners()
    wanted = pair_codes(owners[source], around.members)
    copy = np.searchsorted(codes, wanted)
    return source[codes[copy] == wanted], copy[codes[copy] == wanted]
