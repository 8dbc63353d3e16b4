"""Iterated local search: disturb one place, repair it, and keep the result unless it costs more."""

import numpy as np

from symbet.algorithms.force.chance import Dice, roll, seeded_dice
from symbet.algorithms.force.clusters import Clusters, clusters_of, empty_cluster
from symbet.algorithms.force.component import Component
from symbet.algorithms.force.postprocess import Tally, postprocess, tally_for
from symbet.algorithms.force.repair import GAIN, STEPS, Journal, close, journal_for, move, repair
from symbet.core.kernels import kernel
from symbet.core.records import Longs

_KINDS = 4
_RELOCATE, _GATHER, _DISSOLVE, _MERGE = range(_KINDS)

#: A step reads one entry of a neighbour list. The search takes so many for each entry, at most.
_STEPS_PER_ENTRY = 2000
_MOST_STEPS = 300_000_000

#: It ends sooner when so many trials for each vertex have gained nothing, in a row.
_PATIENCE = 100


def perturb_and_repair(component: Component, labels: Longs, seed: int) -> Longs:
    """Improve a post-processed clustering. The result never costs more."""
    clusters, journal, tally = clusters_of(labels), journal_for(labels), tally_for(component)
    budget = min(_STEPS_PER_ENTRY * len(component.neighbours), _MOST_STEPS)
    _search(component, clusters, journal, tally, seeded_dice(seed), budget, _PATIENCE)
    return postprocess(component, clusters.labels)


@kernel
def _search(
    component: Component,
    clusters: Clusters,
    journal: Journal,
    tally: Tally,
    dice: Dice,
    budget: int,
    patience: int,
) -> None:
    counts = journal.counts
    spent = np.zeros(_KINDS, np.int64)
    fruitless = 0
    while counts[STEPS] < budget and fruitless < patience * len(clusters.labels):
        # Each kind of perturbation gets the same share of the steps, however dear it is.
        kind, start = len(spent) - 1, counts[STEPS]
        for other in range(len(spent)):
            kind = other if spent[other] < spent[kind] else kind
        _perturb(component, clusters, journal, dice, kind)
        repair(component, clusters, journal, tally)
        fruitless = 0 if counts[GAIN] > 0 else fruitless + 1
        close(clusters, journal)
        counts[STEPS] += 1
        spent[kind] += counts[STEPS] - start


@kernel
def _perturb(
    component: Component, clusters: Clusters, journal: Journal, dice: Dice, kind: int
) -> None:
    """Disturb the clustering around a random vertex and a random neighbour of it."""
    offsets, neighbours, weights, _ = component
    labels, sizes, after, _ = clusters
    vertex = roll(dice, len(labels))
    start, end = offsets[vertex], offsets[vertex + 1]
    own, other = labels[vertex], labels[neighbours[start + roll(dice, end - start)]]
    if kind == _RELOCATE:
        target = empty_cluster(sizes, vertex) if other == own else other
        move(component, clusters, journal, vertex, target)
    elif kind == _GATHER:
        target, eagerness = empty_cluster(sizes, vertex), roll(dice, end - start)
        move(component, clusters, journal, vertex, target)
        for entry in range(start, end):
            if weights[entry] > 0 and roll(dice, end - start) <= eagerness:
                move(component, clusters, journal, neighbours[entry], target)
    elif kind == _DISSOLVE or other != own:
        for _ in range(sizes[own]):
            member = after[~own]
            target = other if kind == _MERGE else empty_cluster(sizes, member)
            move(component, clusters, journal, member, target)
