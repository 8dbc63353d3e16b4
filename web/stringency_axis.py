"""The axis of a split tree: a column for each stretch of stringencies at which nothing changes."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from symbet.views import Part

_MOST_EVEN_LEVELS = 10
_MOST_LABELLED = 24
_WIDTH, _NARROWED_WIDTH = 330, 440
_LABEL_ROOM = 32


class Stage(NamedTuple):
    """A column of the axis: one stringency, or several over which nothing changes."""

    first: int
    last: int
    x: float
    width: float
    groups: int

    @property
    def middle(self) -> float:
        return round(self.x + self.width / 2, 1)


class Axis:
    """Too many columns are ``narrowed`` to fit a page, unless the axis is to be ``whole``."""

    def __init__(self, parts: Sequence[Part], left: float, whole: bool) -> None:
        first, end = parts[0].min_stringency, max(part.max_stringency for part in parts) + 1
        changes = Counter(part.min_stringency for part in parts)
        changes.subtract(part.max_stringency + 1 for part in parts)
        cuts = sorted(changes) if end - first > _MOST_EVEN_LEVELS else list(range(first, end + 1))
        self.narrowed = len(cuts) - 1 > _MOST_LABELLED and not whole
        self.stages, self.right = [], left
        counts = accumulate(changes[cut] for cut in cuts)
        for (low, high), groups in zip(pairwise(cuts), counts, strict=False):
            width = self._width(parts, low, high - 1, len(cuts) - 1)
            self.stages.append(Stage(low, high - 1, round(self.right, 2), width, groups))
            self.right += width
        self.right = round(self.right, 2)
        self._margin = 0 if self.narrowed else min(7, (min(s.width for s in self.stages) - 18) / 2)

    def stage(self, stringency: int) -> Stage:
        return self.stages[bisect_right(self.stages, stringency, key=lambda s: s.first) - 1]

    def span(self, part: Part) -> tuple[float, float]:
        """Return the left edge and the width of a group's oval."""
        first, last = self.stage(part.min_stringency), self.stage(part.max_stringency)
        return first.x + self._margin, round(last.x + last.width - first.x - 2 * self._margin, 2)

    def labels(self, stringency: int) -> list[tuple[Stage, str]]:
        """Name the chosen column, and as many others as have room."""
        if not self.narrowed:
            return [
                (s, f"{s.first}\N{EN DASH}{s.last}" if s.last > s.first else str(s.first))
                for s in self.stages
            ]
        labels = [(self.stage(stringency), str(stringency))]
        ends = [(self.stages[-1], self.stages[-1].last), *((s, s.first) for s in self.stages)]
        for stage, level in ends:
            if all(abs(stage.x - other.x) >= _LABEL_ROOM for other, _ in labels):
                labels.append((stage, str(level)))
        return labels

    def _width(self, parts: Sequence[Part], low: int, high: int, columns: int) -> float:
        if self.narrowed:
            return round(_NARROWED_WIDTH / columns, 2)
        largest = max(len(p.members) for p in parts if p.min_stringency <= low <= p.max_stringency)
        label = f"{low}-{high}" if high > low else ""
        unit = max(24, min(64, _WIDTH // columns))
        return max(unit, 6 * len(label) + 6, 6 * len(str(largest)) + 13)
