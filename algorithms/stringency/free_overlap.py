"""Phase 2 for a free overlap: m-cliques merge where they share fewer than m - 1 vertices.

Successors do not serve here, as the way from one Turán graph to another may lead through ones that
are too narrow for the level. Each group is flooded instead. A Turán graph that has been reached
leaves its vertices' lists, so in a dense family the lists soon run empty.
"""

import numpy as np

from symbet.algorithms.lists import Lists, holders_of, lists_of
from symbet.algorithms.stringency.reduction import Reduced
from symbet.core.kernels import kernel
from symbet.core.records import Groups, Ints, Longs


def flood_groups(reduced: Reduced, turans: Groups, overlap: int, steps_left: Longs) -> Longs:
    """Label Turán graphs so that two which share ``overlap`` parts have the same label."""
    holders = holders_of(turans, len(reduced.part))
    cog = reduced.cog_of(turans.members[turans.offsets[:-1]])
    labels = np.full(len(turans), -1, np.int64)
    _flood(lists_of(turans), holders, reduced.part, overlap, cog, steps_left, labels)
    return labels


@kernel
def _flood(
    turans: Lists,
    holders: Lists,
    part: Ints,
    overlap: int,
    cog: Longs,
    steps_left: Longs,
    labels: Longs,
) -> None:
    ends, stack, compared_to = holders.offsets[1:].copy(), labels.copy(), labels.copy()
    held_by, counted = np.zeros(len(part), np.int64) - 1, np.zeros(len(part), np.int64)
    for seed in range(len(labels)):
        if labels[seed] >= 0:
            continue
        labels[seed], stack[0], height = seed, seed, 1
        while height and steps_left[cog[seed]] >= 0:
            height -= 1
            turan = stack[height]
            own = turans.items[turans.offsets[turan] : turans.offsets[turan + 1]]
            for vertex in own:
                held_by[vertex] = turan
            for vertex in own:
                kept = holders.offsets[vertex]
                steps_left[cog[seed]] -= ends[vertex] - kept
                for other in holders.items[kept : ends[vertex]]:
                    if labels[other] < 0 and compared_to[other] != turan:
                        compared_to[other] = turan
                        theirs = turans.items[turans.offsets[other] : turans.offsets[other + 1]]
                        steps_left[cog[seed]] -= 2 * len(theirs)
                        if _shared_parts(theirs, held_by, turan, part, counted) >= overlap:
                            labels[other], stack[height] = seed, other
                            height += 1
                    if labels[other] < 0:
                        holders.items[kept] = other
                        kept += 1
                ends[vertex] = kept


@kernel
def _shared_parts(vertices: Ints, held_by: Longs, turan: int, part: Ints, counted: Longs) -> int:
    shared = 0
    for vertex in vertices:
        if held_by[vertex] == turan:
            shared += 1 - counted[part[vertex]]
            counted[part[vertex]] = 1
    for vertex in vertices:
        counted[part[vertex]] = 0
    return shared
