"""The geometry of a COG's SymBet graph, coloured by its groups of one stringency."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import cos, pi, sin
from operator import add, sub
from typing import NamedTuple

from symbet.views import Member, Splits
from symbet.web.branches import Branch, groups_at

_MARGIN = 20
_MOST_IN_SMALL_PLOT = 200
_MOST_SECTORS = 8
_MOST_IN_LEGEND = 30
_LEGEND_WIDTH, _LEGEND_ROW = 404, 20


class Vertex(NamedTuple):
    x: float
    y: float
    radius: float
    genes: list[Member]
    branches: list[Branch]

    def slices(self) -> Iterator[tuple[Branch, str]]:
        """Yield a sector's path for each of the vertex's groups, or of its first few."""
        branches = self.branches[:_MOST_SECTORS]
        count, r = len(branches), self.radius
        rim = [
            f"{self.x + r * sin(2 * pi * i / count):.1f} {self.y - r * cos(2 * pi * i / count):.1f}"
            for i in range(count + 1)
        ]
        for i, branch in enumerate(branches):
            yield branch, f"M{self.x} {self.y}L{rim[i]}A{r} {r} 0 0 1 {rim[i + 1]}z"

    def loop(self) -> str:
        """Return the path of a ring that shows above the vertex."""
        r = round(3 + self.radius / 6, 1)
        return f"M{self.x} {self.y - self.radius + r / 2:.1f}a{r} {r} 0 1 0 -0.1 0"


class GraphFigure:
    """Coordinates for ``symbet_graph.svg``, in pixels. A narrow one has its legend underneath."""

    def __init__(
        self, splits: Splits, branches: Sequence[Branch], stringency: int, narrow: bool
    ) -> None:
        self.groups = groups_at(branches, stringency)
        self.listed = self.groups[:_MOST_IN_LEGEND]
        self._splits, self.bundled = splits, bool(splits.widths)
        small = len(splits.places) <= _MOST_IN_SMALL_PLOT
        width, height = (460, 400) if narrow else (760, 500) if small else (880, 800)
        room = (140 if self.bundled else 90) * len(splits.places) ** 0.5
        height = min(height, round(room) + 2 * _MARGIN)
        self.vertices = self._place(width, height)
        self.legend_x, self.legend_y = (24, height - 8) if narrow else (width + 16, 0)
        self.legend_row = _LEGEND_ROW
        self.width = max(width, self.legend_x + _LEGEND_WIDTH)
        self.key_y = 104 + min(len(self.groups), _MOST_IN_LEGEND + 1) * _LEGEND_ROW
        self.height = max(height, self.legend_y + self.key_y + (38 if self.bundled else 18))
        self.edge_opacity = round(max(0.12, min(0.6, 11 / (len(splits.edges) + 1) ** 0.5)), 2)

    def genomes(self, members: Sequence[int]) -> int:
        return len({self._splits.genes[gene].genome for gene in members})

    def edges(self) -> Iterator[tuple[Branch | None, str]]:
        """Yield the path of the edges inside each group, after that of the edges inside none."""
        rows = [{branch.row for branch in vertex.branches} for vertex in self.vertices]
        points = [f"{vertex.x} {vertex.y}" for vertex in self.vertices]
        lines: dict[int, list[str]] = defaultdict(list)
        for a, b in self._splits.edges:
            line = f"M{points[a]} {points[b]}" if a != b else self.vertices[a].loop()
            lines[min(rows[a] & rows[b], default=-1)].append(line)
        yield None, "".join(lines[-1])
        for branch, _ in self.groups:
            if branch.row in lines:
                yield branch, "".join(lines[branch.row])

    def _place(self, width: int, height: int) -> list[Vertex]:
        splits = self._splits
        halves = [each / 2 for each in splits.widths] or [0.0] * len(splits.places)
        (west, east), (north, south) = (
            (min(map(sub, values, halves)), max(map(add, values, halves)))
            for values in zip(*splits.places, strict=True)
        )
        scale = min(
            (width - 2 * _MARGIN) / (east - west), (height - 2 * _MARGIN) / max(south - north, 0.01)
        )
        left, top = width / 2 - (west + east) / 2 * scale, height / 2 - (north + south) / 2 * scale
        usual = max(min(8.5, splits.spacing * scale * 0.46), min(10, 46 / len(halves) ** 0.5))
        radii = [round(0.9 * half * scale or usual, 1) for half in halves]
        vertices = [
            Vertex(round(left + x * scale), round(top + y * scale), radius, [], [])
            for (x, y), radius in zip(splits.places, radii, strict=True)
        ]
        for gene in splits.genes:
            vertices[gene.vertex].genes.append(gene)
        for branch, part in self.groups:
            for vertex in {splits.genes[gene].vertex for gene in part.members}:
                vertices[vertex].branches.append(branch)
        return vertices
