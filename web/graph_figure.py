"""The geometry of a COG's SymBet graph, coloured by its groups of one stringency."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import cos, pi, sin
from typing import NamedTuple

from symbet.views import Member, Splits
from symbet.web.branches import Branch, groups_at

_WIDTH, _HEIGHT, _MARGIN = 760, 480, 24
_LEGEND_WIDTH, _LEGEND_ROW = 400, 21


class Vertex(NamedTuple):
    x: float
    y: float
    radius: float
    genes: list[Member]
    branches: list[Branch]

    def slices(self) -> Iterator[tuple[Branch, str]]:
        """Yield a sector's path for each of the vertex's groups."""
        count, r = len(self.branches), self.radius
        rim = [
            f"{self.x + r * sin(2 * pi * i / count):.1f} {self.y - r * cos(2 * pi * i / count):.1f}"
            for i in range(count + 1)
        ]
        for i, branch in enumerate(self.branches):
            yield branch, f"M{self.x} {self.y}L{rim[i]}A{r} {r} 0 0 1 {rim[i + 1]}z"


class GraphFigure:
    """Coordinates for ``symbet_graph.svg``, in pixels."""

    def __init__(self, splits: Splits, branches: Sequence[Branch], stringency: int) -> None:
        self.groups = groups_at(branches, stringency)
        self.legend, self.legend_row = _WIDTH + 16, _LEGEND_ROW
        self.width = self.legend + _LEGEND_WIDTH
        self.height = max(_HEIGHT, 150 + len(self.groups) * _LEGEND_ROW)
        self._splits = splits
        self.vertices = self._place(min(self.height, _WIDTH))
        self.edge_opacity = round(max(0.12, min(0.6, 11 / (len(splits.edges) + 1) ** 0.5)), 2)

    def genomes(self, members: Sequence[int]) -> int:
        return len({self._splits.genes[gene].genome for gene in members})

    def edges(self) -> Iterator[tuple[Branch | None, str]]:
        """Yield the path of the edges inside each group, after that of the edges inside none."""
        rows = [{branch.row for branch in vertex.branches} for vertex in self.vertices]
        points = [f"{vertex.x} {vertex.y}" for vertex in self.vertices]
        lines: dict[int, list[str]] = defaultdict(list)
        for a, b in self._splits.edges:
            lines[min(rows[a] & rows[b], default=-1)].append(f"M{points[a]} {points[b]}")
        yield None, "".join(lines[-1])
        for branch, _ in self.groups:
            yield branch, "".join(lines[branch.row])

    def _place(self, height: int) -> list[Vertex]:
        splits = self._splits
        xs, ys = zip(*splits.places, strict=True)
        scale = min(
            (_WIDTH - 2 * _MARGIN) / (max(xs) - min(xs)),
            (height - 2 * _MARGIN) / max(max(ys) - min(ys), 0.01),
            90 * len(xs) ** 0.5 + 100,
        )
        left = _WIDTH / 2 - (max(xs) + min(xs)) / 2 * scale
        top = height / 2 - (max(ys) + min(ys)) / 2 * scale
        radius = round(max(splits.spacing * scale * 0.46, min(10, 42 / len(xs) ** 0.5)), 1)
        vertices = [
            Vertex(round(left + x * scale), round(top + y * scale), radius, [], [])
            for x, y in splits.places
        ]
        for gene in splits.genes:
            vertices[gene.vertex].genes.append(gene)
        for branch, part in self.groups:
            for vertex in {splits.genes[gene].vertex for gene in part.members}:
                vertices[vertex].branches.append(branch)
        return vertices
