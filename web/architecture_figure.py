"""Proteins drawn to one scale, with a colour for each family of their parts."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

from symbet.core.table import Table
from symbet.web.branches import PALETTE, Colour

_MOST_DRAWN = 40
_PIXELS_A_LETTER = 7.5


class Box(NamedTuple):
    """A part. ``label`` is as much of its family's ID and name as there is room for."""

    x: float
    width: float
    colour: Colour
    group: str
    label: str
    title: str


class ArchitectureFigure:
    """Rows of the query ``architectures``. The family ``own`` takes the first colour."""

    width = 760

    def __init__(self, rows: Sequence[Mapping[str, Any]], own: str | None = None) -> None:
        self.rows, self.left_out = rows[:_MOST_DRAWN], max(0, len(rows) - _MOST_DRAWN)
        self._longest = max((row["ends"][-1] for row in self.rows), default=1)
        uses = Counter(group for row in self.rows for group in row["architecture"])
        first = [own] if own in uses else []
        others = [group for group, _ in uses.most_common() if group != own]
        self._colours = dict(zip(first, PALETTE, strict=False))
        self._colours |= zip(others, cycle(PALETTE[len(first) :]))

    @classmethod
    def of_gene(cls, parts: Table) -> "ArchitectureFigure":
        """Draw the answer of the query ``architecture``."""
        columns = {"architecture": "group", "ends": "end", "names": "name"}
        row = {name: [part[own] for part in parts.records()] for name, own in columns.items()}
        return cls([row] if parts.rows else [])

    def x(self, residues: int) -> float:
        return round(residues / self._longest * self.width, 1)

    def ticks(self) -> range:
        steps = (digit * 10**power for power in range(1, 9) for digit in (1, 2, 5))
        return range(0, self._longest + 1, next(s for s in steps if self._longest <= 10 * s))

    def boxes(self, row: Mapping[str, Any]) -> Iterator[Box]:
        starts = [0, *row["ends"]]
        for start, end, group, name in zip(
            starts, row["ends"], row["architecture"], row["names"], strict=False
        ):
            width = round(self.x(end) - self.x(start), 1)
            label = _fitted(group, name, int(width / _PIXELS_A_LETTER))
            title = f"{start + 1}-{end}: {group} {name}"
            yield Box(self.x(start), width, self._colours[group], group, label, title)


def _fitted(group: str, name: str, letters: int) -> str:
    if len(whole := f"{group} {name}") <= letters:
        return whole
    if letters >= len(group) + 6:
        return whole[: letters - 1] + "…"
    return group if letters >= len(group) else ""
