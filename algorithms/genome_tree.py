"""A tree that puts the genomes of a figure in order."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Self

from symbet.core.tree import Tree


@dataclass(frozen=True)
class GenomeTree:
    """A `Tree` laid out for a figure: genomes from left to right, and the joins above them.

    Attributes:
        joins: The children of each inner node, children before parents. Genome i is node i, and
            join j is node ``len(genomes) + j``. A genome that the tree lacks is in no join.
        source: What the tree was made from, in words.
    """

    genomes: list[str]
    joins: list[list[int]]
    source: str

    @classmethod
    def of(cls, tree: Tree, source: str, apart: Sequence[str] = ()) -> Self:
        """Lay out a tree, and after it some genomes that are in no join."""
        inner = [node for node, below in enumerate(tree.children) if below][::-1]
        number = {node: place for place, node in enumerate(tree.tips)}
        number |= {node: place for place, node in enumerate(inner, len(number) + len(apart))}
        joins = [[number[child] for child in tree.children[node]] for node in inner]
        return cls([*tree.leaves, *apart], joins, source)

    @classmethod
    def ordered(cls, names: Sequence[str], joins: Sequence[Sequence[int]], source: str) -> Self:
        """Lay out leaves that are given in any order. The last join is the root."""
        if not joins:
            return cls(list(names), [], source)
        tree = Tree.from_joins(names, joins)
        joined = set(tree.leaves)
        return cls.of(tree, source, [name for name in names if name not in joined])

    @classmethod
    def from_preorder(
        cls, names: Sequence[str], children: Sequence[Sequence[int]], source: str
    ) -> Self:
        """Lay out a tree whose nodes, leaves or not, are numbered parents first."""
        return cls.of(Tree.from_children(0, children, names), source)

    def fitted(self, genomes: Sequence[str]) -> Self:
        """Return the tree of exactly these genomes. Those that it lacks stand apart at the end."""
        tree = Tree.from_joins(self.genomes, self.joins) if self.joins else None
        kept = set(genomes).intersection(tree.leaves if tree else ())
        if tree is None or not kept:
            return type(self)(sorted(genomes), [], self.source)
        return self.of(tree.pruned(kept), self.source, sorted(set(genomes) - kept))

    def pruned(self, kept: Collection[str]) -> Self:
        """Return the tree of some genomes, without the joins that are left with one child."""
        return self.fitted([name for name in self.genomes if name in kept])
