"""One gene tree with its genes, found by its ID, by a HOG or by a gene."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from symbet.algorithms.trees.events import EVENTS
from symbet.core.errors import NotFoundError
from symbet.queries import names
from symbet.queries.layouts import sequence_of
from symbet.queries.names import GeneLike, GeneName, RetiredGroup
from symbet.queries.trees.gene_trees import StoredTree, stored_tree
from symbet.queries.trees.species import SpeciesTree
from symbet.store.database import Database

_TREE_OR_HOG = re.compile(r"S[TH](\d+)", re.IGNORECASE | re.ASCII)

_OF_HOG = """
MATCH (hog:Group:SymbetNode {id: $hog}) USING INDEX SEEK hog:Group(id)
MATCH (hog)<-[:DIVIDES_INTO*0..]-()-[:IN_TREE]->(tree)
RETURN properties(tree)
"""
_GENE = "MATCH (gene:Gene:SymbetNode {id: $id, genome: $genome}) USING INDEX SEEK gene:Gene(id)"
_OF_GENE = f"{_GENE} MATCH (gene)-[:MEMBER_OF]->(:HOG)-[:IN_TREE]->(tree) RETURN properties(tree)"
# A gene that is alone in its line since the root has no HOG, but is a leaf all the same.
_OF_LONE_GENE = (
    f"{_GENE} MATCH (tree:GeneTree:SymbetNode) WHERE gene.key IN tree.genes RETURN properties(tree)"
)
_LEAVES = f"""
UNWIND $keys AS key
MATCH (gene:SymbetNode {{key: key}}) USING INDEX SEEK gene:SymbetNode(key)
RETURN key, gene.genome, gene.id, coalesce(gene.description, ''),
  head([(gene)-[:MEMBER_OF]->(hog:HOG {{clade: 'root'}}) | hog.id]),
  {sequence_of("gene")}
"""


class Leaf(NamedTuple):
    """``hog`` is the gene's HOG at the root."""

    genome: str
    id: str
    description: str
    hog: str | None
    sequence: str

    @property
    def name(self) -> GeneName:
        return GeneName(self.genome, self.id)


@dataclass(frozen=True)
class FamilyTree:
    """A stored tree, whose genes are places in ``leaves``."""

    stored: StoredTree
    leaves: list[Leaf]
    species: SpeciesTree

    def event(self, node: int) -> str:
        return str(EVENTS[self.stored.tree.events[node]])

    def clade(self, node: int) -> str:
        return self.species.tree.names[self.species.node_of(self.stored.tree.clades[node])]


def find_tree(database: Database, species: SpeciesTree, name: GeneLike) -> FamilyTree:
    """Return the tree of an ID such as ST000012, of a HOG, or of a gene."""
    if isinstance(name, str) and (match := _TREE_OR_HOG.fullmatch(name)):
        try:
            hog = names.find_group(database, f"SH{match[1]}")
        except NotFoundError:
            raise NotFoundError(f'There is no gene tree or HOG "{name}".') from None
        if isinstance(hog, RetiredGroup):
            raise NotFoundError(str(hog))
        return _with_leaves(database, species, database.read(_OF_HOG, hog=hog)[0][0])
    gene = names.find_gene(database, name)
    if found := tree_of_gene(database, species, gene):
        return found
    raise NotFoundError(f"{gene} is in no gene tree, as it is in no family.")


def tree_of_gene(database: Database, species: SpeciesTree, gene: GeneName) -> FamilyTree | None:
    for cypher in (_OF_GENE, _OF_LONE_GENE):
        for [node] in database.read(cypher, **gene._asdict()):
            return _with_leaves(database, species, node)
    return None


def _with_leaves(database: Database, species: SpeciesTree, node: Mapping[str, Any]) -> FamilyTree:
    rows = sorted(database.read(_LEAVES, keys=node["genes"]), key=lambda row: row[1:3])
    place = {row[0]: number for number, row in enumerate(rows)}
    numbers = np.array([place.get(key, -1) for key in node["genes"]], np.int32)
    return FamilyTree(stored_tree(node, numbers), [Leaf(*row[1:]) for row in rows], species)
