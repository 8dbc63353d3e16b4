"""Letting weak branches give way to the species tree.

A subtree moves to another branch if that saves more in duplications and losses than it costs. A
move costs in proportion to the firmness of every branch that it breaks, and the branches that it
makes have none. So a firm branch stands unless it implies many events, and equally good trees are
decided by the alignment.
"""

from dataclasses import replace

import numpy as np

from symbet.algorithms.trees.clades import DUPLICATION_COST, MOST_LOSSES, Clades, join_cost
from symbet.algorithms.trees.protein_tree import ProteinTree
from symbet.core.kernels import kernel
from symbet.core.records import Doubles, Ints, Longs

#: What breaking a branch costs, in losses for each unit of firmness.
BREAKING = 1.0
#: The cost of breaking any branch, which keeps a subtree from wandering for nothing.
_NUDGE = 1e-3
_MOST_SAVED = DUPLICATION_COST + 2 * MOST_LOSSES
#: The places that are tried for one subtree in one round.
_MOST_PLACES = 200
_ROUNDS = 4

# The columns of the table of nodes. A node's span is the lowest clade that holds its genes.
_LEFT, _RIGHT, _PARENT, _SPAN = 0, 1, 2, 3


def rearranged(tree: ProteinTree, genomes: Longs, clades: Clades) -> ProteinTree:
    """Return the tree after a few rounds of moves, or the same object if nothing moves."""
    nodes = _table(tree.pairs, genomes, clades.meet)
    firmness, lengths = tree.firmness.copy(), tree.lengths.copy()
    prices = BREAKING * firmness + _NUDGE
    rounds = 0
    while rounds < _ROUNDS and _move_all(nodes, prices, lengths, clades.meet, clades.depths):
        rounds += 1
    firmness = (prices - _NUDGE) / BREAKING
    return _renumbered(tree, nodes, lengths, firmness) if rounds else tree


def rerooted(tree: ProteinTree, node: int, offset: float) -> ProteinTree:
    """Put the root on the branch above a node, at this distance from the node."""
    nodes = np.full((len(tree.lengths), 4), -1)
    root = len(nodes) - 1
    nodes[tree.leaves :, :2] = tree.pairs
    nodes[tree.pairs, _PARENT] = np.arange(tree.leaves, root + 1)[:, None]
    lengths, firmness = tree.lengths.copy(), tree.firmness.copy()
    path = [node]
    while nodes[path[-1], _PARENT] != root:
        path.append(nodes[path[-1], _PARENT])
    path.append(tree.pairs[-1].sum() - path[-1])
    # The old root's two branches become one, and each branch on the way turns round.
    lengths[path[-2]] += lengths[path[-1]]
    firmness[path[-2]] = firmness[path[-2:]].max()
    lengths[path[1:]], firmness[path[1:]] = lengths[path[:-1]], firmness[path[:-1]]
    lengths[path[:2]] = offset, max(lengths[node] - offset, 0)
    for lower, turned, upper in zip(path, path[1:], path[2:], strict=False):
        nodes[turned, int(nodes[turned, _RIGHT] == lower)] = upper
    nodes[root, :2] = path[:2]
    return _renumbered(tree, nodes, lengths, firmness)


def _renumbered(
    tree: ProteinTree, nodes: Longs, lengths: Doubles, firmness: Doubles
) -> ProteinTree:
    """Number the joins so that children come before parents again."""
    order = preorder(np.ascontiguousarray(nodes[tree.leaves :, :2]))
    order = np.concatenate([np.arange(tree.leaves), order[order >= tree.leaves][::-1]])
    pairs = np.argsort(order)[nodes[order[tree.leaves :], :2]]
    return replace(tree, pairs=pairs, lengths=lengths[order], firmness=firmness[order])


@kernel
def preorder(pairs: Longs) -> Longs:
    """Return the nodes of a tree whose last join is the root, parents first."""
    leaves = len(pairs) + 1
    order, waiting = np.full(2 * leaves - 1, -1, np.int64), np.full(leaves, -1, np.int64)
    waiting[0], count = 2 * leaves - 2, 1
    for place in range(len(order)):
        count -= 1
        node = order[place] = waiting[count]
        if node >= leaves:
            waiting[count], waiting[count + 1] = pairs[node - leaves, 1], pairs[node - leaves, 0]
            count += 2
    return order


@kernel
def _table(pairs: Longs, genomes: Longs, meet: Ints) -> Longs:
    nodes = np.full((2 * len(genomes) - 1, 4), -1, np.int64)
    for node in range(len(nodes)):
        if node < len(genomes):
            nodes[node, _SPAN] = genomes[node]
        else:
            a, b = pairs[node - len(genomes), 0], pairs[node - len(genomes), 1]
            nodes[node, _LEFT], nodes[node, _RIGHT] = a, b
            nodes[a, _PARENT] = nodes[b, _PARENT] = node
            nodes[node, _SPAN] = meet[nodes[a, _SPAN], nodes[b, _SPAN]]
    return nodes


@kernel
def _sister(nodes: Longs, node: int) -> int:
    parent = nodes[node, _PARENT]
    return int(nodes[parent, _LEFT] + nodes[parent, _RIGHT] - node)


