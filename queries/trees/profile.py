"""What `Project.gene_tree` returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from symbet.core.tree import Tree


@dataclass(frozen=True)
class GeneTreeProfile:
    """A family's rooted, reconciled tree. It prints as Newick.

    Attributes:
        tree: Its leaves are named ``genome:id``. All lists have an entry for each of its nodes.
        events: ``gene``, ``speciation``, ``duplication`` or ``conflict``.
        clades: The clade or genome in which the event happened.
        hogs: A gene's HOG at the root, if it has one.
        alignment: A gene's row, and "" at other nodes.
        cut_short: What was left undone in a very large family.
    """

    id: str
    cut_short: str | None
    tree: Tree = field(repr=False)
    events: Sequence[str] = field(repr=False)
    clades: Sequence[str] = field(repr=False)
    hogs: Sequence[str | None] = field(repr=False)
    descriptions: Sequence[str] = field(repr=False)
    alignment: Sequence[str] = field(repr=False)
    newick: str = field(repr=False)

    def __str__(self) -> str:
        return self.newick
