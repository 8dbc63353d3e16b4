"""Sorted lists of groups, genomes and genes, a page at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from symbet.core.errors import InputError, not_found
from symbet.core.table import Table
from symbet.queries.layouts import membership
from symbet.store.database import Database

MOST_ROWS = 1000
_MOST_PAGES = 10**9


@dataclass(frozen=True)
class Paging:
    """Which rows of a list are wanted.

    Attributes:
        sort: A column's name, after ``-`` for descending order. By default, the list's own.
    """

    sort: str = ""
    page: int = 1
    rows: int = 50

    def __post_init__(self) -> None:
        if not (1 <= self.page <= _MOST_PAGES and 1 <= self.rows <= MOST_ROWS):
            raise InputError(f"Pages are numbered from 1, and hold 1 to {MOST_ROWS:,} rows.")


@dataclass(frozen=True)
class Page:
    """Some rows of a list of ``total`` rows, which can be sorted by the ``sortable`` columns."""

    table: Table
    total: int
    paging: Paging
    sortable: list[str]


@dataclass(frozen=True)
class GroupFilter:
    """Which groups to list: the COGs, or else those of a stringency or of a clustering.

    Attributes:
        present: Genomes that a group must all have.
        absent: Genomes of which it must have none.
        share: ``core`` for groups in every genome, ``accessory`` for the others.
    """

    stringency: int = 3
    clustering: str = ""
    present: Sequence[str] = ()
    absent: Sequence[str] = ()
    share: Literal["all", "core", "accessory"] = "all"


@dataclass(frozen=True)
class _Listing:
    """A query in parts. Only these fixed parts ever enter its text.

    Attributes:
        match: Binds ``n`` to each row's node.
        columns: The expression of each column by which the list can be sorted.
        extras: Those of the other columns.
        unique: Expressions that break all ties.
    """

    match: str
    columns: Mapping[str, str]
    extras: Mapping[str, str]
    sort: str
    unique: str

    def read(self, database: Database, paging: Paging, **parameters: Any) -> Page:
        sort = paging.sort or self.sort
        column = sort.removeprefix("-")
        if column not in self.columns:
            raise not_found("column to sort by called", column, self.columns)
        order = self.columns[column] + (" DESC" if sort.startswith("-") else "")
        returned = {**self.columns, **self.extras}
        # Without a grouping each row would carry `found`, and Neo4j would charge the sort's memory
        # for a copy in each.
        cypher = (
            f"{self.match}\nWITH collect(n) AS found\nUNWIND found AS n\n"
            "WITH n, max(size(found)) AS total\n"
            f"ORDER BY {order}, {self.unique} SKIP $skip LIMIT $rows\nRETURN "
            + "".join(f"{expression} AS {name},\n  " for name, expression in returned.items())
            + "total"
        )
        window = {"skip": (paging.page - 1) * paging.rows, "rows": paging.rows}
        answer = database.table(cypher, parameters | window)
        table = replace(answer, columns=list(returned), rows=[row[:-1] for row in answer.rows])
        total = answer.rows[0][-1] if answer.rows else 0
        if paging.page > 1 and not answer.rows:
            [[total]] = database.read(f"{self.match}\nRETURN count(n)", **parameters)
        return Page(table, total, Paging(sort, paging.page, paging.rows), list(self.columns))


_GROUP = {"group": "n.id", "name": "n.name", "genes": "n.size", "genomes": "n.genomes"}
_SPLITS = {"max_stringency": "n.max_stringency", "subgroups": "COUNT { (n)-[:SPLITS_INTO*]->() }"}
_MEMBER_GENOMES = f"COLLECT {{ MATCH {membership('gene', 'n')} RETURN DISTINCT gene.genome }}"
_COGS = "MATCH (n:COG:SymbetNode)"
_OF_STRINGENCY = (
    "MATCH (n:Group:SymbetNode) WHERE n.min_stringency <= $stringency <= n.max_stringency"
)
#: Subgroups store no pattern. Starting from the named genomes spares reading all their members.
_OF_STRINGENCY_AND_GENOMES = """\
CALL () {
  MATCH (genome:Genome:SymbetNode) WHERE genome.name IN $present + $absent
  MATCH (genome)<-[:IN_GENOME]-()-[:IN_BUNDLE*0..1]->()-[:MEMBER_OF]->(n)
  RETURN n, genome.name AS name
  UNION ALL
  MATCH (n:Group:SymbetNode) WHERE $present = [] RETURN n, null AS name
}
WITH n, name WHERE n.min_stringency <= $stringency <= n.max_stringency
WITH n, collect(DISTINCT name) AS had"""
_FAMILIES = "MATCH (:Clustering:SymbetNode {name: $clustering})<-[:IN_CLUSTERING]-(n)"
_HOGS = "MATCH (:Clade:SymbetNode {name: $clade})<-[:AT_CLADE]-(n)"
_SHARES = {"all": "", "core": "n.genomes = $genomes", "accessory": "n.genomes < $genomes"}

_GENE = {
    "genome": "n.genome",
    "gene": "n.id",
    "description": "n.description",
    "length": "nullIf(n.length, 0)",
}
_GENE_COGS = {"cogs": "COLLECT { MATCH (n)-[:MEMBER_OF]->(cog:COG) RETURN cog.id ORDER BY cog.id }"}
_MEMBERS = _Listing(
    f"MATCH (g:Group:SymbetNode {{id: $group}}), {membership('n', 'g')}",
    _GENE,
    _GENE_COGS,
    "genome",
    "n.genome, n.id",
)
_GENES = _Listing(
    "MATCH (:Genome:SymbetNode {name: $genome})<-[:IN_GENOME]-(n:SymbetNode)",
    _GENE,
    _GENE_COGS,
    "gene",
    "n.id",
)
_GENOMES = _Listing(
    "MATCH (n:Genome:SymbetNode)",
    {"genome": "n.name", "genes": "n.genes", "clade": "n.clade"},
    {
        "genes_in_cogs": "COUNT { (n)<-[:IN_GENOME]-(gene)"
        " WHERE EXISTS { (gene)-[:MEMBER_OF]->(:COG) } }"
    },
    "genome",
    "n.name",
)


def list_groups(database: Database, wanted: GroupFilter, paging: Paging, genomes: int) -> Page:
    """List groups, in a project of so many genomes."""
    parameters: dict[str, Any] = {}
    filtered = wanted.present or wanted.absent
    match, columns, pattern, had = _COGS, _GROUP | _SPLITS, "n.pattern", "n.pattern"
    if wanted.clustering:
        match, columns, parameters = _FAMILIES, _GROUP, {"clustering": wanted.clustering}
    elif wanted.stringency != 3:
        match = _OF_STRINGENCY_AND_GENOMES if filtered else _OF_STRINGENCY
        pattern, had, parameters = _MEMBER_GENOMES, "had", {"stringency": wanted.stringency}
    if filtered:
        match += f"\nWHERE all(name IN $present WHERE name IN {had})"
        match += f" AND none(name IN $absent WHERE name IN {had})"
        parameters |= {"present": list(wanted.present), "absent": list(wanted.absent)}
    if share := _SHARES[wanted.share]:
        match += f"\nWITH n WHERE {share}"
        parameters["genomes"] = genomes
    listing = _Listing(match, columns, {"pattern": pattern}, "-genes", "n.id")
    return listing.read(database, paging, **parameters)


def list_hogs(database: Database, clade: str, paging: Paging) -> Page:
    listing = _Listing(_HOGS, _GROUP, {"pattern": _MEMBER_GENOMES}, "-genes", "n.id")
    return listing.read(database, paging, clade=clade)


def list_root_hogs(database: Database, genomes: Sequence[str], paging: Paging) -> Page:
    """List the HOGs at the root that have any of some genomes."""
    match = f"{_HOGS}\nWHERE any(name IN n.pattern WHERE name IN $genomes)"
    listing = _Listing(match, _GROUP, {"pattern": "n.pattern"}, "-genes", "n.id")
    return listing.read(database, paging, clade="root", genomes=list(genomes))


def list_members(database: Database, group: str, paging: Paging) -> Page:
    return _MEMBERS.read(database, paging, group=group)


def list_genes(database: Database, genome: str, paging: Paging) -> Page:
    return _GENES.read(database, paging, genome=genome)


def list_genomes(database: Database, paging: Paging) -> Page:
    return _GENOMES.read(database, paging)
