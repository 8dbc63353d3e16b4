"""From groups at single levels to split trees, whose nodes span ranges of levels."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from symbet.algorithms.stringency.budget import Resolved
from symbet.algorithms.stringency.levels import stack_groups
from symbet.core.records import Groups, Hierarchy, Longs, offsets_of


def split_trees(cogs: Groups, resolved: Resolved) -> Hierarchy:
    """Return the trees of a batch's COGs."""
    levels, roots = resolved.levels, np.arange(len(cogs))
    groups = stack_groups([cogs, levels.groups])
    level = np.concatenate([np.full(len(cogs), 3), levels.level])
    below = np.where(levels.parent < 0, levels.cog, levels.parent + len(cogs))
    node = _first_rows(np.concatenate([roots, below]), groups.sizes, len(cogs))
    last_level = level.copy()
    np.maximum.at(last_level, node, level)
    parent = np.concatenate([np.full(len(cogs), -1), node[below]])
    order = _preorder(np.flatnonzero(node == np.arange(len(node))), parent, groups)
    position = np.full(len(node) + 1, -1, np.int32)
    position[order] = np.arange(len(order))
    return Hierarchy(
        groups.take(order),
        position[parent[order]],
        level[order].astype(np.int32),
        last_level[order].astype(np.int32),
        resolved.resolved_to[np.concatenate([roots, levels.cog])[order]].astype(np.int32),
    )


def stack_trees(forests: Sequence[Hierarchy]) -> Hierarchy:
    starts = offsets_of([len(forest.parent) for forest in forests]).tolist()
    parents = [
        np.where(forest.parent < 0, -1, forest.parent + start)
        for forest, start in zip(forests, starts[:-1], strict=True)
    ]
    return Hierarchy(
        stack_groups([forest.groups for forest in forests]),
        np.concatenate(parents),
        np.concatenate([forest.min_stringency for forest in forests]),
        np.concatenate([forest.max_stringency for forest in forests]),
        np.concatenate([forest.resolved_to for forest in forests]),
    )


def _first_rows(below: Longs, sizes: Longs, root_count: int) -> Longs:
    """Return the row that opens each row's node: an only child of equal size opens none."""
    children = np.bincount(below[root_count:], minlength=len(below))
    extends = (children[below] == 1) & (sizes[below] == sizes)
    node = np.where(extends, below, np.arange(len(below)))
    while not np.array_equal(node[node], node):
        node = node[node]
    return node


def _preorder(nodes: Longs, parent: Longs, groups: Groups) -> Longs:
    """Order nodes depth first; siblings with the larger first, and then by members."""
    children: defaultdict[int, list[int]] = defaultdict(list)
    for node, above in zip(nodes.tolist(), parent[nodes].tolist(), strict=True):
        children[above].append(node)
    order, stack = [], children[-1][::-1]
    while stack:
        order.append(stack.pop())
        siblings = children.get(order[-1], [])
        if len(siblings) > 1:
            siblings.sort(key=lambda node: (-len(groups[node]), groups[node].tolist()))
        stack += reversed(siblings)
    return np.array(order, np.int64)
