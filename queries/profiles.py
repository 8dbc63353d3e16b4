"""All that the graph holds on one group or one gene."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from symbet.core.table import Table
from symbet.queries.layouts import sequence_of
from symbet.queries.library.asking import answer
from symbet.queries.names import GeneName, has_domains
from symbet.store.database import Database

if TYPE_CHECKING:
    import pandas as pd

_GROUP = """
MATCH (g:Group:SymbetNode {id: $id})
USING INDEX SEEK g:Group(id)
OPTIONAL MATCH (cog:COG)-[:SPLITS_INTO*0..]->(g)
OPTIONAL MATCH (g)-[:IN_CLUSTERING]->(clustering)
RETURN cog.id, clustering.name, g.clade, head([(above:HOG)-[:DIVIDES_INTO]->(g) | above.id])
"""
_GENE = f"""
MATCH (gene:Gene:SymbetNode {{id: $id, genome: $genome}})-[:IN_GENOME]->(home)
USING INDEX SEEK gene:Gene(id)
RETURN gene.description, gene.length, {sequence_of("gene")}, home.clade,
  gene.symbol, gene.locus_tag, gene.contig, gene.start, gene.end, gene.strand
"""
_NEIGHBOURS = """\
MATCH (gene:Gene:SymbetNode {id: $gene.id, genome: $gene.genome})
USING INDEX SEEK gene:Gene(id)
CALL (gene) {
  MATCH way = (gene)<-[:NEXT*1..5]-(near) RETURN near, -length(way) AS offset
  UNION ALL
  MATCH way = (gene)-[:NEXT*1..5]->(near) RETURN near, length(way) AS offset
}
RETURN offset, near.genome AS genome, near.id AS gene, near.start AS start, near.end AS end,
  CASE near.strand WHEN 1 THEN '+' WHEN -1 THEN '-' END AS strand, near.symbol AS symbol,
  near.description AS description
ORDER BY offset"""

_NO_ROWS = Table([], [])


@dataclass(frozen=True)
class GroupProfile:
    """A COG, subgroup, family or HOG.

    Attributes:
        kind: ``COG``, ``Subgroup``, ``Family`` or ``HOG``.
        genomes: The names of the genomes present.
        cog: The COG that it is, or is part of. Other kinds have none, and no path or stringency.
        parent: The group that splits into this subgroup, or divides into this HOG.
        resolved_to: The last known level, if the work budget ran out for its COG.
        clustering: A family's clustering.
        clade: A HOG's clade.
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
    clade: str | None = None

    @property
    def members(self) -> "pd.DataFrame":
        """The answer of the query ``members``."""
        return self.members_table.to_pandas()

    @property
    def tree(self) -> "pd.DataFrame":
        """The answer of the query ``tree``: this group, then all that it splits into."""
        return self.tree_table.to_pandas()


@dataclass(frozen=True)
class Place:
    """Where a gene lies: its lowest and highest base from 1, and its strand, 1 or -1, if known."""

    contig: str
    start: int
    end: int
    strand: int | None

    def __str__(self) -> str:
        strand = {1: ", on the + strand", -1: ", on the - strand"}.get(self.strand or 0, "")
        return f"{self.contig}, from {self.start:,} to {self.end:,}{strand}"


@dataclass(frozen=True)
class GeneProfile:
    """A gene. Each table but the neighbours' is the answer of the library's query of that name.

    Attributes:
        sequence: Empty where only SymBets were imported.
        clade: Its genome's clade, if that is in one.
        why_no_cog: For a gene in no COG, the reason in words.
        place: Where it lies, if the input told.
        neighbours_table: The five genes on each side of it, in the contig's order.
        architecture_table: Empty unless the project has domains.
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
    symbol: str | None = None
    locus_tag: str | None = None
    place: Place | None = None
    neighbours_table: Table = field(default=_NO_ROWS, repr=False)
    architecture_table: Table = field(default=_NO_ROWS, repr=False)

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

    @property
    def neighbours(self) -> "pd.DataFrame":
        return self.neighbours_table.to_pandas()


def read_group(database: Database, id: str) -> GroupProfile:
    [[cog, clustering, clade, above]] = database.read(_GROUP, id=id)
    tree = answer(database, "tree", group=id)
    own = dict(zip(tree.columns, tree.rows[0], strict=True))
    return GroupProfile(
        id,
        "HOG" if clade else "Family" if cog is None else "COG" if cog == id else "Subgroup",
        own["name"],
        own["size"],
        own["pattern"],
        cog,
        own["parent"] or above,
        own["path"],
        own["min_stringency"],
        own["max_stringency"],
        own["resolved_to"],
        clustering,
        answer(database, "members", group=id),
        tree,
        clade,
    )


def read_gene(database: Database, gene: GeneName) -> GeneProfile:
    named = gene._asdict()
    [[description, length, sequence, clade, symbol, tag, *where]] = database.read(_GENE, **named)
    place = None if where[0] is None else Place(*where)
    groups, in_paralogs, orthologs = (
        answer(database, query, gene=named) for query in ("groups", "in-paralogs", "orthologs")
    )
    parts = answer(database, "architecture", gene=named) if has_domains(database) else _NO_ROWS
    return GeneProfile(
        *gene,
        description,
        length,
        sequence,
        clade,
        groups,
        in_paralogs,
        orthologs,
        symbol=symbol,
        locus_tag=tag,
        place=place,
        neighbours_table=database.table(_NEIGHBOURS, {"gene": named}) if place else _NO_ROWS,
        architecture_table=parts,
    )
