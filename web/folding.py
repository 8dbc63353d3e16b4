"""A tree cut down to the rows that a figure has room for."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import accumulate

from symbet.core.tree import Tree

#: The room that a folded subtree's wedge takes beyond its node, in pixels.
WEDGE = 22


class FoldedTree:
    """The part of a tree from the node ``top`` down, with at most so many tips where it can be.

    Args:
        interest: Says which subtrees to open first. By default the largest are.

    Attributes:
        nodes: Those that are drawn, in preorder.
        tips: Those of them that are leaves or folded subtrees.
    """

    def __init__(
        self, tree: Tree, top: int, most: int, interest: Callable[[int], float] = lambda _: 0
    ) -> None:
        self.tree, self.top = tree, top
        self.leaves_before = [0, *accumulate(not below for below in tree.children)]
        self.opened: set[int] = set()
        waiting, tips = [(0.0, 0, top)], 1
        while waiting:
            *_, node = heappop(waiting)
            below = tree.children[node]
            if below and (node == top or tips + len(below) - 1 <= most):
                self.opened.add(node)
                tips += len(below) - 1
                for child in below:
                    heappush(waiting, (-interest(child), -self.size(child), child))
        self.nodes = sorted([top, *(c for node in self.opened for c in tree.children[node])])
        self.tips = [node for node in self.nodes if node not in self.opened]

    @property
    def is_abridged(self) -> bool:
        return self.top > 0 or any(map(self.is_folded, self.tips))

    def size(self, node: int) -> int:
        """Count the leaves below a node."""
        return self.leaves_before[self.tree.ends[node]] - self.leaves_before[node]

    def leaves(self, node: int) -> Sequence[int]:
        return self.tree.tips[self.leaves_before[node] : self.leaves_before[self.tree.ends[node]]]

    def is_folded(self, node: int) -> bool:
        return node not in self.opened and bool(self.tree.children[node])

    def spread(self, left: float, width: float) -> tuple[dict[int, float], float | None]:
        """Return each node's x and the pixels a unit of length, or None if no branch has any."""
        tree = self.tree
        to_scale = any((tree.length(node) or 0) > 0 for node in self.nodes[1:])
        depths = {self.top: 0.0}
        for node in self.nodes[1:]:
            length = max(tree.length(node) or 0, 0) if to_scale else 1
            depths[node] = depths[tree.parents[node]] + length
        scale = width / (max(depths.values()) or 1)
        xs = {node: round(left + depth * scale, 1) for node, depth in depths.items()}
        return xs, scale if to_scale else None

    def branches(self, xs: Mapping[int, float], ys: Mapping[int, float]) -> Iterator[str]:
        """Yield the path of the branch above each node."""
        yield f"M{xs[self.top] - 8} {ys[self.top]}h8"
        for node in self.nodes[1:]:
            parent = self.tree.parents[node]
            yield f"M{xs[parent]} {ys[parent]}V{ys[node]}H{xs[node]}"
