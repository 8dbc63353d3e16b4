"""Hierarchical orthologous groups: all descendants of one gene of a clade's ancestor.

At a duplication the larger side carries the gene on, and the other begins a new line at the
duplication's clade. At a clade, a gene's HOG is the last line above it that began there or earlier.

Most HOGs are only their parent's genes in a smaller clade. So the whole hierarchy follows from the
*founders*: the HOGs at the root, and the parts into which duplications divide a HOG further down.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from symbet.algorithms.trees.events import DUPLICATION
from symbet.algorithms.trees.gene_tree import GeneTree
from symbet.core.records import Groups, Ints, Longs, offsets_of
from symbet.core.tree import Tree


@dataclass(frozen=True)
class NestedHogs:
    """HOGs, each after its parent.

    Attributes:
        clade: Each one's node of the species tree.
        parent: The nearest HOG here that each is a part of, or -1.
        family: The gene tree that each comes from.
    """

    genes: Groups
    clade: Longs
    parent: Longs
    family: Longs

    def __len__(self) -> int:
        return len(self.clade)


@dataclass(frozen=True)
class Level:
    """The genes of one clade that are in any HOG, and the founder of each one's HOG there."""

    clade: int
    genes: Longs
    founders: Longs


@dataclass(frozen=True)
class BranchCounts:
    """For each node of the species tree, its genes and the events on the branch above it.

    A node's genes are its parent's, plus gains and duplications, less losses. A gain is a family's
    first appearance, at the lowest clade that holds it. A gene without relatives is a gain too.
    """

    genes: Longs
    gains: Longs
    duplications: Longs
    losses: Longs


def find_founders(
    trees: Sequence[GeneTree], families: Groups, leaf_of: Longs, species: Tree, shown: Longs
) -> NestedHogs:
    """Find the HOGs of all families.

    Args:
        leaf_of: Each gene's leaf of the species tree.
        shown: For each clade that the gene trees name, the nodes of the species tree that it holds,
            as a row: the first, and the end. Gene trees know a polytomy only as resolved.
    """
    members: list[Ints] = []
    rows: list[tuple[int, int, int]] = []
    ends = np.array(species.ends)
    for family, (tree, genes) in enumerate(zip(trees, families, strict=True)):
        genes = genes[tree.order]
        leaves, founder = leaf_of[genes], np.full(len(genes), -1)
        for clade, lines in _lines(tree, ends, shown):
            inside = np.flatnonzero((leaves >= clade) & (leaves < ends[clade]))
            for parent, places in _divided(founder[inside], lines[inside]):
                founder[inside[places]] = len(rows)
                members.append(genes[inside[places]])
                rows.append((clade, parent, family))
    return NestedHogs(Groups.from_lists(members), *np.array(rows, np.int64).reshape(-1, 3).T)


def _lines(tree: GeneTree, ends: Longs, shown: Longs) -> Iterator[tuple[int, Longs]]:
    """Yield the root and each clade where lines begin, with every gene's line there."""
    nodes = np.flatnonzero(tree.events == DUPLICATION)
    first, end = shown[tree.clades[nodes]].T
    nodes, first, end = (column[end - first > 1] for column in (nodes, first, end))
    clades = {0}
    for clade, stop in set(zip(first.tolist(), end.tolist(), strict=True)):
        while clade < stop:
            clades |= {clade} if ends[clade] > clade + 1 else set()
            clade = int(ends[clade])
    # The tree is ladderised, so the smaller side is the first.
    starts, stops = tree.leaves_before[nodes], tree.leaves_before[tree.ends[nodes + 1]]
    for clade in sorted(clades):
        lines = np.zeros(len(tree.order), np.int64)
        for line in np.flatnonzero((first <= clade) & (clade < end)).tolist():
            lines[starts[line] : stops[line]] = line + 1
        yield clade, lines


