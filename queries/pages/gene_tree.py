"""A gene tree beside its alignment."""

from symbet.queries.exports.alignments import Aligner, aligned_rows
from symbet.queries.exports.fasta import header_prefixes
from symbet.queries.exports.gene_trees import annotated_newick
from symbet.queries.names import GeneLike
from symbet.queries.trees.one_tree import find_tree
from symbet.queries.trees.profile import GeneTreeProfile
from symbet.queries.trees.species import read_species
from symbet.store.database import Database


def read_gene_tree(database: Database, name: GeneLike, align: Aligner) -> GeneTreeProfile:
    found = find_tree(database, read_species(database), name)
    stored, leaves = found.stored, found.leaves
    nodes, genes = range(len(stored.tree)), stored.tree.genes.tolist()
    rows = aligned_rows([leaf.sequence for leaf in leaves], align)
    prefixes = header_prefixes(sorted({leaf.genome for leaf in leaves}))
    labels = [f"{prefixes[leaf.genome]}|{leaf.id}" for leaf in leaves]
    return GeneTreeProfile(
        stored.id,
        stored.cut_short,
        stored.tree.tree([str(leaf.name) for leaf in leaves]),
        [found.event(node) for node in nodes],
        [found.clade(node) for node in nodes],
        [leaves[gene].hog if gene >= 0 else None for gene in genes],
        [leaves[gene].description if gene >= 0 else "" for gene in genes],
        [rows[gene] if gene >= 0 else "" for gene in genes],
        annotated_newick(stored, labels, found.species),
    )
