"""A family's gene tree, rooted and reconciled with the species tree."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from symbet.algorithms.trees.ages import hoisted, old_copies
from symbet.algorithms.trees.clades import Clades
from symbet.algorithms.trees.events import DUPLICATION, GENE, label
from symbet.algorithms.trees.protein_tree import ProteinTree
from symbet.algorithms.trees.rearrangement import preorder, rearranged, rerooted
from symbet.algorithms.trees.rooting import clock_misfit, event_costs
from symbet.algorithms.trees.support import as_support
from symbet.core.kernels import kernel
from symbet.core.records import Bytes, Doubles, Ints, Longs
from symbet.core.tree import Tree

#: What a root pays, in losses, for each unit of `clock_misfit`.
CLOCK = 4.0
_ROUNDS = 3
#: The firmness that a branch of a few substitutions gets for having been found at all. Without it
#: the deep branches of old families would all give way, and copies pair up just to save events.
_HEAD_START, _LEAST_SUBSTITUTIONS = 1.0, 3


@dataclass(frozen=True)
class GeneTree:
    """A binary tree in preorder, as arrays with an entry for each node.

    Attributes:
        events: What each node is, numbered as in `EVENTS`.
        genes: At a leaf, the gene's place among the family's genes, and else -1.
        clades: The node of the species tree at which the event happened.
        supports: That of the branch above. It is 0 for a branch that the species tree made.
    """

    events: Bytes
    genes: Ints
    clades: Ints
    lengths: Doubles
    supports: Doubles

    def __len__(self) -> int:
        return len(self.events)

    @cached_property
    def ends(self) -> Longs:
        """As `Tree.ends`. So the children of node v are v + 1 and ``ends[v + 1]``."""
        return _ends(self.events)

    @cached_property
    def leaves_before(self) -> Longs:
        """The genes below v are ``order[leaves_before[v] : leaves_before[ends[v]]]``."""
        return np.concatenate([[0], np.cumsum(self.events == GENE)])

    @cached_property
    def order(self) -> Ints:
        """The genes from left to right."""
        return self.genes[np.flatnonzero(self.events == GENE)]

    @cached_property
    def duplications(self) -> Longs:
        """For each, the places in `order` of its first side, of its second, and of their end."""
        nodes = np.flatnonzero(self.events == DUPLICATION)
        bounds = np.column_stack([nodes, self.ends[nodes + 1], self.ends[nodes]])
        places: Longs = self.leaves_before[bounds]
        return places

    def tree(self, names: Sequence[str]) -> Tree:
        """Return the same nodes as a `Tree`, given the name of each of the family's genes."""
        inner, parents = np.flatnonzero(self.events != GENE), np.full(len(self), -1)
        parents[inner + 1] = parents[self.ends[inner + 1]] = inner
        genes, supports = self.genes.tolist(), self.supports.tolist()
        return Tree(
            parents.tolist(),
            [names[gene] if gene >= 0 else "" for gene in genes],
            [None, *self.lengths[1:].tolist()],
            [None, *(s if g < 0 else None for g, s in zip(genes[1:], supports[1:], strict=True))],
        )


def reconcile(tree: ProteinTree, proteins: Longs, genomes: Longs, clades: Clades) -> GeneTree:
    """Reconcile a family of two genes or more, given each gene's leaf of the two trees."""
    real = (tree.firmness > 0) | (tree.lengths * tree.sites >= _LEAST_SUBSTITUTIONS)
    tree = replace(tree, firmness=tree.firmness + _HEAD_START * real)
    tree = with_genes(tree, proteins, genomes, clades)
    for _ in range(_ROUNDS):
        rooted = _rooted(tree, genomes, clades)
        tree = rearranged(rooted, genomes, clades)
        if tree is rooted:
            break
    nodes = preorder(_ladderised(tree.pairs))
    genes = np.where(nodes < len(genomes), nodes, -1)
    leaves = np.where(genes >= 0, genomes[genes], -1)
    order, events, homes, lengths = _with_old_on_top(
        leaves, tree.lengths[nodes], tree.sites, clades
    )
    supports = np.round(as_support(np.maximum(tree.firmness[nodes[order]] - _HEAD_START, 0)), 2)
    supports[(lengths == 0) & (events == DUPLICATION)] = 0
    genes, lengths = genes[order].astype(np.int32), np.round(lengths, 5)
    return GeneTree(events, genes, homes.astype(np.int32), lengths, supports)


