"""The geometry of a split tree beside its genomes, after Falls et al., figures 4.1 and 4.2."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symbet.views import GenomeTree, Splits
from symbet.web.branches import Branch, main_branches
from symbet.web.charts import runs, shortened
from symbet.web.stringency_axis import Axis

_MOST_BRANCHES = 40
_MOST_EMPTY_COLUMNS = 50
_MOST_NAMED_COLUMNS = 100
_LONGEST_LABEL = 34
_MATRIX_WIDTH = 640
_TREE_HEIGHT = 56
_LEFT = 62


class Strip(NamedTuple):
    """A branch's genomes: SVG paths of those that stay and those that leave, and copy numbers."""

    staying: str
    leaving: str
    copies: list[tuple[float, int, bool]]


class TreeFigure:
    """Coordinates for ``split_tree.svg``, in pixels.

    Unless it is to be ``whole``, a large figure is made to fit a page: it keeps the main branches,
    narrows the axis, and leaves out the genomes' names.

    Args:
        group: The ID of a group whose branch is always drawn.
    """

    def __init__(
        self, splits: Splits, branches: Sequence[Branch], tree: GenomeTree, group: str, whole: bool
    ) -> None:
        self.splits = splits
        self.branches = branches if whole else main_branches(branches, _MOST_BRANCHES, group)
        self.left_out = len(branches) - len(self.branches)
        self._line = {branch.row: line for line, branch in enumerate(self.branches)}
        self.present = {gene.genome for gene in splits.genes}
        self.all_genomes = len(tree.genomes)
        self.tree = tree if self.all_genomes <= _MOST_EMPTY_COLUMNS else tree.pruned(self.present)
        self.column = {name: position for position, name in enumerate(self.tree.genomes)}
        self._column_of_gene = [self.column[gene.genome] for gene in splits.genes]
        columns = len(self.column)
        self.named = whole or columns <= _MOST_NAMED_COLUMNS
        self.cell = (
            max(7, min(18, _MATRIX_WIDTH // columns)) if self.named else _MATRIX_WIDTH / columns
        )
        self.label_size = min(10.5, self.cell - 0.5)
        self.row_height = 21 if len(self.branches) <= 30 else 17
        self.left, self.axis = _LEFT, Axis(splits.parts, _LEFT, whole)
        self.matrix = round(max(self.axis.right, _LEFT + 310)) + (120 if self.axis.narrowed else 36)
        longest = min(_LONGEST_LABEL, max(map(len, self.column))) if self.named else 0
        label = longest * self.label_size * 0.58
        self.top = round(max(150, 34 + _TREE_HEIGHT + label + 10))
        self.leaves = self.top - label - (10 if self.named else 2)
        self.bottom = self.top + len(self.branches) * self.row_height
        self.width = round(self.matrix + max(columns * self.cell, 250)) + 16
        self.height = self.bottom + (52 if self.left_out else 34)

    @property
    def is_abridged(self) -> bool:
        return self.axis.narrowed or self.left_out > 0 or not self.named

    def y(self, row: int) -> float:
        return self.top + (self._line[row] + 0.5) * self.row_height

    def x(self, column: float) -> float:
        return round(self.matrix + (column + 0.5) * self.cell, 2)

    def label(self, genome: str) -> str:
        return shortened(genome, _LONGEST_LABEL)

    def strip(self, branch: Branch) -> Strip:
        first = Counter(self._column_of_gene[gene] for gene in branch.parts[0].members)
        last = {self._column_of_gene[gene] for gene in branch.parts[-1].members}
        copies = [(self.x(c), n, c in last) for c, n in first.items() if n > 1 and self.cell >= 11]
        return Strip(self._cells(branch, last), self._cells(branch, set(first) - last), copies)

    def dendrogram(self) -> str:
        """Return the path of the genomes' tree. Its heights show nesting, not distance."""
        xs = [self.x(column) for column in range(len(self.column))]
        heights = [0] * len(xs)
        for join in self.tree.joins:
            xs.append((xs[join[0]] + xs[join[-1]]) / 2)
            heights.append(1 + max(heights[child] for child in join))
        step = min(12, (_TREE_HEIGHT if self.named else self.leaves - 34) / max(1, *heights))
        ys = [self.leaves - height * step for height in heights]
        return "".join(self._joins(xs, ys))

    def _joins(self, xs: Sequence[float], ys: Sequence[float]) -> Iterator[str]:
        for node, join in enumerate(self.tree.joins, len(self.column)):
            yield f"M{xs[join[0]]:.1f} {ys[node]:.1f}H{xs[join[-1]]:.1f}"
            yield from (f"M{xs[child]:.1f} {ys[node]:.1f}V{ys[child]:.1f}" for child in join)

    def _cells(self, branch: Branch, columns: set[int]) -> str:
        """Cells that are too narrow for a gap run into each other."""
        top, height = self.y(branch.row) - self.row_height / 2 + 1, self.row_height - 2
        gap = 1 if self.named else 0
        spans = [(column, 1) for column in sorted(columns)] if gap else runs(columns)
        boxes = ((self.x(first - 0.5) + gap / 2, count * self.cell - gap) for first, count in spans)
        return "".join(f"M{x:g} {top:g}h{width:g}v{height}h-{width:g}z" for x, width in boxes)
