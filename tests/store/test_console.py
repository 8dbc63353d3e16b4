import socket

import pytest

from symbet import QueryError
from symbet.store.console import ConsoleLimits, check_plan, check_text


@pytest.fixture
def mock_url():
    """The URL of a listener of our own, which nothing may contact."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/rows.csv"
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


@pytest.mark.parametrize(
    "cypher",
    [
        "LOAD CSV FROM $url AS row RETURN row",
        "load /* ' */ // \"\n csv FROM $url AS row RETURN row",
        "WITH '\\\\' AS `'` LOAD\N{NO-BREAK SPACE}CSV FROM $url AS row RETURN row",
        "RETURN [x IN [1] | COLLECT { LOAD CSV FROM $url AS row RETURN row }]",
        r"\u004cOAD CSV FROM $url AS row RETURN row",
    ],
)
def test_load_csv_is_refused_however_it_is_spelled(simulated, mock_url, cypher):
    with pytest.raises(QueryError, match="console"):
        simulated.console(cypher, {"url": mock_url})


@pytest.mark.parametrize(
    "cypher",
    [
        "CREATE (:Note)",
        "MATCH (g:Genome) SET g.name = g.name",
        "CREATE INDEX note FOR (n:Note) ON (n.text)",
        "SHOW USERS",
        "SHOW SETTINGS",
        "SHOW TRANSACTIONS",
        "TERMINATE TRANSACTIONS 'neo4j-transaction-0'",
        "CALL dbms.components",
        "CALL `dbms` . /**/ components()",
        "RETURN [x IN [1] | COLLECT { CALL dbms.components() YIELD name RETURN name }]",
        "RETURN apoc.version()",
    ],
)
def test_writes_administration_and_plug_ins_are_refused(simulated, cypher):
    with pytest.raises(QueryError, match="read-only"):
        simulated.console(cypher)


@pytest.mark.parametrize("cypher", ["LOAD CSV FROM $url AS r RETURN r", "CALL dbms.components()"])
def test_the_plan_alone_gives_away_load_csv_and_procedures(simulated, mock_url, cypher):
    with pytest.raises(QueryError, match="not allowed"):
        check_plan(*simulated._store.database.plan(cypher, {"url": mock_url}))


def test_the_librarys_queries_and_harmless_words_pass(simulated):
    for query in simulated.queries():
        check_text(query.cypher)
    cypher = """CALL db.labels() YIELD label WHERE label = 'COG' // LOAD CSV
    RETURN label, 'CALL dbms.components()' AS `LOAD CSV`, duration.between(date(), date()).days"""
    assert simulated.console(cypher).rows == [["COG", "CALL dbms.components()", 0]]


def test_an_endless_answer_is_cut_at_the_row_limit(simulated):
    cypher = "UNWIND range(1, 2000000000) AS n RETURN n"
    table = simulated.console(cypher, limits=ConsoleLimits(rows=3))
    assert (table.rows, table.truncated) == ([[1], [2], [3]], True)


def test_an_answer_is_cut_at_the_size_limit(simulated):
    cypher, limits = "UNWIND $sizes AS n RETURN range(1, n)", ConsoleLimits(characters=100)
    table = simulated.console(cypher, {"sizes": [2, 100]}, limits)
    assert (table.rows, table.truncated) == ([[[1, 2]]], True)
    with pytest.raises(QueryError, match="too large"):
        simulated.console(cypher, {"sizes": [100]}, limits)


def test_an_endless_query_is_stopped(simulated):
    cypher = (
        "MATCH (a:Gene), (b:Gene), (c:Gene), (d:Gene) RETURN max(a.key + b.key * c.key - d.key)"
    )
    with pytest.raises(QueryError, match="time limit"):
        simulated.console(cypher, limits=ConsoleLimits(seconds=0.5))


@pytest.mark.parametrize(
    ("cypher", "parameters"),
    [
        (" ", {}),
        ("RETURN", {}),
        ("RETURN 1 / $n", {"n": 0}),
        ("RETURN $n", {"n": 10**30}),
        ("RETURN $n", {"n": "\ud800"}),
    ],
)
def test_a_wrong_query_is_a_query_error(simulated, cypher, parameters):
    with pytest.raises(QueryError):
        simulated.console(cypher, parameters)
