"""Union-find on an array of parents. A set's root is its lowest element, whatever the order."""

from symbet.core.kernels import kernel
from symbet.core.records import Longs


@kernel
def root_of(parent: Longs, element: int) -> int:
    while parent[element] != element:
        parent[element] = parent[parent[element]]
        element = parent[element]
    return element


@kernel
def join(parent: Longs, first: int, second: int) -> bool:
    """Merge the sets of two elements, and return whether they were apart."""
    first, second = root_of(parent, first), root_of(parent, second)
    parent[max(first, second)] = min(first, second)
    return first != second


@kernel
def flatten(parent: Longs) -> None:
    """Point every element at its root. One pass does, as no parent follows its child."""
    for element in range(len(parent)):
        parent[element] = parent[parent[element]]