def _divided(parents: Longs, lines: Longs) -> Iterator[tuple[int, Longs]]:
    """Yield the parts of each HOG that has several lines, or no founder yet."""
    order = np.argsort(lines, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(lines[order])) + 1) if len(order) else []
    owners = [int(parents[part[0]]) for part in parts]
    counts = np.bincount(np.array(owners, np.int64) + 1)
    for owner, part in zip(owners, parts, strict=True):
        if owner < 0 or counts[owner + 1] > 1:
            yield owner, part


def levels(founders: NestedHogs, leaf_of: Longs, species: Tree) -> Iterator[Level]:
    """Yield every node of the species tree in preorder, the genomes too."""
    at_clade = Groups.from_pairs(len(species), founders.clade, np.arange(len(founders)))
    held = np.sort(founders.genes.take(at_clade[0]).members).astype(np.int64)
    held = held[np.argsort(leaf_of[held], kind="stable")]
    starts = offsets_of(np.bincount(leaf_of[held], minlength=len(species)))
    founder = np.full(len(leaf_of), -1)
    for clade, begun in enumerate(at_clade):
        parts = founders.genes.take(begun)
        founder[parts.members] = begun[parts.owners()]
        genes = held[starts[clade] : starts[species.ends[clade]]]
        yield Level(clade, genes, founder[genes])


def count_events(founders: NestedHogs, leaf_of: Longs, species: Tree) -> BranchCounts:
    """Count by comparing each clade's HOGs with its parent's. In a genome each gene is one."""
    origins = _origins(founders, leaf_of, species)
    origin, counts = origins[founders.family], np.zeros((3, len(species)), np.int64)
    genes, duplications, losses = counts
    gains = np.bincount(origins, minlength=len(species))
    for level in levels(founders, leaf_of, species):
        clade, copies = level.clade, np.bincount(level.founders, minlength=len(founders))
        present = np.flatnonzero(copies * (origin <= clade))
        genes[clade] = len(present) if species.children[clade] else copies[present].sum()
        old = present[origin[present] < clade]
        kept = len(np.unique(np.where(founders.clade[old] == clade, founders.parent[old], old)))
        duplications[clade] = genes[clade] - kept - gains[clade]
        losses[clade] = genes[species.parents[clade]] - kept if clade else 0
    lone = np.bincount(np.delete(leaf_of, founders.genes.members), minlength=len(species))
    return BranchCounts(genes + lone, gains + lone, duplications, losses)


def _origins(founders: NestedHogs, leaf_of: Longs, species: Tree) -> Longs:
    """Return the lowest clade that holds each family."""
    count = founders.family.max(initial=-1) + 1
    family, leaves = founders.family[founders.genes.owners()], leaf_of[founders.genes.members]
    first, last = np.full(count, len(species)), np.zeros(count, np.int64)
    np.minimum.at(first, family, leaves)
    np.maximum.at(last, family, leaves)
    return np.array([*map(species.common_ancestor, first.tolist(), last.tolist())], np.int64)


def hogs_at(
    founders: NestedHogs, leaf_of: Longs, species: Tree, clades: Collection[int]
) -> NestedHogs:
    """List the HOGs of two genes or more at some clades, family by family, parents first."""
    parts, columns, latest, count = [], [], np.full(len(leaf_of), -1), 0
    for level in levels(founders, leaf_of, species):
        if level.clade in clades:
            groups = Groups.from_pairs(len(founders), level.founders, level.genes)
            kept = np.flatnonzero(groups.sizes > 1)
            groups = groups.take(kept)
            parents = latest[groups.members[groups.offsets[:-1]]]
            columns.append([np.full(len(kept), level.clade), parents, founders.family[kept]])
            latest[groups.members] = count + groups.owners()
            parts.append(groups)
            count += len(kept)
    clade, parent, family = np.hstack(columns)
    sizes, members = zip(*((part.sizes, part.members) for part in parts), strict=True)
    order = np.argsort(family, kind="stable")
    genes = Groups(offsets_of(np.concatenate(sizes)), np.concatenate(members)).take(order)
    parent = np.append(np.argsort(order), -1)[parent[order]]
    return NestedHogs(genes, clade[order], parent, family[order])
