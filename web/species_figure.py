"""The geometry of the species tree, with a row for each branch and bars for its events."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from symbet import SpeciesTree
from symbet.web.charts import scale_bar, shortened
from symbet.web.folding import WEDGE, FoldedTree

_MOST_TIPS = 24
_TREE_WIDTH, _COLUMN, _LONGEST_BAR = 380, 165, 100
_LONGEST_NAME = 36


class Event(NamedTuple):
    name: str
    sign: str
    colour: str


class Branch(NamedTuple):
    """A clade or genome. ``figures`` is its row of the species tree's table."""

    x: float
    y: float
    label: str
    is_clade: bool
    is_folded: bool
    figures: Mapping[str, Any]


class SpeciesFigure:
    """Coordinates for ``species_tree.svg``, in pixels.

    Unless it is to be ``whole``, a large tree is drawn from the chosen clade down, and folded.
    """

    events = (
        Event("gains", "+", "#009e73"),
        Event("duplications", "+", "#e69f00"),
        Event("losses", "\N{MINUS SIGN}", "#882255"),
    )
    top, row, wedge = 34, 19, WEDGE

    def __init__(self, species: SpeciesTree, clade: str, whole: bool = False) -> None:
        tree, self.clade, self._chosen = species.tree, clade, species.find(clade)
        self._figures = species.clades_table.records()
        most = len(tree) if whole else _MOST_TIPS
        self.folded = FoldedTree(tree, 0 if len(tree.tips) <= most else self._chosen, most)
        self._order = self._from_top_to_bottom()
        self._ys = {node: self.top + (n + 0.5) * self.row for n, node in enumerate(self._order)}
        self._xs, scale = self.folded.spread(20, _TREE_WIDTH)
        self.scale_bar = scale and scale_bar(scale)
        longest = min(_LONGEST_NAME, max(len(tree.names[node]) for node in self._order))
        self.genes = 20 + _TREE_WIDTH + max(160, round(longest * 7)) + 60
        self.columns = [self.genes + 70 + n * _COLUMN for n in range(len(self.events))]
        self.support = self.columns[-1] + _COLUMN
        self.width = self.support + 16
        self.bottom = self.top + len(self._order) * self.row
        self.height = self.bottom + 34
        counts = (self._figures[node][e.name] or 0 for node in self._order for e in self.events)
        self._most = max(1, *counts)

    @property
    def lineage(self) -> list[str]:
        """The clades above the chosen one, from the root down."""
        tree, chosen = self.folded.tree, self._chosen
        return [tree.names[node] for node in range(chosen) if tree.ends[node] > chosen]

    @property
    def band(self) -> tuple[float, float]:
        """The top and the height of the chosen clade's rows."""
        inside = range(self._chosen, self.folded.tree.ends[self._chosen])
        ys = [self._ys[node] for node in self._order if node in inside]
        return ys[0] - self.row / 2, len(ys) * self.row

    def path(self) -> str:
        return "".join(self.folded.branches(self._xs, self._ys))

    def bar(self, count: int) -> float:
        return round(count / self._most * _LONGEST_BAR, 1)

    def branches(self) -> Iterator[Branch]:
        tree = self.folded.tree
        for node in self._order:
            yield Branch(
                self._xs[node],
                self._ys[node],
                shortened(tree.names[node], _LONGEST_NAME),
                bool(tree.children[node]),
                self.folded.is_folded(node),
                self._figures[node],
            )

    def _from_top_to_bottom(self) -> list[int]:
        """A clade's row lies between those of its children, where no branch crosses its name."""
        order, waiting = [], [(self.folded.top, False)]
        while waiting:
            node, is_due = waiting.pop()
            if is_due or node not in self.folded.opened:
                order.append(node)
                continue
            rows = [(child, False) for child in self.folded.tree.children[node]]
            rows.insert(len(rows) // 2, (node, True))
            waiting += reversed(rows)
        return order
