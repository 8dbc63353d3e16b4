"""A COG as it is drawn at one stringency."""

from collections import defaultdict
from functools import cached_property

from symbet.views import GenomeTree, Part, SplitView
from symbet.web.branches import Branch, branches_of, groups_at
from symbet.web.graph_figure import GraphFigure
from symbet.web.tree_figure import TreeFigure

_WIDEST_TREE = 940
_MOST_VERTICES = 150


class Drawing:
    """A stringency outside the COG's range becomes the nearest one inside it.

    Args:
        whole: Whether the tree has every branch, level and name, however large that makes it.
    """

    def __init__(
        self, view: SplitView, tree: GenomeTree, stringency: int | None, whole: bool = False
    ) -> None:
        self.group, self.splits, self._tree, self._whole = view.group, view.splits, tree, whole
        self.branches = branches_of(view.splits.parts)
        self.highest = max(branch.last for branch in self.branches)
        wanted = stringency or view.group.min_stringency or 0
        self.stringency = max(self.branches[0].first, min(wanted, self.highest))
        self.groups = groups_at(self.branches, self.stringency)

    @cached_property
    def tree_figure(self) -> TreeFigure:
        return TreeFigure(self.splits, self.branches, self._tree, self.group.id, self._whole)

    @cached_property
    def graph_figure(self) -> GraphFigure:
        return GraphFigure(self.splits, self.branches, self.stringency, self.side_by_side)

    @property
    def side_by_side(self) -> bool:
        """Whether both figures fit across a screen, where the control is seen to change both."""
        return (
            self.tree_figure.width <= _WIDEST_TREE and 0 < len(self.splits.places) <= _MOST_VERTICES
        )

    @cached_property
    def gene_groups(self) -> dict[str, list[tuple[Branch, Part]]]:
        """The groups of this stringency, by the name of each gene that is in any."""
        groups = defaultdict(list)
        for branch, part in self.groups:
            for gene in part.members:
                groups[self.splits.genes[gene].name].append((branch, part))
        return dict(groups)
