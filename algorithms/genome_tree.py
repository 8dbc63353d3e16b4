"""A tree that puts genomes in order: a given one, or one made from their gene content."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Self


@dataclass(frozen=True)
class GenomeTree:
    """Genomes from left to right, and the joins above them.

    Attributes:
        joins: The children of each inner node, children before parents. Genome i is node i, and
            join j is node ``len(genomes) + j``. A genome that the tree lacks is in no join.
        source: What the tree was made from, in words.
    """

    genomes: list[str]
    joins: list[list[int]]
    source: str

    @classmethod
    def ordered(cls, names: Sequence[str], joins: Sequence[Sequence[int]], source: str) -> Self:
        """Renumber leaves, given in any order, so that no branches cross. The root is last."""
        order, waiting = [], [len(names) + len(joins) - 1] if joins else []
        while waiting:
            node = waiting.pop()
            if node < len(names):
                order.append(node)
            else:
                waiting.extend(reversed(joins[node - len(names)]))
        order += sorted(set(range(len(names))) - set(order))
        place = {leaf: position for position, leaf in enumerate(order)}
        renumbered = [[place.get(child, child) for child in join] for join in joins]
        return cls([names[leaf] for leaf in order], renumbered, source)

    @classmethod
    def from_preorder(
        cls, names: Sequence[str], children: Sequence[Sequence[int]], source: str
    ) -> Self:
        """Convert a tree whose nodes, leaves or not, are numbered parents first."""
        leaves = [node for node, below in enumerate(children) if not below]
        inner = [node for node, below in enumerate(children) if below][::-1]
        number = {node: position for position, node in enumerate(leaves + inner)}
        joins = [[number[child] for child in children[node]] for node in inner]
        return cls([names[leaf] for leaf in leaves], joins, source)

    def fitted(self, genomes: Sequence[str]) -> Self:
        """Return the tree of exactly these genomes. Those that it lacks stand apart at the end."""
        tree = self.pruned(set(genomes))
        lacking, leaves = sorted(set(genomes) - set(tree.genomes)), len(tree.genomes)
        joins = [[c if c < leaves else c + len(lacking) for c in join] for join in tree.joins]
        return type(self)(tree.genomes + lacking, joins, self.source)

    def pruned(self, kept: Collection[str]) -> Self:
        """Return the tree of some genomes, without the joins that are left with one child."""
        leaves = [leaf for leaf, name in enumerate(self.genomes) if name in kept]
        stands_for = {leaf: position for position, leaf in enumerate(leaves)}
        joins: list[list[int]] = []
        for node, join in enumerate(self.joins, len(self.genomes)):
            children = [stands_for[child] for child in join if child in stands_for]
            if len(children) > 1:
                stands_for[node] = len(leaves) + len(joins)
                joins.append(children)
            elif children:
                stands_for[node] = children[0]
        return type(self)([self.genomes[leaf] for leaf in leaves], joins, self.source)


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
    return GenomeTree.ordered(names, joins, "gene content")
