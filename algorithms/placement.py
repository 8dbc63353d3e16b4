"""Where a new protein would go, judged by its best hit in each genome.

It is placed in a COG if two of its best hits are members with an edge between them, so that it
closes a triangle. It reaches stringency m there if it closes an m-clique. Each protein is placed
on its own, whatever came with it.
"""

from dataclasses import dataclass

import numpy as np

from symbet.algorithms.stringency import split_hierarchy
from symbet.core.records import Graph, Groups, Ints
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


def place(
    best: Groups, cogs: Groups, graph: Graph, lineage_of: Ints, workers: Workers, budget: int
) -> list[Placement]:
    """Place each protein, given the vertices of its best hits and those of each COG."""
    homes = Groups.from_pairs(graph.vertex_count, cogs.members, cogs.owners()).take(best.members)
    entry = homes.owners()
    trials, trial_of = np.unique(
        best.owners()[entry].astype(np.int64) << 32 | homes.members, return_inverse=True
    )
    targets = Groups.from_pairs(len(trials), trial_of, best.members[entry])
    cones, parts = _cones(targets, graph, lineage_of)
    tree = split_hierarchy(cones, parts, workers, budget)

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


def _cones(targets: Groups, graph: Graph, lineage_of: Ints) -> tuple[Graph, Ints]:
    """Return disjoint copies of the subgraphs that the targets induce, each under an apex."""
    count, owners = len(targets.members), targets.owners()
    codes = np.append(owners.astype(np.int64) << 32 | targets.members, np.iinfo(np.int64).max)
    around = Groups(graph.offsets, graph.neighbours).take(targets.members)
    source = around.owners()
    wanted = owners[source].astype(np.int64) << 32 | around.members
    copy = np.searchsorted(codes, wanted)
    inside = codes[copy] == wanted
    a = np.concatenate([source[inside], np.arange(count)])
    b = np.concatenate([copy[inside], count + owners])
    apexes = np.full(len(targets), lineage_of.max() + 1, np.int32)
    return Graph.from_edges(count + len(targets), a, b), np.append(
        lineage_of[targets.members], apexes
    )
