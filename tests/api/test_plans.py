import threading

import pytest

from symbet.store.database import Statement

EVERYTHING = "MATCH (n) RETURN count(n)"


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
