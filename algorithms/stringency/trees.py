"""From rows of groups to split trees, whose nodes span ranges of levels."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from symbet.algorithms.stringency.budget import Resolved
from symbet.algorithms.stringency.levels import first_rows, stack_groups, total_of
from symbet.core.records import Groups, Hierarchy, Longs, offsets_of


def split_trees(cogs: Groups, resolved: Resolved, sizes: Longs | None = None) -> Hierarchy:
    """Return the trees of a batch's COGs. ``sizes`` counts what each vertex stands for."""
    levels, roots = resolved.levels, np.arange(len(cogs))
    groups = stack_groups([cogs, levels.groups])
    size = groups.sizes if sizes is None else total_of(groups, sizes)
    level = np.concatenate([np.full(len(cogs), 3), levels.level])
    below = np.where(levels.parent < 0, levels.cog, levels.parent + len(cogs))
    node = first_rows(np.concatenate([np.full(len(cogs), -1), below]), size)
    last_level = level.copy()
    np.maximum.at(last_level, node, level)
    parent = np.concatenate([np.full(len(cogs), -1), node[below]])
    order = _preorder(np.flatnonzero(node == np.arange(len(node))), parent, groups, size)
    position = np.full(len(node) + 1, -1, np.int32)
    position[order] = np.arange(len(order))
    return Hierarchy(
        groups.take(order),
        position[parent[order]],
        np.append(last_level + 1, 3)[parent[order]].astype(np.int32),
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


def sort_trees(forest: Hierarchy, keys: Longs) -> Hierarchy:
    """Put whole trees in the order of their roots' keys. Those with equal keys keep theirs."""
    order = np.argsort(keys[np.cumsum(forest.parent < 0) - 1], kind="stable")
    position = np.append(np.argsort(order), -1).astype(np.int32)
    return Hierarchy(
        forest.groups.take(order),
        position[forest.parent[order]],
        forest.min_stringency[order],
        forest.max_stringency[order],
        forest.resolved_to[order],
    )


def _preorder(nodes: Longs, parent: Longs, groups: Groups, size: Longs) -> Longs:
    """Order nodes depth first; siblings with the larger first, and then by members."""
    children: defaultdict[int, list[int]] = defaultdict(list)
    for node, above in zip(nodes.tolist(), parent[nodes].tolist(), strict=True):
        children[above].append(node)
    order, stack = [], children[-1][::-1]
    while stack:
        order.append(stack.pop())
        siblings = children.get(order[-1], [])
        if len(siblings) > 1:
            siblings.sort(key=lambda node: (-size[node], groups[node].tolist()))
        stack += reversed(siblings)
    return np.array(order, np.int64)
