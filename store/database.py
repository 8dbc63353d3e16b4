"""The only module that uses the Neo4j driver. Its errors leave here as symbet's."""

import re
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from typing import Any, NamedTuple, TypeVar

import neo4j
from neo4j.exceptions import (
    AuthError,
    ConfigurationError,
    DatabaseError,
    DriverError,
    Neo4jError,
    ServiceUnavailable,
    SessionExpired,
)
from neo4j.graph import Node, Path, Relationship

from symbet.core.errors import QueryError, ServerError
from symbet.core.progress import Reporter
from symbet.core.table import Table
from symbet.store.failures import (
    ConnectionLostError,
    ServerFaultError,
    ServerMemoryError,
    TimeLimitError,
    TransientError,
)
from symbet.store.manifest import Address

Result = TypeVar("Result")
Rows = list[list[Any]]

#: The first Neo4j with dynamic labels, by which symbet writes.
OLDEST_SERVER = (5, 26)

_PLAIN_TYPES = (int, str, float, type(None))
_NO_TIMEOUT = 0
_PLANNER_PATIENCE_SECONDS = 2
_TIMEOUT_CODES = ("TransactionTimedOut", "LockClientStopped", "Terminated")
_MEMORY_CODES = ("MemoryPoolOutOfMemory", "TransactionMemoryLimit", "TransactionOutOfMemory")
#: The seconds before each further try. Together they outlast a cluster's election of a leader.
_PAUSES = (0, 0.2, 0.5, 1, 2, 4, 8, 15)


class Statement(NamedTuple):
    """Cypher to plan ahead, with parameters of the types that it will get."""

    cypher: str
    parameters: dict[str, Any]
    writes: bool = False


class _Connection(NamedTuple):
    driver: neo4j.Driver
    address: Address


class Transaction:
    def __init__(self, transaction: neo4j.Transaction) -> None:
        self._transaction = transaction

    def run(self, cypher: str, **parameters: Any) -> Rows:
        return self._transaction.run(cypher, parameters).values()


