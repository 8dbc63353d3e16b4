"""Relationships of one type as arrays, and the difference between two sets of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from symbet.core.records import Flags, Longs, pair_codes


@dataclass(frozen=True)
class Links:
    """A row for each relationship: the keys of its two nodes, and its properties."""

    sources: Longs
    targets: Longs
    values: Mapping[str, NDArray[Any]] = field(default_factory=dict)

    @classmethod
    def of(cls, sources: ArrayLike, targets: ArrayLike, **values: ArrayLike) -> Self:
        columns = {name: np.asarray(column) for name, column in values.items()}
        return cls(np.asarray(sources, np.int64), np.asarray(targets, np.int64), columns)

    @classmethod
    def concatenate(cls, parts: Sequence["Links"]) -> Self:
        """Join one or more sets of relationships with the same properties."""
        values = {name: np.concatenate([p.values[name] for p in parts]) for name in parts[0].values}
        sources, targets = [p.sources for p in parts], [p.targets for p in parts]
        return cls(np.concatenate(sources), np.concatenate(targets), values)

    def __len__(self) -> int:
        return len(self.sources)

    @property
    def pairs(self) -> Longs:
        """One number for each two nodes."""
        return pair_codes(self.sources, self.targets)

    def take(self, rows: NDArray[Any]) -> Self:
        values = {name: column[rows] for name, column in self.values.items()}
        return type(self)(self.sources[rows], self.targets[rows], values)


def unmatched(old: Links, new: Links) -> tuple[Flags, Flags]:
    """Flag the rows of each that the other does not have as many times.

    >>> old, new = Links.of([1, 1], [2, 3], bits=[9, 9]), Links.of([1, 1], [3, 2], bits=[9, 7])
    >>> [flags.tolist() for flags in unmatched(old, new)]
    [[True, False], [False, True]]
    """
    if not len(old) or not len(new):
        return np.ones(len(old), np.bool_), np.ones(len(new), np.bool_)
    if not new.values:
        before, after = np.sort(old.pairs), np.sort(new.pairs)
        if np.diff(before).all() and np.diff(after).all():
            return ~_among(old.pairs, after), ~_among(new.pairs, before)
    columns = [np.concatenate([old.values[name], new.values[name]]) for name in new.values]
    columns.append(np.concatenate([old.pairs, new.pairs]))
    order = np.lexsort(columns)
    opens = np.zeros(len(order), np.bool_)
    for column in columns:
        opens[1:] |= column[order[1:]] != column[order[:-1]]
    form = np.empty(len(order), np.int64)
    form[order] = np.cumsum(opens)
    surplus = np.bincount(form, np.repeat([1, -1], [len(old), len(new)]))[form]
    return surplus[: len(old)] > 0, surplus[len(old) :] < 0


def _among(codes: Longs, ordered: Longs) -> Flags:
    found: Flags = ordered.take(np.searchsorted(ordered, codes), mode="clip") == codes
    return found
