"""Union-find for all levels at once, in one link an element.

Two elements are joined at a level if links of that level or higher connect them. Every link leads
to an earlier element, so a set's root at any level is its first element.
"""

from typing import NamedTuple

import numpy as np

from symbet.core.kernels import kernel
from symbet.core.records import Longs


class LevelForest(NamedTuple):
    """Each element's link: where it leads, and the highest level at which it holds, or 0."""

    parent: Longs
    level: Longs


def level_forest(count: int) -> LevelForest:
    return LevelForest(np.arange(count), np.zeros(count, np.int64))


@kernel
def join_up_to(forest: LevelForest, first: int, second: int, level: int) -> None:
    """Join two elements at every level up to this one."""
    while level:
        first, second = _root_at(forest, first, level), _root_at(forest, second, level)
        if first == second:
            return
        first, later = min(first, second), max(first, second)
        # The later root's weaker link passes to the earlier one.
        second, weaker = forest.parent[later], forest.level[later]
        forest.parent[later], forest.level[later] = first, level
        level = weaker


@kernel
def labels_at(forest: LevelForest, level: int, elements: Longs) -> Longs:
    """Return the first element of each one's set."""
    labels = elements.copy()
    for index in range(len(elements)):
        labels[index] = _root_at(forest, elements[index], level)
    return labels


@kernel
def _root_at(forest: LevelForest, element: int, level: int) -> int:
    parent, highest = forest
    while highest[element] >= level:
        if highest[parent[element]] >= highest[element]:
            parent[element] = parent[parent[element]]
        element = parent[element]
    return element