def _with_old_on_top(
    leaves: Longs, lengths: Doubles, sites: int, clades: Clades
) -> tuple[Longs, Bytes, Longs, Doubles]:
    """Label a tree in preorder, and move the duplications of the root's age above all else.

    So each HOG at the root is a subtree. Return the nodes' new order, and their events, clades and
    lengths in that order.
    """
    order, old = np.arange(len(leaves)), np.zeros(len(leaves), np.bool_)
    for _ in range(_ROUNDS):
        events, homes = label(leaves[order], clades)
        events[old], homes[old] = DUPLICATION, 0
        if DUPLICATION not in events:
            break
        ends = _ends(events)
        cut = old_copies(events, ends, homes, lengths, sites, clades)
        inner = np.flatnonzero(events != GENE)
        first, second = inner + 1, ends[inner + 1]
        old[inner] = cut[first] | cut[second]
        homes[old] = 0
        moved, handed_down = hoisted(ends, cut, lengths)
        if (moved == np.arange(len(moved))).all():
            break
        order, old, events, homes = order[moved], old[moved], events[moved], homes[moved]
        lengths = handed_down
    return order, events, homes, lengths


def with_genes(tree: ProteinTree, proteins: Longs, genomes: Longs, clades: Clades) -> ProteinTree:
    """Put in each protein's place its genes, joined as their genomes are, at no distance."""
    pairs, tops = np.empty((len(genomes) - 1, 2), np.int64), np.empty(tree.leaves, np.int64)
    order = np.lexsort((genomes, proteins))
    heights = clades.depths[clades.meet[genomes[order[:-1]], genomes[order[1:]]]]
    heights = np.append(np.where(np.diff(proteins[order]) == 0, heights, -1), -1)
    _join_copies(order, heights, pairs, tops)
    count = 2 * len(genomes) - 1
    node = np.concatenate([tops, np.arange(count - len(tree.pairs), count)])
    pairs[len(pairs) - len(tree.pairs) :] = node[tree.pairs]
    lengths, firmness = np.zeros((2, count))
    lengths[node], firmness[node] = tree.lengths, tree.firmness
    return ProteinTree(pairs, lengths, firmness, tree.sites)


def _rooted(tree: ProteinTree, genomes: Longs, clades: Clades) -> ProteinTree:
    misfit, offsets = clock_misfit(tree)
    node = int(np.argmin(np.round(event_costs(tree, genomes, clades) + CLOCK * misfit, 6)))
    return rerooted(tree, node, offsets[node])


@kernel
def _join_copies(genes: Longs, depths: Longs, pairs: Longs, tops: Longs) -> None:
    """Join neighbours, deepest meeting first. A depth of -1 follows a protein's last gene."""
    waiting = np.full((len(genes), 2), -1, np.int64)
    count = joins = protein = 0
    for place in range(len(genes)):
        node = genes[place]
        while count and waiting[count - 1, 1] >= depths[place]:
            count -= 1
            pairs[joins, 0], pairs[joins, 1] = waiting[count, 0], node
            node, joins = len(genes) + joins, joins + 1
        if depths[place] < 0:
            tops[protein], protein = node, protein + 1
        else:
            waiting[count, 0], waiting[count, 1], count = node, depths[place], count + 1


@kernel
def _ladderised(pairs: Longs) -> Longs:
    """Put the smaller child of each join first."""
    sizes, turned = np.full(2 * len(pairs) + 1, 1, np.int64), pairs.copy()
    for join in range(len(pairs)):
        a, b = pairs[join, 0], pairs[join, 1]
        sizes[len(pairs) + 1 + join] = sizes[a] + sizes[b]
        if sizes[b] < sizes[a] or (sizes[b] == sizes[a] and b < a):
            turned[join, 0], turned[join, 1] = b, a
    return turned


@kernel
def _ends(events: Bytes) -> Longs:
    ends = np.full(len(events), -1, np.int64)
    for node in range(len(events) - 1, -1, -1):
        ends[node] = node + 1 if events[node] == GENE else ends[ends[node + 1]]
    return ends
