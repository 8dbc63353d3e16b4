"""A project in figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from symbet.core.settings import Settings
from symbet.core.table import Table
from symbet.store.database import Database, Statement
from symbet.store.project import Store

_COUNTS = """
CALL () { MATCH (n:Genome:SymbetNode) RETURN count(n) AS genomes, sum(n.genes) AS genes }
CALL () { MATCH (:SymbetNode)-[r:SYMBET]->() RETURN count(r) AS symbets }
CALL () { MATCH (n:Bundle:SymbetNode) RETURN count(n) AS bundles, sum(n.symbets) / 2 AS bundled }
CALL () { MATCH (:SymbetNode)-[r:IN_PARALOG_OF]->() RETURN count(r) AS inParalogs }
CALL () { MATCH (:SymbetNode)-[r:SPLITS_INTO]->() RETURN count(r) AS subgroups }
CALL () {
  MATCH (n:COG:SymbetNode)
  RETURN count(n) AS cogs, collect(CASE WHEN n.resolved_to IS NOT NULL THEN n.id END) AS unresolved
}
RETURN genomes, genes, symbets + bundled, inParalogs, cogs, subgroups, unresolved, bundles
"""
_CLUSTERINGS = """
MATCH (c:Clustering:SymbetNode)
RETURN c.name AS name, COUNT { (c)<-[:IN_CLUSTERING]-() } AS families, c.method AS method,
  c.cost AS cost, c.settings AS settings
ORDER BY name
"""

#: What the summary after a build reads, to be planned ahead.
STATUS_STATEMENTS = [Statement(_COUNTS, {}), Statement(_CLUSTERINGS, {})]


@dataclass(frozen=True)
class Status:
    """What a project holds, and how it was made.

    Attributes:
        in_paralogs: The genes that another gene of their in-paralog set represents.
        unresolved: The IDs of the COGs whose hierarchy the work budget cut short.
        clusterings: Each clustering's number of families.
        source: The search's version, or ``hits`` or ``symbets`` for imported ones.
        bundles: The number of bundles, or None if the layout is the full one.
    """

    genomes: int
    genes: int
    symbets: int
    in_paralogs: int
    cogs: int
    subgroups: int
    unresolved: Sequence[str]
    clusterings: Mapping[str, int]
    revision: int
    format_version: int
    settings: Settings
    source: str
    server: str
    bundles: int | None = None


def list_clusterings(database: Database) -> Table:
    return database.table(_CLUSTERINGS)


def read_status(store: Store) -> Status:
    state = store.state()
    [[genomes, genes, symbets, in_paralogs, cogs, subgroups, unresolved, bundles]] = (
        store.database.read(_COUNTS)
    )
    return Status(
        genomes,
        genes,
        symbets,
        in_paralogs,
        cogs,
        subgroups,
        sorted(unresolved),
        {row[0]: row[1] for row in list_clusterings(store.database).rows},
        state.revision,
        state.format_version,
        state.recipe.settings,
        state.recipe.search_version or state.recipe.source,
        store.describe_server(),
        bundles if state.recipe.compact else None,
    )