class Database:
    """A connection, made at first use and shared between threads.

    A cluster answers reads from members that lag behind. So all sessions share their bookmarks, and
    none sees an older state than any before it has written or seen.

    Args:
        locate: Returns the address and the password, after starting the server if need be.
    """

    def __init__(
        self, locate: Callable[[], tuple[Address, str]], reporter: Reporter | None = None
    ) -> None:
        self._locate = locate
        self._reporter = reporter or Reporter()
        self._connecting = threading.Lock()
        self._connection: _Connection | None = None
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()
        self._has_answered = False
        self._leader_only = False

    def close(self) -> None:
        self._disconnect(self._connection)

    def bookmarks(self) -> list[str]:
        """Return marks of the latest state that was seen, for another connection to `follow`."""
        return list(self._bookmarks.get_bookmarks())

    def follow(self, bookmarks: list[str]) -> None:
        self._bookmarks.update_bookmarks((), bookmarks)

    @contextmanager
    def on_leader(self) -> Iterator[None]:
        """Send symbet's own reads to the member that takes the writes, which never lags."""
        self._leader_only = True
        try:
            yield
        finally:
            self._leader_only = False

    def read(self, cypher: str, **parameters: Any) -> Rows:
        """Run one of symbet's own queries."""
        return self._run(cypher, parameters, lambda result: result.values())

    def table(
        self,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        *,
        write: bool = False,
        timeout: float | None = None,
        max_rows: int | None = None,
    ) -> Table:
        """Run a query whose answer a user will see. Nodes, relationships and times become plain.

        Raises:
            QueryError: The query is wrong, writes without ``write``, or passes ``timeout`` seconds.
        """
        given = dict(parameters or {})

        def collect(result: neo4j.Result) -> Table:
            records = islice(result, None if max_rows is None else max_rows + 1)
            rows = [[_plain(value) for value in record] for record in records]
            cut = max_rows is not None and len(rows) > max_rows
            return Table(list(result.keys()), rows[:max_rows], cypher, given, cut)

        fetch = -1 if max_rows is None else max_rows + 1
        return self._run(cypher, given, collect, True, write, timeout, fetch)

    def plan(
        self, cypher: str, parameters: Mapping[str, Any] | None = None, timeout: float | None = None
    ) -> tuple[str, dict[str, Any]]:
        """Return a query's type (r, w, rw or s) and its plan, without running it."""

        def collect(result: neo4j.Result) -> tuple[str, dict[str, Any]]:
            summary = result.consume()
            return summary.query_type or "", summary.plan or {}

        return self._run(f"EXPLAIN {cypher}", dict(parameters or {}), collect, True, False, timeout)

    @contextmanager
    def planning(self, statements: Iterable[Statement]) -> Iterator[None]:
        """Have the server plan statements meanwhile, on a core that their caller leaves idle.

        A server that has just started takes longer to plan most statements than to run them.
        """
        connection = self._connect()
        done = threading.Event()

        def plan() -> None:
            # Whatever fails here will fail again for the caller, who reports it.
            with suppress(Exception), self._open(connection, True) as session:
                for cypher, parameters, writes in statements:
                    if done.is_set():
                        break
                    with session.begin_transaction() as transaction:
                        if writes:  # Transactions with changes have plans of their own.
                            transaction.run("CREATE ()")
                        transaction.run(f"EXPLAIN {cypher}", parameters).consume()
                        transaction.rollback()

        planner = threading.Thread(target=plan, daemon=True)
        planner.start()
        try:
            yield
        finally:
            done.set()
            planner.join(_PLANNER_PATIENCE_SECONDS)

    @contextmanager
    def transaction(
        self, timeout: float = _NO_TIMEOUT, commit: bool = True
    ) -> Iterator[Transaction]:
        """Span a transaction that writes. It is never retried, and rolls back on any error."""
        with self._session(write=True) as session:
            transaction = session.begin_transaction(timeout=timeout)
            try:
                yield Transaction(transaction)
                if commit:
                    transaction.commit()
            except KeyboardInterrupt:
                # The interrupt may have cut a message in two, after which a reply never comes.
                self.close()
                raise
            finally:
                with suppress(Neo4jError, DriverError, OSError):
                    transaction.close()

    def write(self, cypher: str, **parameters: Any) -> Rows:
        return self.atomically(lambda transaction: transaction.run(cypher, **parameters))

    def atomically(self, work: Callable[[Transaction], Result]) -> Result:
        """Call ``work`` in a transaction that writes, and anew if the server rolled it back."""

        def attempt() -> Result:
            with self.transaction() as transaction:
                return work(transaction)

        return self._retrying(attempt, writes=True)

    def _run(
        self,
        cypher: str,
        parameters: dict[str, Any],
        collect: Callable[[neo4j.Result], Result],
        from_user: bool = False,
        write: bool = False,
        timeout: float | None = None,
        fetch_size: int = -1,
    ) -> Result:
        def attempt() -> Result:
            to_leader = write or (self._leader_only and not from_user)
            with self._session(to_leader, from_user, fetch_size) as session:
                result = _send(session, neo4j.Query(cypher, timeout=timeout), parameters)
                answer = collect(result)
                result.consume()
                return answer

        # A user's query may commit in parts, which a second try would repeat.
        return attempt() if write else self._retrying(attempt, writes=False)

    def _retrying(self, attempt: Callable[[], Result], writes: bool) -> Result:
        for pause in _PAUSES:
            try:
                return attempt()
            except (TransientError, ConnectionLostError) as error:
                # A lost write may have been committed, and an address that never answered is wrong.
                if isinstance(error, ConnectionLostError) and (writes or not self._has_answered):
                    raise
                if pause >= 1:
                    self._reporter.note(f"{error} Trying again in {pause} s.")
            time.sleep(pause)
        return attempt()

    @contextmanager
    def _session(
        self, write: bool, from_user: bool = False, fetch_size: int = -1
    ) -> Iterator[neo4j.Session]:
        connection = self._connect()
        try:
            with self._open(connection, write, fetch_size) as session:
                yield session
        except (Neo4jError, DriverError) as error:
            failure = _translate(error, connection.address, from_user)
            if isinstance(error, DriverError) and connection is not self._connection:
                failure = ConnectionLostError(str(failure))  # Another thread has closed it.
            if isinstance(failure, ConnectionLostError):
                self._disconnect(connection)
            raise failure from error

    def _open(self, connection: _Connection, write: bool, fetch_size: int = -1) -> neo4j.Session:
        return connection.driver.session(
            database=connection.address.database,
            default_access_mode=neo4j.WRITE_ACCESS if write else neo4j.READ_ACCESS,
            fetch_size=fetch_size,
            bookmark_manager=self._bookmarks,
        )

    def _connect(self) -> _Connection:
        with self._connecting:
            if self._connection is None:
                address, password = self._locate()
                self._connection = _Connection(_checked_driver(address, password), address)
                self._has_answered = True
            return self._connection

    def _disconnect(self, connection: _Connection | None) -> None:
        """Close a connection, unless another thread has replaced it already."""
        with self._connecting:
            if connection is None or connection is not self._connection:
                return
            self._connection = None
            if connection.address.uri.startswith("bolt"):
                # One server never lags. Restored from a backup, it would never reach the old marks.
                self._bookmarks = neo4j.GraphDatabase.bookmark_manager()
        connection.driver.close()


