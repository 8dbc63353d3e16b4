"""The only module that uses the Neo4j driver. Its errors leave here as symbet's."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any, NamedTuple, TypeVar

import neo4j
from neo4j.exceptions import AuthError, DriverError, Neo4jError, ServiceUnavailable, SessionExpired
from neo4j.graph import Node, Path, Relationship

from symbet.core.errors import QueryError, ServerError
from symbet.core.table import Table
from symbet.store.manifest import Address

Result = TypeVar("Result")
Rows = list[list[Any]]

_PLAIN_TYPES = (int, str, float, type(None))
_NO_TIMEOUT = 0
_PLANNER_PATIENCE_SECONDS = 2
_TIMEOUT_CODES = ("TransactionTimedOut", "LockClientStopped", "Terminated")


class Statement(NamedTuple):
    """Cypher to plan ahead, with parameters of the types that it will get."""

    cypher: str
    parameters: dict[str, Any]
    writes: bool = False


class TimeLimitError(QueryError):
    """A transaction ran, or waited for a lock, past its time limit."""


class ConnectionLostError(ServerError):
    """The server cannot be reached."""


class Transaction:
    def __init__(self, transaction: neo4j.Transaction) -> None:
        self._transaction = transaction

    def run(self, cypher: str, **parameters: Any) -> Rows:
        return self._transaction.run(cypher, parameters).values()


class Database:
    """A connection, made at first use and shared between threads.

    Args:
        locate: Returns the address and the password, after starting the server if need be.
    """

    def __init__(self, locate: Callable[[], tuple[Address, str]]) -> None:
        self._locate = locate
        self._connecting = threading.Lock()
        self._connection: tuple[neo4j.Driver, Address] | None = None

    def close(self) -> None:
        with self._connecting:
            connection, self._connection = self._connection, None
        if connection:
            connection[0].close()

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
        driver, address = self._connect()
        done = threading.Event()

        def plan() -> None:
            # Whatever fails here will fail again for the caller, who reports it.
            with suppress(Exception), driver.session(database=address.database) as session:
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
        with self.transaction() as transaction:
            return transaction.run(cypher, **parameters)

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
            with self._session(write, from_user, fetch_size) as session:
                result = session.run(neo4j.Query(cypher, timeout=timeout), parameters)
                answer = collect(result)
                result.consume()
                return answer

        try:
            return attempt()
        except ConnectionLostError:
            if write:
                raise
            return attempt()  # The server may have stopped or restarted since the last query.

    @contextmanager
    def _session(
        self, write: bool, from_user: bool = False, fetch_size: int = -1
    ) -> Iterator[neo4j.Session]:
        driver, address = self._connect()
        mode = neo4j.WRITE_ACCESS if write else neo4j.READ_ACCESS
        try:
            with driver.session(
                database=address.database, default_access_mode=mode, fetch_size=fetch_size
            ) as session:
                yield session
        except (ServiceUnavailable, SessionExpired) as error:
            self.close()
            cause = str(error).splitlines()[0]
            raise ConnectionLostError(f"Neo4j at {address.uri} does not answer: {cause}") from error
        except (Neo4jError, DriverError) as error:
            raise _translate(error, address, from_user) from error

    def _connect(self) -> tuple[neo4j.Driver, Address]:
        with self._connecting:
            if self._connection is None:
                address, password = self._locate()
                driver = neo4j.GraphDatabase.driver(
                    address.uri,
                    auth=(address.username, password),
                    notifications_min_severity="OFF",
                    telemetry_disabled=True,
                )
                self._connection = driver, address
            return self._connection


def _translate(error: Neo4jError | DriverError, address: Address, from_user: bool) -> Exception:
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
    if from_user and code.endswith("AccessMode"):
        return QueryError("This query writes, and queries are read-only here.")
    if from_user and (".ClientError." in code or ".Statement." in code):
        return QueryError(message)
    return ServerError(f"Neo4j at {address.uri} failed: {message}")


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
