"""The right to change a project's graph, which one process has at a time."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager

from symbet.core.errors import ProjectBusyError
from symbet.store.database import Database, Statement, TimeLimitError, Transaction
from symbet.store.schema import BY_KEYS

_PATIENCE_SECONDS = 2
_DELETE_BATCH = 20_000

_LOCK = "MATCH (lock:SymbetLock) SET lock.held = true"
_CLAIM = "MATCH (project:SymbetProject) SET project.writer = $token RETURN project.state"
# The SET comes first, as it takes the node's lock. It also starts every transaction with a change,
# or Neo4j would plan each statement twice: for transactions with changes, and for those without.
_FENCE = "MATCH (p:SymbetProject) SET p.held = true REMOVE p.held RETURN p.writer"
_MARK = """
MATCH (project:SymbetProject) SET project.state = $state, project.serial = project.serial + 1
"""
_LEFTOVERS = """
MATCH (project:SymbetProject)
MATCH (n:SymbetNode) WHERE n.key >= project.next_key RETURN n.key AS key
UNION ALL
MATCH (n:SymbetDiscarded) RETURN n.key AS key
"""
_DELETE_RELATIONSHIPS = """
UNWIND $keys AS key MATCH (n:SymbetNode {key: key})-[r]-() USING INDEX SEEK n:SymbetNode(key)
WITH r LIMIT $limit DELETE r RETURN count(*)
"""
_DELETE_NODES = f"{BY_KEYS} DETACH DELETE n"

#: What `Writer.clean_up` runs, to be planned ahead.
CLEAN_UP_STATEMENTS = [
    Statement(_LEFTOVERS, {}),
    Statement(_DELETE_RELATIONSHIPS, {"keys": [0], "limit": 0}, True),
    Statement(_DELETE_NODES, {"keys": [0]}, True),
]


def busy() -> ProjectBusyError:
    return ProjectBusyError(
        "Another symbet process is changing this project. Wait for it to end, then try again."
    )


class Writer:
    """Runs transactions that fail once another process has become the writer."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._token = secrets.token_hex(8)
        if database.write(_CLAIM, token=self._token) != [["ready"]]:
            self.clean_up()

    @contextmanager
    def transaction(self) -> Iterator[Transaction]:
        with self._database.transaction() as transaction:
            if transaction.run(_FENCE) != [[self._token]]:
                raise busy()
            yield transaction

    def write(self, cypher: str, **parameters: object) -> list[list[object]]:
        with self.transaction() as transaction:
            return transaction.run(cypher, **parameters)

    def mark(self, state: str) -> None:
        self.write(_MARK, state=state)

    def clean_up(self) -> None:
        """Delete what an unfinished update staged and what a finished one discarded."""
        keys = [key for (key,) in self._database.read(_LEFTOVERS)]
        for start in range(0, len(keys), _DELETE_BATCH // 10):
            batch = keys[start : start + _DELETE_BATCH // 10]
            full = [[_DELETE_BATCH]]
            while self.write(_DELETE_RELATIONSHIPS, keys=batch, limit=_DELETE_BATCH) == full:
                pass
            self.write(_DELETE_NODES, keys=batch)
        self.mark("ready")


@contextmanager
def sole_writer(database: Database, wait: bool = False) -> Iterator[Writer]:
    """Become the writer, and tidy up after one that died.

    The lock is an open transaction on the ``SymbetLock`` node. It holds against other machines,
    and the server releases it when its owner dies.
    """
    if not wait:
        try:
            with database.transaction(_PATIENCE_SECONDS, commit=False) as probe:
                probe.run(_LOCK)
        except TimeLimitError:
            raise busy() from None
    with database.transaction(commit=False) as held:
        held.run(_LOCK)
        yield Writer(database)
