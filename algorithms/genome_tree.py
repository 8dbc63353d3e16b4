"""A tree that puts genomes in order: a given one, or one made from their gene content."""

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


def content_tree(genomes: Sequence[str], patterns: Sequence[Sequence[str]]) -> GenomeTree:
    """Join genomes by average linkage on the Jaccard distance between their sets of groups.

    >>> content_tree(["a", "b", "c"], [["a", "c"], ["a", "b", "c"]]).genomes
    ['b', 'a', 'c']
    """
    import numpy as np
    from scipy.cluster.hierarchy import linkage
    from scipy.sparse import csr_array

    names = sorted(genomes)
    if len(names) < 2 or not patterns:
        return GenomeTree(names, [], "name")
    number = {name: position for position, name in enumerate(names)}
    columns = [number[name] for pattern in patterns for name in pattern]
    rows = np.repeat(np.arange(len(patterns)), [len(pattern) for pattern in patterns])
    present = csr_array((np.ones(len(rows)), (rows, columns)), (len(patterns), len(names)))
    shared = (present.T @ present).toarray()
    either = shared.diagonal()[:, None] + shared.diagonal() - shared
    distances = (1 - shared / np.maximum(either, 1))[np.triu_indices(len(names), 1)]
    joins = linkage(distances, "average")[:, :2].astype(int).tolist()
    return GenomeTree.of(Tree.from_joins(names, joins), "gene content")
