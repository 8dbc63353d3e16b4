"""From families to the species tree, the gene trees and the HOGs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from symbet.algorithms.trees.clades import Clades
from symbet.algorithms.trees.family import Aligned, Family, align_family, digest
from symbet.algorithms.trees.gene_tree import GeneTree, reconcile
from symbet.algorithms.trees.hogs import BranchCounts, NestedHogs, count_events, find_founders
from symbet.algorithms.trees.species_tree import SpeciesTree, species_tree
from symbet.core.catalog import Catalog
from symbet.core.paging import pages
from symbet.core.records import Groups, Longs
from symbet.core.tree import Tree
from symbet.core.workers import Workers

#: A task has families of about this many residues to align, or genes to reconcile.
_RESIDUES, _GENES = 200_000, 20_000


@dataclass(frozen=True)
class Phylogeny:
    """All that the trees say.

    Attributes:
        trees: One for each family.
        leaf_of: Each gene's leaf of the species tree.
    """

    leaf_of: Longs
    trees: list[GeneTree]
    species: SpeciesTree
    founders: NestedHogs
    counts: BranchCounts


def align_families(
    catalog: Catalog,
    families: Groups,
    known: Callable[[str], Aligned | None],
    workers: Workers,
    advance: Callable[[int], object] = lambda families: None,
) -> dict[str, Aligned]:
    """Return each family's alignment by its digest, in their order. Known ones are reused."""
    proteins = catalog.proteins
    wanted = [[proteins.sequences[p] for p in row] for row in families.renumber(proteins.of_gene)]
    named = {digest(sequences): sequences for sequences in wanted}
    found = {name: aligned for name in named if (aligned := known(name))}
    advance(len(found))
    missing = [(name, sequences) for name, sequences in named.items() if name not in found]
    sizes = [sum(map(len, sequences)) for _, sequences in missing]
    for batch in workers.run(_align_batch, (missing[page] for page in pages(sizes, _RESIDUES))):
        found |= batch
        advance(len(batch))
    return {name: found[name] for name in named}


def infer(
    catalog: Catalog,
    families: Groups,
    aligned: Mapping[str, Aligned],
    given: Tree | None,
    outgroup: Sequence[str],
    workers: Workers,
) -> Phylogeny:
    """Make the species tree of two genomes or more, and reconcile the families with it."""
    of_gene = catalog.proteins.of_gene
    unrooted = [
        Family(
            one.tree, np.unique(of_gene[genes], return_inverse=True)[1], catalog.genome_of[genes]
        )
        for one, genes in zip(aligned.values(), families, strict=True)
    ]
    species = species_tree(catalog.names, unrooted, given, outgroup)
    clades, leaves = Clades.of(species.resolved), leaves_of(species.resolved, catalog.names)
    numbered = list(enumerate(unrooted))
    batches = (numbered[page] for page in pages(families.sizes.tolist(), _GENES))
    found: dict[int, GeneTree] = {}
    for batch in workers.run(_reconcile_batch, ((batch, clades, leaves) for batch in batches)):
        found |= batch
    trees = [found[family] for family in range(len(families))]
    leaf_of = leaves_of(species.tree, catalog.names)[catalog.genome_of]
    founders = find_founders(trees, families, leaf_of, species.tree, species.shown)
    counts = count_events(founders, leaf_of, species.tree)
    return Phylogeny(leaf_of, trees, species, founders, counts)


def leaves_of(tree: Tree, genomes: Sequence[str]) -> Longs:
    """Return each genome's node."""
    node_of = {tree.names[tip]: tip for tip in tree.tips}
    return np.array([node_of[name] for name in genomes], np.int64)


def _align_batch(batch: list[tuple[str, list[str]]]) -> dict[str, Aligned]:
    return {name: align_family(sequences) for name, sequences in batch}


def _reconcile_batch(task: tuple[list[tuple[int, Family]], Clades, Longs]) -> dict[int, GeneTree]:
    batch, clades, leaves = task
    return {n: reconcile(f.tree, f.proteins, leaves[f.genomes], clades) for n, f in batch}