@kernel
def _move_all(nodes: Longs, prices: Doubles, lengths: Doubles, meet: Ints, depths: Longs) -> bool:
    """Move each subtree to its best place. The root stays where it is."""
    moved, waiting = False, np.zeros((len(nodes) + _MOST_PLACES, 3))
    for node in range(len(nodes) - 1):
        if nodes[node, _PARENT] != len(nodes) - 1:
            target = _best_place(nodes, prices, meet, depths, node, waiting)
            if target >= 0:
                _move(nodes, prices, lengths, meet, node, target)
                moved = True
    return moved


@kernel
def _best_place(
    nodes: Longs, prices: Doubles, meet: Ints, depths: Longs, node: int, waiting: Doubles
) -> int:
    """Return the node above which a subtree is best off, or -1 if that is where it is.

    The subtree climbs, and at each height looks into the branch beside it. ``change`` is what the
    way so far costs, without the subtree's own new join, and ``paid`` the branches' part of that.
    """
    span, beside = nodes[node, _SPAN], _sister(nodes, node)
    rest, height, paid = nodes[beside, _SPAN], nodes[node, _PARENT], 0.0
    change = -join_cost(meet, depths, span, rest)
    best, target, count, tried = -_NUDGE / 2, -1, 1, 0
    waiting[0, 0], waiting[0, 1], waiting[0, 2] = beside, change, 0.0
    while tried < _MOST_PLACES and (count or (height != len(nodes) - 1 and paid < _MOST_SAVED)):
        tried += 1
        if count == 0:
            beside, above = _sister(nodes, height), nodes[height, _PARENT]
            # The root's two branches are one, which a subtree breaks only by entering the other.
            price, other = prices[height] * (above != len(nodes) - 1), nodes[beside, _SPAN]
            change += price - join_cost(meet, depths, nodes[height, _SPAN], other)
            aside = change + join_cost(meet, depths, rest, meet[span, other])
            change += join_cost(meet, depths, rest, other)
            rest, height, paid, count = meet[rest, other], above, paid + price, 1
            waiting[0, 0], waiting[0, 1], waiting[0, 2] = beside, aside, paid
            total = change + join_cost(meet, depths, span, rest)
            if total < best and above != len(nodes) - 1:
                best, target = total, above
            continue
        count -= 1
        place, so_far, spent = int(waiting[count, 0]), waiting[count, 1], waiting[count, 2]
        total = so_far + join_cost(meet, depths, span, nodes[place, _SPAN])
        if total < best and nodes[place, _PARENT] != len(nodes) - 1:
            best, target = total, place
        shared = meet[span, nodes[place, _SPAN]]
        related = shared == span or shared == nodes[place, _SPAN]
        if nodes[place, _LEFT] >= 0 and related and spent + prices[place] < _MOST_SAVED:
            for side in range(2):
                into, past = nodes[nodes[place, side], _SPAN], nodes[nodes[place, 1 - side], _SPAN]
                step = join_cost(meet, depths, meet[span, into], past)
                step += prices[place] - join_cost(meet, depths, into, past)
                waiting[count, 0], waiting[count, 1] = nodes[place, side], so_far + step
                waiting[count, 2], count = spent + prices[place], count + 1
    return target


@kernel
def _move(
    nodes: Longs, prices: Doubles, lengths: Doubles, meet: Ints, node: int, target: int
) -> None:
    """Take a subtree out with its parent, and put that parent on the branch above the target."""
    joint, sister = nodes[node, _PARENT], _sister(nodes, node)
    old, turn = nodes[joint, _PARENT], _common_ancestor(nodes, joint, target)
    kept = prices[joint] if turn == joint else prices[turn]
    for start in (joint, nodes[target, _PARENT] if target != turn else turn):
        while start != turn:
            prices[start], start = _NUDGE, nodes[start, _PARENT]
    prices[joint] = kept if target == turn else _NUDGE
    if turn == joint:
        prices[sister] = kept
    elif target == turn:
        prices[turn] = _NUDGE
    nodes[old, int(nodes[old, _RIGHT] == joint)], nodes[sister, _PARENT] = sister, old
    lengths[sister] += lengths[joint]
    new = nodes[target, _PARENT]
    nodes[new, int(nodes[new, _RIGHT] == target)], nodes[joint, _PARENT] = joint, new
    nodes[joint, _LEFT], nodes[joint, _RIGHT], nodes[target, _PARENT] = node, target, joint
    lengths[joint] = 0.0
    for start in (joint, old):
        while start >= 0:
            left, right = nodes[start, _LEFT], nodes[start, _RIGHT]
            nodes[start, _SPAN] = meet[nodes[left, _SPAN], nodes[right, _SPAN]]
            start = nodes[start, _PARENT]


@kernel
def _common_ancestor(nodes: Longs, first: int, second: int) -> int:
    """Two walkers that swap starts at the root have gone equally far when they meet."""
    a, b = first, second
    while a != b:
        a = nodes[a, _PARENT] if a >= 0 else second
        b = nodes[b, _PARENT] if b >= 0 else first
    return a
