"""All that the graph holds on one group or one gene."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from symbet.core.table import Table
from symbet.queries.layouts import sequence_of
from symbet.queries.library.asking import answer
from symbet.queries.names import GeneName
from symbet.store.database import Database

if TYPE_CHECKING:
    import pandas as pd

_GROUP = """
MATCH (g:Group:SymbetNode {id: $id})
USING INDEX SEEK g:Group(id)
OPTIONAL MATCH (cog:COG)-[:SPLITS_INTO*0..]->(g)
OPTIONAL MATCH (g)-[:IN_CLUSTERING]->(clustering)
RETURN cog.id, clustering.name
"""
_GENE = f"""
MATCH (gene:Gene:SymbetNode {{id: $id, genome: $genome}})-[:IN_GENOME]->(home)
USING INDEX SEEK gene:Gene(id)
RETURN gene.description, gene.length, {sequence_of("gene")}, home.clade
"""


@dataclass(frozen=True)
class GroupProfile:
    """A COG, subgroup or family.

    Attributes:
        kind: ``COG``, ``Subgroup`` or ``Family``.
        genomes: The names of the genomes present.
        cog: The COG that it is, or is part of. A family has none, and no path or stringency.
        resolved_to: The last known level, if the work budget ran out for its COG.
        clustering: A family's clustering.
    """

    id: str
    kind: str
    name: str
    size: int
    genomes: Sequence[str]
    cog: str | None
    parent: str | None
    path: str | None
    min_stringency: int | None
    max_stringency: int | None
    resolved_to: int | None
    clustering: str | None
    members_table: Table = field(repr=False)
    tree_table: Table = field(repr=False)

    @property
    def members(self) -> "pd.DataFrame":
        """The answer of the query ``members``."""
        return self.members_table.to_pandas()

    @property
    def tree(self) -> "pd.DataFrame":
        """The answer of the query ``tree``: this group, then all that it splits into."""
        return self.tree_table.to_pandas()


@dataclass(frozen=True)
class GeneProfile:
    """A gene. Each table is the answer of the library's query of that name.

    Attributes:
        sequence: Empty where only SymBets were imported.
        clade: Its genome's clade, if that is in one.
        why_no_cog: For a gene in no COG, the reason in words.
    """

    genome: str
    id: str
    description: str
    length: int
    sequence: str = field(repr=False)
    clade: str | None
    groups_table: Table = field(repr=False)
    in_paralogs_table: Table = field(repr=False)
    orthologs_table: Table = field(repr=False)
    why_no_cog: str | None = None

    @property
    def name(self) -> GeneName:
        return GeneName(self.genome, self.id)

    @property
    def cogs(self) -> list[str]:
        return [row["group"] for row in self.groups_table.records() if row["kind"] == "COG"]

    @property
    def groups(self) -> "pd.DataFrame":
        return self.groups_table.to_pandas()

    @property
    def in_paralogs(self) -> "pd.DataFrame":
        return self.in_paralogs_table.to_pandas()

    @property
    def orthologs(self) -> "pd.DataFrame":
        return self.orthologs_table.to_pandas()


def read_group(database: Database, id: str) -> GroupProfile:
    [[cog, clustering]] = database.read(_GROUP, id=id)
    tree = answer(database, "tree", group=id)
    own = dict(zip(tree.columns, tree.rows[0], strict=True))
    return GroupProfile(
        id,
        "Family" if cog is None else "COG" if cog == id else "Subgroup",
        own["name"],
        own["size"],
        own["pattern"],
        cog,
        own["parent"],
        own["path"],
        own["min_stringency"],
        own["max_stringency"],
        own["resolved_to"],
        clustering,
        answer(database, "members", group=id),
        tree,
    )


def read_gene(database: Database, gene: GeneName) -> GeneProfile:
    [[description, length, sequence, clade]] = database.read(_GENE, **gene._asdict())
    groups, in_paralogs, orthologs = (
        answer(database, query, gene=gene._asdict())
        for query in ("groups", "in-paralogs", "orthologs")
    )
    return GeneProfile(*gene, description, length, sequence, clade, groups, in_paralogs, orthologs)
