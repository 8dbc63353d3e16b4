"""A project at a glance."""

from dataclasses import dataclass

from symbet.core.table import Table
from symbet.queries.library.asking import answer
from symbet.queries.status import Status, read_status
from symbet.store.database import Database
from symbet.store.project import Store

_SPREAD = """\
MATCH (cog:COG:SymbetNode)
RETURN cog.genomes AS genomes, count(*) AS cogs ORDER BY genomes"""
_PATTERNS = "MATCH (cog:COG:SymbetNode) RETURN collect(cog.pattern)"
_MOST_SPLIT = """\
MATCH (cog:COG:SymbetNode)-[:SPLITS_INTO*]->(tip)
WHERE NOT EXISTS { (tip)-[:SPLITS_INTO]->() }
WITH cog, count(tip) AS branches ORDER BY branches DESC, cog.id LIMIT 10
RETURN cog.id AS group, cog.name AS name, cog.size AS genes, cog.genomes AS genomes, branches,
  cog.pattern AS pattern"""


@dataclass(frozen=True)
class Overview:
    """A project's counts.

    Attributes:
        core: The COGs that every genome has. All others are ``accessory``.
        stringencies: The number of groups at each stringency.
        spread: The number of COGs with each number of genomes.
        most_split: The COGs whose trees have the most branches.
    """

    status: Status
    core: int
    accessory: int
    stringencies: Table
    spread: Table
    most_split: Table


def read_patterns(database: Database) -> list[list[str]]:
    """Return the genomes of each COG."""
    return list(database.read(_PATTERNS)[0][0])


def read_overview(store: Store) -> Overview:
    status, database = read_status(store), store.database
    spread = database.table(_SPREAD)
    core = sum(cogs for genomes, cogs in spread.rows if genomes == status.genomes)
    stringencies, most_split = answer(database, "stringencies"), database.table(_MOST_SPLIT)
    return Overview(status, core, status.cogs - core, stringencies, spread, most_split)
