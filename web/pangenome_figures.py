"""The geometry of the presence matrix beside the tree, and of the accumulation curves."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage

from symbet import Pangenome
from symbet.core.curves import Curve, Curves
from symbet.core.partitions import COLOURS
from symbet.core.records import Flags
from symbet.views import GenomeTree
from symbet.web.charts import round_ticks, shortened
from symbet.web.palette import OTHER, colours_for

_TREE_WIDTH, _MATRIX_WIDTH, _MATRIX_HEIGHT = 150, 1080, 740
_MOST_CLUSTERED = 3000
_LONGEST_LABEL = 28


class Band(NamedTuple):
    """Neighbouring columns of one partition, and SVG paths in units of one cell."""

    partition: str
    colour: str
    first: int
    columns: int
    present: str
    broken: str


class MatrixFigure:
    """Coordinates for ``presence_matrix.svg``: a row for each genome, a column for each family.

    Args:
        shown: The families' places in the pangenome.
        in_order: Whether to keep their order, rather than to put like patterns side by side.
        values: A trait's value by genome, to colour a strip by.
    """

    def __init__(
        self,
        pangenome: Pangenome,
        tree: GenomeTree,
        shown: Sequence[int],
        in_order: bool,
        trait: str,
        values: Mapping[str, str],
    ) -> None:
        self.pangenome, self.tree, self.trait = pangenome, tree.fitted(pangenome.genomes), trait
        self.genomes = self.tree.genomes
        place = {name: column for column, name in enumerate(pangenome.genomes)}
        self._rows = [place[name] for name in self.genomes]
        self.shown = list(shown) if in_order else self._arranged(shown)
        self.values = [values.get(name) for name in self.genomes]
        self.colours = colours_for(value for value in self.values if value)
        self.row = round(min(16, max(_MATRIX_HEIGHT / len(self.genomes), 0.25)), 3)
        self.column = min(18, _MATRIX_WIDTH / max(len(self.shown), 1))
        self.names_rows, self.names_columns = self.row >= 7, self.column >= 8
        self.font = min(11, self.row)
        longest = min(_LONGEST_LABEL, max(map(len, self.genomes))) if self.names_rows else 0
        self.tips = 10 + _TREE_WIDTH
        self.strip = self.tips + 6 + round(longest * self.font * 0.6)
        self.left = self.strip + (18 if trait else 2)
        self.top = 150 if self.names_columns else 40
        self.bottom = self.top + self.row * len(self.genomes)
        self.width = max(round(self.left + self.column * len(self.shown)) + 70, 760)
        self.height = round(self.bottom) + 46 + 18 * -(-len(self.legend) // self.legend_columns)

    @property
    def legend_columns(self) -> int:
        return (self.width - 130) // 130

    @cached_property
    def legend(self) -> list[tuple[str, str]]:
        others = any(value and value not in self.colours for value in self.values)
        return [*self.colours.items(), *([("other values", OTHER)] if others else [])]

    def label(self, text: str) -> str:
        return shortened(text, _LONGEST_LABEL)

    def y(self, row: float) -> float:
        return round(self.top + (row + 0.5) * self.row, 2)

    def x(self, column: float) -> float:
        return round(self.left + column * self.column, 2)

    def bands(self) -> Iterator[Band]:
        pangenome, first = self.pangenome, 0
        for partition, run in groupby(self.shown, pangenome.partitions.__getitem__):
            cells = np.ix_(families := list(run), self._rows)
            present, broken = pangenome.present[cells], pangenome.broken[cells]
            paths = _path(present, first), _path(broken, first)
            yield Band(partition, COLOURS[partition], first, len(families), *paths)
            first += len(families)

    def stripes(self) -> Iterator[tuple[int, int, str, str]]:
        """Yield each run of genomes with one value: its first row, rows, value and colour."""
        first = 0
        for value, run in groupby(self.values):
            rows = len(list(run))
            if value:
                yield first, rows, value, self.colours.get(value, OTHER)
            first += rows

    def dendrogram(self) -> str:
        """Return the path of the tree. Its lengths show the size of clades, not distance."""
        ys, sizes = [self.y(row) for row in range(len(self.genomes))], [1] * len(self.genomes)
        for join in self.tree.joins:
            ys.append(round((ys[join[0]] + ys[join[-1]]) / 2, 2))
            sizes.append(sum(sizes[child] for child in join))
        depths = np.sqrt(np.subtract(sizes, 1) / max(max(sizes) - 1, 1))
        xs = (self.tips - _TREE_WIDTH * depths).round(1).tolist()
        return "".join(
            f"M{xs[node]} {ys[join[0]]}V{ys[join[-1]]}"
            + "".join(f"M{xs[node]} {ys[child]}H{xs[child]}" for child in join)
            for node, join in enumerate(self.tree.joins, len(self.genomes))
        )

    def _arranged(self, shown: Sequence[int]) -> list[int]:
        """Keep the core by frequency, cluster the shell, and lay the cloud along the tree."""
        arranged: list[int] = []
        for partition, run in groupby(shown, self.pangenome.partitions.__getitem__):
            families = np.array(list(run))
            cells = self.pangenome.present[np.ix_(families, np.array(self._rows))]
            if partition == "shell" and 2 < len(families) <= _MOST_CLUSTERED:
                families = families[leaves_list(linkage(cells, "average", "hamming"))]
            elif partition == "cloud":
                middles = [np.flatnonzero(row)[row.sum() // 2] for row in cells]
                families = families[np.lexsort((cells.sum(axis=1), middles))]
            arranged += families.tolist()
        return arranged


def _path(cells: Flags, first: int) -> str:
    """Return a box for each run of rows. Equal columns side by side share their boxes."""
    starts = np.flatnonzero(np.r_[True, (cells[1:] != cells[:-1]).any(axis=1)])
    widths = np.diff(starts, append=len(cells))
    column, edge = np.nonzero(np.diff(cells[starts], axis=1, prepend=False, append=False))
    boxes = starts[column[::2]] + first, widths[column[::2]], edge[::2], edge[1::2]
    return "".join(
        f"M{x} {top}h{width}V{end}H{x}z"
        for x, width, top, end in zip(*(values.tolist() for values in boxes), strict=True)
    )


class CurveFigure:
    """Coordinates for ``accumulation_curves.svg``."""

    width, height = 560, 320
    left, right, top, bottom = 62, 544, 14, 276

    def __init__(self, curves: Curves) -> None:
        self.curves, self.genomes = curves, len(curves.total.mean)
        self.highest = 1.06 * curves.total.most[-1]
        self.x_ticks, self.y_ticks = (
            round_ticks(1, self.genomes, 10),
            round_ticks(0, int(self.highest), 8),
        )

    def x(self, genomes: int) -> float:
        return round(self.left + genomes / self.genomes * (self.right - self.left), 1)

    def y(self, families: float) -> float:
        return round(self.bottom - families / self.highest * (self.bottom - self.top), 1)

    def line(self, curve: Curve) -> str:
        return " ".join(self._points(curve.mean))

    def band(self, curve: Curve) -> str:
        return " ".join([*self._points(curve.most), *reversed(self._points(curve.least))])

    def _points(self, values: Sequence[float]) -> list[str]:
        return [f"{self.x(count)},{self.y(value)}" for count, value in enumerate(values, 1)]
