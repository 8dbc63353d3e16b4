"""Iterated local search: disturb one place, repair it, and keep the result unless it costs more."""

import numpy as np

from symbet.algorithms.force.chance import Dice, roll, seeded_dice
from symbet.algorithms.force.clusters import NONE, Clusters, clusters_of
from symbet.algorithms.force.component import Component
from symbet.algorithms.force.postprocess import Tally, postprocess, tally_for
from symbet.algorithms.force.repair import GAIN, STEPS, Journal, close, journal_for, move, repair
from symbet.core.kernels import kernel
from symbet.core.records import Ints, Longs

_RELOCATE, _GATHER, _DISSOLVE, _MERGE = _KINDS = range(4)

#: A step reads one entry of a neighbour list. The search takes so many for each entry, at most.
_STEPS_PER_ENTRY = 2000
_MOST_STEPS = 500_000_000

#: It ends sooner when so many trials for each vertex have gained nothing, in a row.
_PATIENCE = 100

#: Python gets control back this often, so that an interrupt is noticed.
_STEPS_PER_CALL = 10_000_000


def perturb_and_repair(component: Component, labels: Ints, seed: int) -> Ints:
    """Return a clustering that costs no more than this one."""
    count = component.vertex_count
    clusters, journal, tally = clusters_of(labels), journal_for(count), tally_for(component)
    dice = seeded_dice(seed)
    budget = min(_STEPS_PER_ENTRY * len(component.neighbours), _MOST_STEPS)
    _search(component, clusters, journal, tally, dice, budget)
    return postprocess(component, clusters.labels)


@kernel
def _search(
    component: Component,
    clusters: Clusters,
    journal: Journal,
    tally: Tally,
    dice: Dice,
    budget: int,
) -> None:
    count, counts = len(clusters.labels), journal.counts
    spent = np.zeros(4, np.int64)
    fruitless = 0
    while counts[STEPS] < budget and fruitless < _PATIENCE * count:
        # Each kind of perturbation gets the same share of the steps, however dear it is.
        kind = 0
        for other in range(len(spent)):
            kind = other if spent[other] < spent[kind] else kind
        start = counts[STEPS]
        _perturb(component, clusters, journal, dice, kind)
        repair(component, clusters, journal, tally)
        fruitless = 0 if counts[GAIN] > 0 else fruitless + 1
        close(clusters, journal, counts[GAIN] >= 0)
        counts[STEPS] += 1
        spent[kind] += counts[STEPS] - start


@kernel
def _perturb(
    component: Component, clusters: Clusters, journal: Journal, dice: Dice, kind: int
) -> None:
    """Disturb the clustering around a random vertex."""
    offsets, neighbours, weights, _ = component
    labels = clusters.labels
    vertex = roll(dice, len(labels))
    start, end = offsets[vertex], offsets[vertex + 1]
    own, new = np.int64(labels[vertex]), np.int64(NONE)
    other = np.int64(labels[neighbours[start + roll(dice, end - start)]])
    if kind == _RELOCATE:
        move(component, clusters, journal, vertex, new if other == own else other)
    elif kind == _GATHER:
        move(component, clusters, journal, vertex, new)
        quarters = roll(dice, np.int64(4))
        for entry in range(start, end):
            if weights[entry] > 0 and roll(dice, np.int64(4)) <= quarters:
                move(
                    component,
                    clusters,
                    journal,
                    np.int64(neighbours[entry]),
                    np.int64(labels[vertex]),
                )
    elif kind == _DISSOLVE or other != own:
        while clusters.first[own] != NONE:
            move(
                component,
                clusters,
                journal,
                clusters.first[own],
                new if kind == _DISSOLVE else other,
            )
