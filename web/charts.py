"""The geometry of the overview's plots, and the ticks, strips and labels that figures share."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from math import floor, log10


class LogChart:
    """Counts against whole numbers from ``first`` to ``last``, on a logarithmic axis."""

    width, height = 560, 280
    left, right, top, bottom = 62, 548, 12, 236

    def __init__(self, counts: Mapping[int, int], first: int, last: int) -> None:
        self.counts = {value: count for value, count in sorted(counts.items()) if count}
        self.first, self.last = first, last
        self.step = (self.right - self.left) / (last - first + 1)
        self._decades = max(1, log10(max(self.counts.values(), default=1)) + 0.15)

    def x(self, value: int) -> float:
        return round(self.left + (value - self.first + 0.5) * self.step, 1)

    def y(self, count: int) -> float:
        """A count of 1 stands a little above the axis, so that its bar shows."""
        share = (log10(count) + 0.25) / (self._decades + 0.25)
        return round(self.bottom - share * (self.bottom - self.top), 1)

    def x_ticks(self) -> list[int]:
        return round_ticks(self.first, self.last, 20)

    def y_ticks(self) -> list[int]:
        return [10**power for power in range(int(self._decades) + 1)]

    def line(self) -> str:
        return " ".join(f"{self.x(value)},{self.y(count)}" for value, count in self.counts.items())


def round_ticks(first: int, last: int, most: int) -> list[int]:
    """Return the round numbers of a range, as closely spaced as ``most`` of them allow."""
    steps = (digit * 10**power for power in range(9) for digit in (1, 2, 5))
    every = next(step for step in steps if last - first < most * step)
    return list(range(first + -first % every, last + 1, every))


def pattern_path(present: Collection[str], genomes: Sequence[str]) -> str:
    """Return an SVG path with a unit square for each genome that is present."""
    held = set(present)
    columns = (column for column, genome in enumerate(genomes) if genome in held)
    return "".join(f"M{start} 0h{n}v1h-{n}z" for start, n in runs(columns))


def runs(numbers: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Yield the start and the length of each run of consecutive numbers."""
    for _, run in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0]):
        members = [number for _, number in run]
        yield members[0], len(members)


def scale_bar(scale: float, longest: float = 90) -> tuple[str, float]:
    """Return a round length that takes at most so many pixels, and its pixels."""
    most = longest / scale
    power = 10.0 ** floor(log10(most))
    length = next((digit * power for digit in (5, 2) if digit * power <= most), power)
    return f"{length:g}", round(length * scale, 1)


def shortened(text: str, letters: int) -> str:
    """Shorten in the middle, as strains and genes differ at the end of their names."""
    half = letters // 2
    return text if len(text) <= letters else f"{text[: half - 1]}…{text[-half:]}"