def _checked_driver(address: Address, password: str) -> neo4j.Driver:
    """Connect to a server that symbet can work with."""
    driver = neo4j.GraphDatabase.driver(
        address.uri,
        auth=(address.username, password),
        notifications_min_severity="OFF",
        telemetry_disabled=True,
    )
    with ExitStack() as on_failure:
        on_failure.callback(driver.close)
        try:
            with driver.session(database=address.database, default_access_mode="READ") as session:
                agent = session.run("RETURN 1").consume().server.agent
        except ConfigurationError as error:  # Its protocol cannot turn notifications off.
            raise _too_old(address, "older than 5.7") from error
        except (Neo4jError, DriverError) as error:
            raise _translate(error, address, False) from error
        version = re.match(r"Neo4j/((\d+)\.(\d+)\S*)", agent)
        if version and (int(version[2]), int(version[3])) < OLDEST_SERVER:
            raise _too_old(address, f"version {version[1]}")
        on_failure.pop_all()
    return driver


def _too_old(address: Address, age: str) -> ServerError:
    return ServerError(
        f"Neo4j at {address.uri} is {age}, and symbet needs {OLDEST_SERVER[0]}.{OLDEST_SERVER[1]}"
        " or later. Upgrade it, or unset NEO4J_URI to give a new project a server of its own."
    )


def _send(session: neo4j.Session, query: neo4j.Query, parameters: dict[str, Any]) -> neo4j.Result:
    """Start a query, or refuse a value that the driver cannot put into a message."""
    try:
        return session.run(query, parameters)
    except UnicodeEncodeError as error:
        raise QueryError(f"{error.object!r} is not UTF-8. Check the shell's encoding.") from error
    except OverflowError as error:
        raise QueryError("A parameter is too large for Neo4j, whose limit is 64 bits.") from error
    except RecursionError as error:
        raise QueryError("A parameter's lists or maps are nested too deeply.") from error


def _translate(error: Neo4jError | DriverError, address: Address, from_user: bool) -> Exception:
    if isinstance(error, ServiceUnavailable | SessionExpired):
        cause = str(error).partition("\n")[0]
        return ConnectionLostError(f"Neo4j at {address.uri} does not answer: {cause}")
    if isinstance(error, AuthError):
        return ServerError(
            f"Neo4j at {address.uri} refused the password of {address.username}."
            " For your own server, set NEO4J_PASSWORD."
        )
    if isinstance(error, DriverError):
        return ServerError(f"Neo4j at {address.uri}: {error}")
    code, message = error.code or "", error.message or str(error)
    if any(name in code for name in _TIMEOUT_CODES):
        return TimeLimitError("The query passed its time limit, or was terminated.")
    failed = f"Neo4j at {address.uri} failed: {message}"
    if any(name in code for name in _MEMORY_CODES):
        return ServerMemoryError(failed)
    if isinstance(error, DatabaseError) or code.endswith("OutOfMemoryError"):
        return (
            QueryError(message) if from_user and ".Statement." in code else ServerFaultError(failed)
        )
    if error.is_retryable() and not code.endswith("StackOverFlowError"):
        return TransientError(failed)
    if from_user and code.endswith("AccessMode"):
        return QueryError("This query writes, and queries are read-only here.")
    return QueryError(message) if from_user else ServerError(failed)


def _plain(value: Any) -> Any:
    if isinstance(value, _PLAIN_TYPES):
        return value
    if isinstance(value, Relationship):
        return {"type": value.type, **_plain(dict(value))}
    if isinstance(value, Path):
        steps = zip(value.relationships, value.nodes[1:], strict=True)
        return _plain([value.start_node, *(part for step in steps for part in step)])
    if isinstance(value, Node | dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [item if isinstance(item, _PLAIN_TYPES) else _plain(item) for item in value]
    return str(value)
