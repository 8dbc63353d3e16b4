"""Writers and readers on a server that lags, fails or is shared with others."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import neo4j
import pytest

from symbet import Project, ProjectBusyError, Reporter, ServerError
from symbet.store import database
from symbet.store.database import Database, Transaction
from symbet.store.failures import ServerFaultError
from symbet.store.project import Store
from symbet.store.update import Update


@pytest.fixture(scope="module")
def project(build, proteomes):
    return build(proteomes / "sim01.faa")


@pytest.fixture
def store(project, server):
    store = Store(project.folder, Reporter(), server.password)
    yield store
    store.database.close()


def test_a_committed_update_survives_reads_that_lag(store, monkeypatch):
    """All plain reads are answered as of before the commit, as a follower might."""
    leftovers = "MATCH (p:SymbetProject), (n:SymbetNode) WHERE n.key >= p.next_key RETURN n.key"
    with store.writer() as writer:
        state = store.state()
        update = Update(writer, state)
        keys = update.create("Clustering", [{"name": "late"}])
        stale = store.database.read(leftovers)
        assert stale == [keys.tolist()]
        with monkeypatch.context() as patch:
            patch.setattr(Database, "read", lambda *_, **__: stale)
            update.commit(state.id, state.recipe)
    assert store.database.write("MATCH (c:Clustering {name: 'late'}) DELETE c RETURN 1") == [[1]]


def test_sessions_share_bookmarks_and_a_writer_reads_from_the_leader(store, monkeypatch):
    def session(driver, open_session=neo4j.Driver.session, **options):
        sessions.append(options)
        return open_session(driver, **options)

    sessions = []
    store.state()
    before = store.database.bookmarks()
    monkeypatch.setattr(neo4j.Driver, "session", session)
    with store.writer():
        store.state()
    assert {options["default_access_mode"] for options in sessions} == {"WRITE"}
    store.state()
    assert sessions[-1]["default_access_mode"] == "READ"
    [manager] = {options["bookmark_manager"] for options in sessions}
    assert list(manager.get_bookmarks()) not in ([], before)


def test_a_batch_that_loses_a_deadlock_is_tried_again(store, monkeypatch):
    def run(self, cypher, run=Transaction.run, **parameters):
        tries.append(cypher)
        return run(self, cypher, **parameters)

    def wait_for(blocked):
        while not store.database.read(f"SHOW TRANSACTIONS WHERE {blocked}"):
            assert not batch.done()

    tries, touch = [], "MATCH (n:{}) SET n.seen = 1 REMOVE n.seen RETURN count(n)"
    with store.writer() as writer, ThreadPoolExecutor(1) as background:
        monkeypatch.setattr(Transaction, "run", run)
        # Neo4j gives up the transaction that holds fewer locks.
        with store.database.transaction() as colleague:
            genes = colleague.run(touch.format("Gene"))
            batch = background.submit(writer.write, touch.format("Gene"))
            wait_for("status STARTS WITH 'Blocked'")
            colleague.run(touch.format("SymbetProject"))
        assert batch.result() == genes
    assert tries.count(touch.format("Gene")) == 3


def test_a_memory_limit_is_not_answered_with_try_again(store):
    with (
        pytest.raises(ServerError, match="must raise that limit") as raised,
        store.writer() as writer,
    ):
        writer.write("UNWIND range(1, 100000) AS i RETURN size(collect($text))", text="x" * 10**6)
    assert "again" not in str(raised.value)


def test_a_server_that_is_too_old_is_refused_before_any_work(
    server, proteomes, tmp_path, monkeypatch
):
    monkeypatch.setattr(database, "OLDEST_SERVER", (5, 27))
    with pytest.raises(ServerError, match=r"is version 5\.26\.\d+, and symbet needs 5\.27"):
        Project.build(proteomes, tmp_path / "new", server=server.address, password=server.password)
    assert not (tmp_path / "new").exists()


def test_a_reader_never_ends_the_server_under_a_writer(simulated, monkeypatch):
    def fail(self, cypher, run=Transaction.run, **parameters):
        if threading.current_thread() is not threading.main_thread():
            raise ServerFaultError("Neo4j failed.")
        return run(self, cypher, **parameters)

    store = Store(simulated.folder, Reporter())
    with closing(store.database), store.folder_lock(), store.writer() as writer:
        pid, password = simulated.server_info().pid, store.server.home.password_file
        writer.mark("updating")
        monkeypatch.setattr(Transaction, "run", fail)
        with ThreadPoolExecutor(1) as reader, pytest.raises(ServerFaultError):
            reader.submit(simulated.status).result()
        aside = password.rename(password.with_name("aside"))
        with pytest.raises(ProjectBusyError):
            Project(simulated.folder).status()
        aside.rename(password)
        writer.clean_up()
    assert simulated.server_info().pid == pid
