"""The one kind of tree: of species, of genes, or of genomes in a figure.

A tree can be as deep as it has leaves, so nothing here is recursive.

>>> tree = Tree.from_joins(["a", "b", "c d"], [[0, 2], [1, 3]])
>>> tree.newick()
"(b,(a,'c d'));"
>>> tree.pruned({"a", "b"}).newick()
'(b,a);'
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

_PLAIN = re.compile(r"""[^\s(),:;\[\]'"]*""")


@dataclass(frozen=True)
class Tree:
    """A rooted tree whose nodes are numbered in preorder, so the root is node 0.

    Attributes:
        parents: Each node's parent, and -1 for the root.
        names: Each node's name. That of an inner node may be empty.
        lengths: The length of the branch above each node, or None. Empty if there are none.
        supports: The support of the branch above each node, or None. Empty if there are none.
    """

    parents: Sequence[int]
    names: Sequence[str]
    lengths: Sequence[float | None] = ()
    supports: Sequence[float | None] = ()

    def __len__(self) -> int:
        return len(self.parents)

    @classmethod
    def from_children(
        cls,
        root: int,
        children: Sequence[Sequence[int]],
        names: Sequence[str],
        lengths: Sequence[float | None] = (),
        supports: Sequence[float | None] = (),
    ) -> Self:
        """Build the tree below ``root`` from nodes that are numbered in any way."""
        order: list[int] = []
        parents: list[int] = []
        waiting = [(root, -1)]
        while waiting:
            node, parent = waiting.pop()
            waiting.extend((child, len(order)) for child in reversed(children[node]))
            order.append(node)
            parents.append(parent)
        return cls(
            parents,
            [names[node] for node in order],
            [lengths[node] for node in order] if lengths else (),
            [supports[node] for node in order] if supports else (),
        )

    @classmethod
    def from_joins(cls, leaves: Sequence[str], joins: Sequence[Sequence[int]]) -> Self:
        """Build a tree in which join j is node ``len(leaves) + j``, and the last is the root."""
        children: list[Sequence[int]] = [*[()] * len(leaves), *joins]
        return cls.from_children(len(children) - 1, children, [*leaves, *[""] * len(joins)])

    @cached_property
    def children(self) -> list[list[int]]:
        """Each node's children from left to right."""
        children: list[list[int]] = [[] for _ in self.parents]
        for node in range(1, len(self)):
            children[self.parents[node]].append(node)
        return children

    @cached_property
    def tips(self) -> list[int]:
        """The leaves' nodes from left to right."""
        return [node for node, below in enumerate(self.children) if not below]

    @property
    def leaves(self) -> list[str]:
        """The leaves' names from left to right."""
        return [self.names[node] for node in self.tips]

    @cached_property
    def ends(self) -> list[int]:
        """Node v and all below it are the nodes from v up to, but not including, ``ends[v]``."""
        ends = list(range(1, len(self) + 1))
        for node in range(len(self) - 1, 0, -1):
            ends[self.parents[node]] = max(ends[self.parents[node]], ends[node])
        return ends

    def length(self, node: int) -> float | None:
        return self.lengths[node] if self.lengths else None

    def support(self, node: int) -> float | None:
        return self.supports[node] if self.supports else None

    def leaves_below(self, node: int) -> list[str]:
        return [self.names[v] for v in range(node, self.ends[node]) if not self.children[v]]

    def common_ancestor(self, first: int, second: int) -> int:
        """Return the lowest node that is or stands above both."""
        node, other = min(first, second), max(first, second)
        while self.ends[node] <= other:
            node = self.parents[node]
        return node

    def renamed(self, names: Mapping[str, str]) -> Self:
        return replace(self, names=[names.get(name, name) for name in self.names])

    def pruned(self, kept: Collection[str]) -> Self:
        """Return the tree of some leaves, at least one. A node left with one child is skipped."""
        children: list[list[int]] = [[] for _ in self.parents]
        lengths = list(self.lengths)
        stands_for: dict[int, int] = {}
        for node in reversed(range(len(self))):
            below = [stands_for[child] for child in self.children[node] if child in stands_for]
            if len(below) == 1:
                stands_for[node] = below[0]
                if lengths:
                    lengths[below[0]] = _sum(lengths[below[0]], lengths[node])
            elif below or (not self.children[node] and self.names[node] in kept):
                stands_for[node], children[node] = node, below
        if lengths:
            lengths[stands_for[0]] = None
        return self.from_children(stands_for[0], children, self.names, lengths, self.supports)

    def rerooted(self, node: int, share: float = 0.5) -> Self:
        """Put a new root on the branch above a node, at this share of its length from the node."""
        root, children = len(self), [list(below) for below in self.children]
        lengths = [*(self.length(v) for v in range(root)), None]
        supports = [*(self.support(v) for v in range(root)), None]
        path = [node]
        while path[-1]:
            path.append(self.parents[path[-1]])
        children.append([node, path[1]])
        for step, (lower, upper) in enumerate(pairwise(path), 2):
            children[upper].remove(lower)
            children[upper] += path[step : step + 1]
            lengths[upper], supports[upper] = self.length(lower), self.support(lower)
        if (whole := self.length(node)) is not None:
            lengths[node], lengths[path[1]] = whole * share, whole * (1 - share)
        if len(children[0]) == 1:
            # The old root was only a bend in a branch.
            (rest,), above = children[0], root if len(path) == 2 else path[-2]
            children[above][-1] = rest
            lengths[rest] = _sum(lengths[rest], lengths[0])
        return self.from_children(
            root,
            children,
            [*self.names, ""],
            lengths if self.lengths else (),
            supports if self.supports else (),
        )

    def ordered(self) -> Self:
        """Put the smaller of two sister clades first, and else the one with the first name."""
        keys = [(1, name) for name in self.names]
        for node in reversed(range(len(self))):
            if below := [keys[child] for child in self.children[node]]:
                keys[node] = sum(size for size, _ in below), min(name for _, name in below)
        children = [sorted(below, key=keys.__getitem__) for below in self.children]
        return self.from_children(0, children, self.names, self.lengths, self.supports)

    def newick(self, comments: Sequence[str] = (), lengths: str = ".6g") -> str:
        """Write the tree. An inner node without a name is labelled with its support.

        Args:
            comments: For each node, text without brackets that follows it in square brackets.
            lengths: The format of a branch length.
        """
        pieces: list[str] = []
        ancestors: list[int] = []
        for node, parent in enumerate([*self.parents, -1]):
            while ancestors and ancestors[-1] != parent:
                pieces.append(self._ending(ancestors.pop(), comments, lengths))
            if node < len(self):
                pieces.append("" if parent < 0 else "(" if parent == node - 1 else ",")
                ancestors.append(node)
        return "".join(pieces) + ";"

    def _ending(self, node: int, comments: Sequence[str], lengths: str) -> str:
        name, length, support = self.names[node], self.length(node), self.support(node)
        text = name if _PLAIN.fullmatch(name) else "'" + name.replace("'", "''") + "'"
        if self.children[node]:
            text = ")" + (text if name or support is None else f"{support:.3g}")
        if length is not None:
            text += f":{length:{lengths}}"
        return f"{text}[{comments[node]}]" if comments and comments[node] else text


def _sum(first: float | None, second: float | None) -> float | None:
    return first if second is None else second if first is None else first + second
