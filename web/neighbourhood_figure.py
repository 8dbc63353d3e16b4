"""The geometry of a gene's neighbourhoods: aligned rows of arrows, coloured by family."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from symbet import Pangenome, Table
from symbet.web.palette import OTHER, colours_for

_MOST_ROWS = 40
_WIDEST = 1180
_ANCHOR = "#1b2430"


class Arrow(NamedTuple):
    family: str
    x: float
    outline: str
    colour: str
    ink: str
    label: str
    title: str
    is_fragment: bool


class NeighbourhoodFigure:
    """Coordinates for ``neighbourhoods.svg``, from the answer of the query ``neighbourhood``."""

    left, top, row = 130, 12, 30

    def __init__(self, answer: Table, pangenome: Pangenome) -> None:
        records = answer.records()
        self.rows, self.hidden = records[:_MOST_ROWS], len(records[_MOST_ROWS:])
        self.reach: int = answer.parameters["reach"]
        self.slot = min(96, _WIDEST // (2 * self.reach + 1))
        self._families = {family.id: family for family in pangenome.families}
        self._colours = colours_for(
            family for row in self.rows for family in (*row["upstream"], *row["downstream"])
        )
        self.width = max(self.left + self.slot * (2 * self.reach + 1) + 16, 620)
        self.bottom = self.top + self.row * len(self.rows)
        self.height = self.bottom + 30

    def span(self, row: Mapping[str, Any]) -> tuple[int, int]:
        """Return where a row's first arrow starts, and where its last one ends."""
        first = self.left + (self.reach - len(row["upstream"])) * self.slot
        return first, first + len(row["arrows"]) * self.slot

    def contig_ends(self, row: Mapping[str, Any]) -> list[int]:
        sides = zip(self.span(row), (row["upstream"], row["downstream"]), strict=True)
        return [x for x, side in sides if len(side) < self.reach]

    def arrows(self, row: Mapping[str, Any]) -> Iterator[Arrow]:
        ids, half = [*row["upstream"], row["group"], *row["downstream"]], self.slot / 2 - 3
        for place, (name, sign) in enumerate(zip(ids, row["arrows"], strict=True)):
            family, way = self._families[name], 1 if sign in ">)" else -1
            tail, neck, tip = -way * half, way * (half - 9), way * half
            is_anchor = name == row["group"]
            label = family.symbol or (name if self.slot >= 70 else name[2:].lstrip("0"))
            yield Arrow(
                name,
                self.span(row)[0] + (place + 0.5) * self.slot,
                f"M{tail} -10H{neck}L{tip} 0L{neck} 10H{tail}z",
                _ANCHOR if is_anchor else self._colours.get(name, OTHER),
                "#fff" if is_anchor and sign in "<>" else _ANCHOR,
                label[: max(self.slot // 7, 4)],
                " ".join(filter(None, (name, family.symbol, family.name))),
                sign in "()",
            )
