"""The node of their gene tree at which two genes part."""

from dataclasses import replace

from symbet.algorithms.trees.orthologs import parting_node
from symbet.queries.explain.explanation import Explanation, Parting
from symbet.queries.trees.one_tree import tree_of_gene
from symbet.queries.trees.species import read_species
from symbet.store.database import Database

_MEANINGS = {
    "speciation": "at a speciation in {place}, so they are orthologs",
    "duplication": "at a duplication on the way to {place}, so they are paralogs",
    "conflict": "at a node in {place} that fits no speciation and shows no duplication, as a"
    " transfer would leave it",
}


def with_parting(database: Database, found: Explanation) -> Explanation:
    """Add what the trees say to an explanation."""
    family = tree_of_gene(database, read_species(database), found.a)
    genes = [leaf.name for leaf in family.leaves] if family else []
    if not family or found.b not in genes:
        return replace(found, text=f"{found.text} They share no gene tree.")
    tree = family.stored.tree
    node = parting_node(tree, genes.index(found.a), genes.index(found.b))
    event, clade = family.event(node), family.clade(node)
    place = clade if clade in family.species.tree.leaves else f"the clade {clade}"
    text = f"In the gene tree {family.stored.id} they part {_MEANINGS[event].format(place=place)}."
    if event == "conflict" and found.a.genome != found.b.genome:
        text += " They count as orthologs."
    parting = Parting(family.stored.id, node, event, clade)
    return replace(found, text=f"{found.text} {text}", parting=parting)
