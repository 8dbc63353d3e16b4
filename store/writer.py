"""The right to change a project's graph, which one process has at a time."""

import secrets
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from symbet.core.errors import ProjectBusyError
from symbet.core.progress import Reporter
from symbet.store.database import Database, Rows, Statement, Transaction
from symbet.store.failures import TimeLimitError
from symbet.store.schema import BY_KEYS
from symbet.store.waiting import explained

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
    Statement(_LEFTOVERS, {}, True),
    Statement(_DELETE_RELATIONSHIPS, {"keys": [0], "limit": 0}, True),
    Statement(_DELETE_NODES, {"keys": [0]}, True),
]


def busy() -> ProjectBusyError:
    return ProjectBusyError(
        "Another symbet process is changing this project. Wait for it to end, then try again."
    )


class Writer:
    """Tidies up after a writer that died, then runs transactions until another takes over."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._token = secrets.token_hex(8)
        if database.write(_CLAIM, token=self._token) != [["ready"]]:
            self.clean_up()

    def write(self, cypher: str, **parameters: object) -> Rows:
        return self.write_all([(cypher, parameters)])

    def write_all(self, statements: Sequence[tuple[str, Mapping[str, object]]]) -> Rows:
        """Run statements as one transaction, tried again if need be. Return the last one's rows."""

        def work(transaction: Transaction) -> Rows:
            self._fence(transaction)
            return [transaction.run(cypher, **values) for cypher, values in statements][-1]

        return self._database.atomically(work)

    def mark(self, state: str) -> None:
        self.write(_MARK, state=state)

    def clean_up(self) -> None:
        """Delete what an unfinished update staged and what a finished one discarded."""
        # A read that lagged one transaction would take a committed update for an unfinished one.
        keys = [key for (key,) in self.write(_LEFTOVERS)]
        for start in range(0, len(keys), _DELETE_BATCH // 10):
            batch = keys[start : start + _DELETE_BATCH // 10]
            full = [[_DELETE_BATCH]]
            while self.write(_DELETE_RELATIONSHIPS, keys=batch, limit=_DELETE_BATCH) == full:
                pass
            self.write(_DELETE_NODES, keys=batch)
        self.mark("ready")

    def _fence(self, transaction: Transaction) -> None:
        if transaction.run(_FENCE) != [[self._token]]:
            raise busy()


@contextmanager
def writers_lock(database: Database, reporter: Reporter, wait: bool = False) -> Iterator[None]:
    """Hold the lock that a `Writer` needs.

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
        with explained("another symbet process to finish its update", reporter):
            held.run(_LOCK)
        with database.on_leader():
            yield
