"""The indexes, and the two nodes through which symbet keeps order in a database.

Every node that symbet makes is a ``SymbetNode`` with a unique integer ``key``, and is changed only
by way of that key. The public labels get indexes but no constraints, as the nodes of others may
carry them too. Each stage of the pipeline says which of these labels it owns.
"""

from symbet.store.database import Database
from symbet.store.manifest import FORMAT_VERSION

#: Finds each node ``n`` of some keys. Without the hint, a plan made while the database was nearly
#: empty may scan all nodes for each key.
BY_KEYS = "UNWIND $keys AS key MATCH (n:SymbetNode {key: key}) USING INDEX SEEK n:SymbetNode(key)"

#: The properties that symbet gives a Genome node, so that no trait may take their names.
GENOME_PROPERTIES = (
    "key",
    "name",
    "genes",
    "clade",
    "fingerprint",
    "positions_digest",
    "dna_digest",
)

#: By label, the property that lists the keys of other nodes. A restore gives all nodes new keys.
KEY_LISTS = {"GeneTree": "genes"}

UNBUILT_PROJECT = {
    "key": 0,
    "format_version": FORMAT_VERSION,
    "state": "ready",
    "revision": 0,
    "serial": 0,
    "next_key": 1,
}

_SCHEMA = (
    "CONSTRAINT symbet_key IF NOT EXISTS FOR (n:SymbetNode) REQUIRE n.key IS UNIQUE",
    "INDEX symbet_genome_name IF NOT EXISTS FOR (n:Genome) ON (n.name)",
    "INDEX symbet_gene_id IF NOT EXISTS FOR (n:Gene) ON (n.id)",
    "INDEX symbet_group_id IF NOT EXISTS FOR (n:Group) ON (n.id)",
    "INDEX symbet_retired_id IF NOT EXISTS FOR (n:RetiredGroup) ON (n.id)",
    "FULLTEXT INDEX symbet_text IF NOT EXISTS FOR (n:Gene|COG|Family)"
    " ON EACH [n.description, n.name]",
)

_FIRST_NODES = """
MERGE (lock:SymbetNode {key: -1}) ON CREATE SET lock:SymbetLock
MERGE (project:SymbetNode {key: 0}) ON CREATE SET project:SymbetProject, project += $project
"""


def prepare(database: Database) -> None:
    """Make whatever of the schema is not there yet."""
    with database.transaction() as transaction:
        for statement in _SCHEMA:
            transaction.run(f"CREATE {statement}")
    database.read("CALL db.awaitIndexes(3600)")
    database.write(_FIRST_NODES, project=UNBUILT_PROJECT)
