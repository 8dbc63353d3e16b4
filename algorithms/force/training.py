"""The three phases in a row, and the evolution of their parameters on one component."""

from operator import attrgetter
from random import Random
from typing import NamedTuple

from symbet.algorithms.force.chance import seeded_dice
from symbet.algorithms.force.component import Component, worth
from symbet.algorithms.force.layout import DENSE_LIMIT, Parameters, lay_out
from symbet.algorithms.force.partition import partition
from symbet.algorithms.force.postprocess import postprocess
from symbet.core.records import Longs

_FOUNDERS = 25
_PARENTS = 10
_BROOD = 5

#: The share of a child's parameters that come from parents, in each of a generation's broods.
_INHERITED = (1.0, 0.0, 0.5)

#: A random parameter is at most this many times smaller or larger than its default.
_SPREAD = Parameters(rounds=2, attraction=10, repulsion=10, magnitude=10, radius=10)


class _Trial(NamedTuple):
    worth: int
    parameters: Parameters
    labels: Longs


def train(component: Component, generations: int, seed: int) -> Longs:
    """Return the cheapest clustering that any of the tried parameter sets gives.

    With no generations, or on a component too large for it, only the defaults are tried.
    """
    trials = [_try(component, Parameters(), seed)]
    if generations == 0 or component.vertex_count > DENSE_LIMIT:
        return trials[0].labels
    random = Random(seed)
    trials += [_try(component, _random_parameters(random), seed) for _ in range(_FOUNDERS)]
    is_easy = len({trial.worth for trial in trials}) <= 2
    for _ in range(0 if is_easy else generations):
        trials = sorted(trials, key=attrgetter("worth"), reverse=True)[:_PARENTS]
        parents = [trial.parameters for trial in trials]
        children = [_breed(parents, share, random) for share in _INHERITED for _ in range(_BROOD)]
        trials += [_try(component, child, seed) for child in children]
    return max(trials, key=attrgetter("worth")).labels


def _try(component: Component, parameters: Parameters, seed: int) -> _Trial:
    points = lay_out(component, parameters, seeded_dice(seed))
    labels = postprocess(component, partition(component, points))
    return _Trial(worth(component, labels), parameters, labels)


def _random_parameters(random: Random) -> Parameters:
    ranges = zip(Parameters(), _SPREAD, strict=True)
    return Parameters(*(default * spread ** random.uniform(-1, 1) for default, spread in ranges))


def _breed(parents: list[Parameters], inherited: float, random: Random) -> Parameters:
    return Parameters(
        *(
            random.choice(parents)[index] if random.random() < inherited else fresh
            for index, fresh in enumerate(_random_parameters(random))
        )
    )
