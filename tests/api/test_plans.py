import threading

import pytest

from symbet.plans import BUILD_STATEMENTS, UPDATE_STATEMENTS
from symbet.store.database import Statement

EVERYTHING = "MATCH (n) RETURN count(n)"


def test_every_statement_planned_ahead_is_valid_and_marked_if_it_writes(simulated):
    for cypher, parameters, writes in (*BUILD_STATEMENTS, *UPDATE_STATEMENTS):
        kind, _ = simulated._store.database.plan(cypher, parameters)
        assert ("w" in kind) == writes, cypher


@pytest.mark.parametrize("cypher", ["CREATE (:Note)", "not Cypher"])
def test_planning_ahead_leaves_nothing_behind(simulated, cypher):
    database, ended = simulated._store.database, threading.Event()

    def statements():
        try:
            yield Statement(cypher, {}, writes=True)
        finally:
            ended.set()

    before = database.read(EVERYTHING)
    with database.planning(statements()):
        ended.wait(2)
    assert database.read(EVERYTHING) == before
