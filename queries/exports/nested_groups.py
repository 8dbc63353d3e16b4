"""HOGs as OrthoXML's nested groups, which follow the gene trees, and their taxonomy."""

from collections.abc import Iterator

import numpy as np

from symbet.algorithms.trees.events import DUPLICATION, GENE
from symbet.algorithms.trees.gene_tree import GeneTree
from symbet.queries.exports.grouping import Grouping, Level
from symbet.queries.exports.markup import escaped
from symbet.queries.trees.gene_trees import stream_gene_trees


def taxonomy(level: Level) -> Iterator[str]:
    """A taxon's ID is its node of the species tree, counted from 1."""
    tree, ancestors = level.species.tree, list[int]()
    yield "  <taxonomy>\n"
    for node in range(level.clade, tree.ends[level.clade]):
        ancestors.append(node)
        yield f'    <taxon id="{node + 1}" name="{escaped(tree.names[node])}">'
        while ancestors and tree.ends[ancestors[-1]] == node + 1:
            ancestors.pop()
            yield "</taxon>"
        yield "\n"
    yield "  </taxonomy>\n"


def nested_groups(grouping: Grouping, level: Level) -> Iterator[str]:
    """Yield each HOG of two genes or more, in the order of their trees."""
    group_of = np.full(len(level.numbers) + 1, -1)
    group_of[grouping.members.members] = grouping.members.owners()
    for stored in stream_gene_trees(grouping.database, level.all_genes):
        numbers = level.numbers[stored.genes]
        groups = group_of[numbers]
        for group in np.unique(groups[groups >= 0]).tolist():
            if len(grouping.members[group]) > 1:
                name = f'<property name="name" value="{escaped(grouping.names[group])}"/>'
                genes = np.where(groups == group, numbers, -1).tolist()
                heading = f' id="{escaped(grouping.ids[group])}"', name
                yield f"    {''.join(_elements(stored.tree, genes, level, heading))}\n"


def _elements(
    tree: GeneTree, genes: list[int], level: Level, heading: tuple[str, str]
) -> Iterator[str]:
    """Write the tree of the genes that are not -1. Like events in a row become one element."""
    kept = np.array([*genes, -1])[tree.genes] >= 0
    before, ends = np.concatenate([[0], np.cumsum(kept)]), tree.ends
    inner = np.flatnonzero(tree.events != GENE)
    middle = before[ends[inner + 1]]
    kept[inner] = (before[inner] < middle) & (middle < before[ends[inner]])
    species, (identity, name) = level.species, heading
    opened: list[tuple[int, str, int]] = []
    for node in np.flatnonzero(kept).tolist():
        while opened and opened[-1][0] <= node:
            yield f"</{opened.pop()[1]}>"
        if tree.events[node] == GENE:
            yield f'<geneRef id="{genes[tree.genes[node]] + 1}"/>'
            continue
        tag = "paralogGroup" if tree.events[node] == DUPLICATION else "orthologGroup"
        clade = species.node_of(tree.clades[node])
        clade = clade if level.clade <= clade < species.tree.ends[level.clade] else level.clade
        if not opened or opened[-1][1:] != (tag, clade):
            yield f'<{tag}{identity} taxonId="{clade + 1}">{name}'
            yield f'<property name="TaxRange" value="{escaped(species.tree.names[clade])}"/>'
            opened.append((ends[node], tag, clade))
            identity = name = ""
    yield from (f"</{tag}>" for _, tag, _ in reversed(opened))
