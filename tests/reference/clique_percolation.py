"""Stringency straight from its definition: list every m-clique, and merge those that overlap."""

from collections import defaultdict
from itertools import combinations

from tests.reference.triangle_merging import adjacency, vertices_of


def clique_groups(graph, overlap=None):
    """Return, for each level from 3 that has cliques, its groups as sets of cliques."""
    adjacent = adjacency(graph)
    cliques = [(u, v) for u, around in enumerate(adjacent) for v in around if u < v]
    levels = {}
    while cliques := [
        (*clique, vertex)
        for clique in cliques
        for vertex in set.intersection(*(adjacent[member] for member in clique))
        if vertex > clique[-1]
    ]:
        size = len(cliques[0])
        levels[size] = _merge(cliques, min(overlap or size, size - 1))
    return levels


def _merge(cliques, shared):
    holders = defaultdict(list)
    for clique in cliques:
        for face in combinations(clique, shared):
            holders[face].append(clique)
    unused, groups = set(cliques), []
    while unused:
        group = [unused.pop()]
        for clique in group:
            for face in combinations(clique, shared):
                reached = unused.intersection(holders.pop(face, ()))
                unused -= reached
                group += reached
        groups.append(set(group))
    return groups


def level_rows(graph, overlap=None):
    """Return a sorted (level, members) for each group."""
    levels = clique_groups(graph, overlap)
    return sorted((level, vertices_of(group)) for level in levels for group in levels[level])


def split_trees(graph):
    """Return the sorted trees as nested (members, lowest level, highest level, sorted children)."""
    levels = clique_groups(graph)

    def tree(group, level):
        members = vertices_of(group)
        above = [child for child in levels.get(level + 1, []) if min(child)[:-1] in group]
        children = sorted(tree(child, level + 1) for child in above)
        if len(children) == 1 and children[0][0] == members:
            return (members, level, *children[0][2:])
        return members, level, level, children

    return sorted(tree(group, 3) for group in levels.get(3, []))
