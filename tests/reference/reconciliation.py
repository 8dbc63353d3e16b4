"""Reconciliation from its definitions. A tree is a leaf's number or a pair of trees.

A gene tree's leaves are genes, and ``genomes`` gives each one's leaf of the species tree.
"""

from itertools import combinations

from symbet.algorithms.trees.clades import DUPLICATION_COST, MOST_LOSSES


def leaves(tree):
    return [*leaves(tree[0]), *leaves(tree[1])] if isinstance(tree, tuple) else [tree]


def subtrees(tree):
    """In preorder."""
    return [tree, *subtrees(tree[0]), *subtrees(tree[1])] if isinstance(tree, tuple) else [tree]


def lineage(species, clade):
    return [clade, *lineage(species, species.parents[clade])] if clade else [0]


def lowest(species, clades):
    return max(set.intersection(*(set(lineage(species, clade)) for clade in clades)))


def cost(tree, genomes, species):
    """Sum the duplications and losses of the textbook mapping to the lowest clade."""
    total = 0
    for node in (node for node in subtrees(tree) if isinstance(node, tuple)):
        own, *sides = (lowest(species, [genomes[g] for g in leaves(t)]) for t in (node, *node))
        total += DUPLICATION_COST * (own in sides)
        for side in sides:
            total += min(lineage(species, side).index(own) - (own not in sides), MOST_LOSSES)
    return total


def rootings(tree):
    """Yield the tree with its root on each branch in turn, and the leaves on one side of it."""

    def descend(node, rest):
        yield frozenset(leaves(node)), (node, rest)
        if isinstance(node, tuple):
            yield from descend(node[0], (node[1], rest))
            yield from descend(node[1], (node[0], rest))

    yield from descend(tree[0], tree[1])
    yield from descend(tree[1], tree[0])


def is_duplication(node, genomes, species):
    """Genomes are on both sides, and are many, or are dearer to explain by transfers."""
    left, right = ({genomes[gene] for gene in leaves(side)} for side in node)
    both = left & right
    if not both or len(both) > min(len(left - right), len(right - left)):
        return bool(both)

    def largest_clades(kind):
        others = (left | right) - kind
        mixed = {clade for genome in others for clade in lineage(species, genome)}
        return len({min(set(lineage(species, genome)) - mixed) for genome in kind})

    return largest_clades(left - right) + largest_clades(right - left) < 2 * largest_clades(both)


def orthologs(tree, genomes, duplications):
    return {
        (min(a, b), max(a, b))
        for node in subtrees(tree)
        if isinstance(node, tuple) and node not in duplications
        for a in leaves(node[0])
        for b in leaves(node[1])
        if genomes[a] != genomes[b]
    }


def hogs(tree, genomes, species, duplications, clade):
    """Cut the first side off each duplication at the clade or above it. That maps node to clade."""

    def parts(node):
        if not isinstance(node, tuple):
            return [{node} if clade in lineage(species, genomes[node]) else set()]
        (first, *before), (second, *after) = parts(node[0]), parts(node[1])
        if duplications.get(node) in lineage(species, clade):
            return [second, first, *before, *after]
        return [first | second, *before, *after]

    return {frozenset(part) for part in parts(tree) if len(part) > 1}


def path_lengths(pairs, lengths):
    """Return the distance between each two leaves of a tree of joins."""
    count = len(pairs) + 1
    above = [{leaf} for leaf in range(count)]
    for node, pair in enumerate(pairs.tolist(), count):
        for way in above:
            way |= {node} if way & set(pair) else set()
    return {
        (a, b): sum(lengths[node] for node in above[a] ^ above[b])
        for a, b in combinations(range(count), 2)
    }
