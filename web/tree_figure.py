"""The geometry of a split tree beside its genomes, after Falls et al., figures 4.1 and 4.2."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from symbet.views import GenomeTree, Part, Splits
from symbet.web.branches import Branch, groups_at

_MOST_EVEN_LEVELS = 10
_MOST_EMPTY_COLUMNS = 50
_LONGEST_LABEL = 34
_AXIS_WIDTH = 330
_MATRIX_WIDTH = 640
_TREE_HEIGHT = 56
_LEFT = 62


class Stage(NamedTuple):
    """A column of the axis: one stringency, or several over which nothing changes."""

    first: int
    last: int
    x: float
    width: float
    groups: int


class Strip(NamedTuple):
    """A branch's genomes: SVG paths of those that stay and those that leave, and copy numbers."""

    staying: str
    leaving: str
    copies: list[tuple[float, int, bool]]


class TreeFigure:
    """Coordinates for ``split_tree.svg``, in pixels."""

    def __init__(self, splits: Splits, branches: Sequence[Branch], tree: GenomeTree) -> None:
        self.splits, self.branches = splits, branches
        self.present = {gene.genome for gene in splits.genes}
        self.all_genomes = len(tree.genomes)
        self.tree = tree if self.all_genomes <= _MOST_EMPTY_COLUMNS else tree.pruned(self.present)
        self.column = {name: position for position, name in enumerate(self.tree.genomes)}
        self.cell = max(7, min(18, _MATRIX_WIDTH // len(self.column)))
        self.label_size = min(10.5, self.cell - 0.5)
        self.row_height = 21 if len(branches) <= 30 else 17
        self.stages = _stages(branches)
        self._margin = min(7, (min(stage.width for stage in self.stages) - 18) / 2)
        self.left = _LEFT
        self.right = self.stages[-1].x + self.stages[-1].width
        self.matrix = max(self.right, _LEFT + 310) + 36
        label = min(_LONGEST_LABEL, max(map(len, self.column))) * self.label_size * 0.58
        self.top = round(max(150, 34 + _TREE_HEIGHT + label + 10))
        self.leaves = self.top - label - 10
        self.bottom = self.top + len(branches) * self.row_height
        self.width = self.matrix + max(len(self.column) * self.cell, 250) + 16
        self.height = self.bottom + 34

    def stage(self, stringency: int) -> Stage:
        return self.stages[bisect_right(self.stages, stringency, key=lambda s: s.first) - 1]

    def span(self, part: Part) -> tuple[float, float]:
        """Return the left edge and the width of a group's oval."""
        first, last = self.stage(part.min_stringency), self.stage(part.max_stringency)
        return first.x + self._margin, last.x + last.width - first.x - 2 * self._margin

    def y(self, row: int) -> float:
        return self.top + (row + 0.5) * self.row_height

    def x(self, column: int) -> float:
        return self.matrix + (column + 0.5) * self.cell

    def label(self, genome: str) -> str:
        """Shorten in the middle, as strains differ at the end of their names."""
        half = _LONGEST_LABEL // 2
        return genome if len(genome) <= _LONGEST_LABEL else f"{genome[: half - 1]}…{genome[-half:]}"

    def strip(self, branch: Branch) -> Strip:
        genes = self.splits.genes
        first = Counter(self.column[genes[gene].genome] for gene in branch.parts[0].members)
        last = {self.column[genes[gene].genome] for gene in branch.parts[-1].members}
        copies = [(self.x(c), n, c in last) for c, n in first.items() if n > 1 and self.cell >= 11]
        return Strip(self._cells(branch, last), self._cells(branch, set(first) - last), copies)

    def dendrogram(self) -> str:
        """Return the path of the genomes' tree. Its heights show nesting, not distance."""
        xs = [self.x(column) for column in range(len(self.column))]
        heights = [0] * len(xs)
        for join in self.tree.joins:
            xs.append((xs[join[0]] + xs[join[-1]]) / 2)
            heights.append(1 + max(heights[child] for child in join))
        step = min(12, _TREE_HEIGHT / max(1, *heights))
        ys = [self.leaves - height * step for height in heights]
        return "".join(self._joins(xs, ys))

    def _joins(self, xs: Sequence[float], ys: Sequence[float]) -> Iterator[str]:
        for node, join in enumerate(self.tree.joins, len(self.column)):
            yield f"M{xs[join[0]]:.1f} {ys[node]:.1f}H{xs[join[-1]]:.1f}"
            yield from (f"M{xs[child]:.1f} {ys[node]:.1f}V{ys[child]:.1f}" for child in join)

    def _cells(self, branch: Branch, columns: set[int]) -> str:
        top, width = self.top + branch.row * self.row_height + 1, self.cell - 1
        box = f"h{width}v{self.row_height - 2}h-{width}z"
        return "".join(f"M{self.x(c) - width / 2:g} {top}{box}" for c in sorted(columns))


def _stages(branches: Sequence[Branch]) -> list[Stage]:
    first, end = branches[0].first, max(branch.last for branch in branches) + 1
    cuts = list(range(first, end + 1))
    if end - first > _MOST_EVEN_LEVELS:
        ends = {part.max_stringency + 1 for branch in branches for part in branch.parts}
        cuts = sorted({first, *ends})
    ranges = [(low, high - 1) for low, high in pairwise(cuts)]
    unit = max(24, min(64, _AXIS_WIDTH // len(ranges)))
    stages, x = [], _LEFT
    for low, high in ranges:
        sizes = [len(part.members) for _, part in groups_at(branches, low)]
        label = f"{low}-{high}" if high > low else ""
        width = max(unit, 6 * len(label) + 6, 6 * len(str(max(sizes))) + 13)
        stages.append(Stage(low, high, x, width, len(sizes)))
        x += width
    return stages
