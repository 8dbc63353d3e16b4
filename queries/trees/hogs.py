"""The HOGs at one clade: the stored ones, or else those that the gene trees give."""

from collections import Counter

import numpy as np

from symbet.algorithms.trees.hogs import find_founders, hogs_at
from symbet.algorithms.trees.inference import leaves_of
from symbet.core.catalog import StoredGenes
from symbet.core.records import Groups
from symbet.queries.stored import read_members
from symbet.queries.trees.gene_trees import stream_gene_trees
from symbet.queries.trees.species import SpeciesTree
from symbet.store.database import Database

_AT_CLADE = """
MATCH (:Clade:SymbetNode {name: $clade})<-[:AT_CLADE]-(hog:HOG:SymbetNode)
WITH hog ORDER BY size(hog.id), hog.id
RETURN collect(hog.id), collect(coalesce(hog.name, '')), collect(hog.key)
"""


def read_hogs(
    database: Database, genes: StoredGenes, species: SpeciesTree, clade: int
) -> tuple[list[str], list[str], Groups]:
    """Return the IDs, names and members.

    A HOG that has no node is numbered within its HOG at the root, as SH000012_2, and named as that.
    """
    stored = clade if species.hogs_below_root else 0
    [[ids, names, keys]] = database.read(_AT_CLADE, clade=species.tree.names[stored])
    members = read_members(database, genes, np.array(keys, np.int64))
    if stored == clade:
        return ids, names, members
    parts, root_of = _from_trees(database, genes, species, clade), np.full(len(genes.keys), -1)
    root_of[members.members] = members.owners()
    firsts = parts.members[parts.offsets[:-1]]
    order = np.lexsort((firsts, root_of[firsts]))
    roots, seen, numbered = root_of[firsts[order]].tolist(), Counter[int](), []
    for root in roots:
        seen[root] += 1
        numbered.append(f"{ids[root]}_{seen[root]}")
    return numbered, [names[root] for root in roots], parts.take(order)


def _from_trees(database: Database, genes: StoredGenes, species: SpeciesTree, clade: int) -> Groups:
    catalog, stored = genes.catalog, list(stream_gene_trees(database, genes))
    leaf_of = leaves_of(species.tree, catalog.names)[catalog.genome_of]
    trees, families = [one.tree for one in stored], Groups.from_lists([one.genes for one in stored])
    founders = find_founders(trees, families, leaf_of, species.tree, np.array(species.resolution))
    return hogs_at(founders, leaf_of, species.tree, {clade}).genes
