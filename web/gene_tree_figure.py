"""The geometry of a reconciled gene tree beside its alignment."""

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from symbet import GeneTreeProfile, NotFoundError
from symbet.web.alignment_figure import AlignmentFigure
from symbet.web.charts import scale_bar, shortened
from symbet.web.folding import WEDGE, FoldedTree

_MOST_TIPS = 80
_TREE_WIDTH = 300
_LONGEST_NAME = 46
#: In choosing what to unfold, a duplication counts as so many changes of protein.
_DUPLICATION_WORTH = 3


class Tip(NamedTuple):
    """A gene, or a folded subtree, which has no ``gene``. ``marked`` counts its marked genes."""

    node: int
    x: float
    y: float
    gene: str | None
    label: str
    title: str
    marked: int
    hog: str | None


class Fork(NamedTuple):
    node: int
    x: float
    y: float
    event: str
    title: str


class GeneTreeFigure:
    """Coordinates for ``gene_tree.svg``, in pixels.

    Args:
        marked: The genes to set off. A large tree is drawn from a little above them, and folded.
        node: The node to draw from instead.
        column: The first column of the alignment to show in letters.
        whole: Whether to fold nothing, however large that makes the figure.
    """

    top, row, wedge = 34, 15, WEDGE

    def __init__(
        self,
        profile: GeneTreeProfile,
        marked: Collection[str],
        node: int | None = None,
        column: int | None = None,
        whole: bool = False,
    ) -> None:
        self.profile, tree, names = profile, profile.tree, set(marked)
        if node is not None and not 0 <= node < len(tree):
            raise NotFoundError(f"The gene tree {profile.id} has no node {node}.")
        self._marked = [0, *accumulate(name in names for name in tree.names)]
        self._duplications = [0, *accumulate(e == "duplication" for e in profile.events)]
        rows = profile.alignment
        changed = {b for a, b in pairwise(tree.tips) if rows[a] != rows[b]}
        self._changes = [0, *accumulate(v in changed for v in range(len(tree)))]
        most = len(tree) if whole else _MOST_TIPS
        start = self._start(most) if node is None else node
        self.folded = folded = FoldedTree(tree, start, most, self._interest)
        self._xs, scale = folded.spread(20, _TREE_WIDTH)
        self.scale_bar = scale and scale_bar(scale)
        self._ys = {tip: self.top + (n + 0.5) * self.row for n, tip in enumerate(folded.tips)}
        for fork in sorted(folded.opened, reverse=True):
            below = tree.children[fork]
            self._ys[fork] = round((self._ys[below[0]] + self._ys[below[-1]]) / 2, 1)
        self.tips = list(map(self._tip, folded.tips))
        self.alignment = AlignmentFigure(list(map(self._commonest_row, folded.tips)), column)
        self.names = 20 + _TREE_WIDTH + WEDGE + 8
        self.hogs = self.names + round(6.3 * max(len(tip.label) for tip in self.tips)) + 8
        self.names_hogs = len({profile.hogs[tip] for tip in tree.tips}) > 1
        self.left = self.hogs + (66 if self.names_hogs else 0)
        self.width = self.left + self.alignment.width + 20
        self.bottom = self.top + len(self.tips) * self.row
        self.height = self.bottom + 36

    @property
    def is_partly_marked(self) -> bool:
        return 0 < self._below(self._marked, self.folded.top) < self.folded.size(self.folded.top)

    @property
    def events(self) -> Counter[str]:
        return Counter(self.profile.events)

    @property
    def above(self) -> int:
        """The node to draw from in order to see more: the lowest with twice as many genes."""
        node, size = self.folded.top, self.folded.size
        while node and size(node) < 2 * size(self.folded.top):
            node = self.profile.tree.parents[node]
        return node

    def path(self) -> str:
        return "".join(self.folded.branches(self._xs, self._ys))

    def forks(self) -> Iterator[Fork]:
        profile = self.profile
        for node in sorted(self.folded.opened):
            event, support = profile.events[node], profile.tree.support(node)
            genes = self.folded.size(node)
            title = f"{event.capitalize()} in {profile.clades[node]}, {genes:,} genes"
            title += f", support {support:.2f}" if node and support is not None else ""
            yield Fork(node, self._xs[node], self._ys[node], event, title)

    def _below(self, sums: list[int], node: int) -> int:
        return sums[self.profile.tree.ends[node]] - sums[node]

    def _start(self, most: int) -> int:
        """Return the highest node above all marked genes that fits, or else the lowest."""
        tree, marked = self.profile.tree, self._marked[-1]
        if not marked:
            return 0
        holders = [v for v in range(len(tree)) if self._below(self._marked, v) == marked]
        fitting = (v for v in holders if (tree.ends[v] - v + 1) // 2 <= most)
        lowest = next(fitting, holders[-1])
        return lowest if tree.children[lowest] else max(0, tree.parents[lowest])

    def _interest(self, node: int) -> float:
        """Subtrees of equal proteins, as strains have, are the last to be opened."""
        duplications = self._below(self._duplications, node)
        return self._below(self._changes, node) + _DUPLICATION_WORTH * duplications

    def _commonest_row(self, node: int) -> str:
        rows = Counter(self.profile.alignment[leaf] for leaf in self.folded.leaves(node))
        return rows.most_common(1)[0][0]

    def _tip(self, node: int) -> Tip:
        profile, leaves = self.profile, self.folded.leaves(node)
        hogs = {profile.hogs[leaf] for leaf in leaves}
        hog, marked = hogs.pop() if len(hogs) == 1 else None, self._below(self._marked, node)
        if len(leaves) == 1:
            gene: str | None = profile.tree.names[node]
            label, title = profile.tree.names[node], f"{gene} {profile.descriptions[node]}"
        else:
            gene, label = None, f"{len(leaves):,} genes in {shortened(profile.clades[node], 28)}"
            title = ", ".join(profile.tree.names[leaf] for leaf in leaves[:3])
            title += " and more" if len(leaves) > 3 else ""
            title += f". Duplications: {self._below(self._duplications, node):,}"
        label = shortened(label, _LONGEST_NAME)
        return Tip(node, self._xs[node], self._ys[node], gene, label, title, marked, hog)
