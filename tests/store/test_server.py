import json
import os
import shutil
import signal
import socket
import stat
import time
from dataclasses import replace

import psutil
import pytest

from symbet import Address, InputError, Project, Reporter, ServerError
from symbet.store import waiting
from symbet.store.database import Database
from symbet.store.locks import try_lock
from symbet.store.server import LocalServer, local


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_the_server_listens_on_loopback_alone_behind_a_private_password(simulated):
    simulated.status()
    info = simulated.server_info()
    listening = [
        c.laddr for c in psutil.Process(info.pid).net_connections() if c.status == "LISTEN"
    ]
    assert [(ip.removeprefix("::ffff:"), port) for ip, port in listening] == [
        ("127.0.0.1", int(info.address.uri.rpartition(":")[2]))
    ]
    assert stat.S_IMODE(info.password_file.stat().st_mode) == 0o600
    assert info.password_file.read_text().strip() not in " ".join(
        psutil.Process(info.pid).cmdline()
    )
    settings = (
        "SHOW SETTINGS YIELD name, value WHERE name =~ '.*(usage_report|telemetry).*' RETURN value"
    )
    assert {value for (value,) in simulated.cypher_table(settings).rows} == {"false"}
    for folder in (simulated.folder, info.password_file.parent):
        assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    stranger = Database(lambda: (info.address, "neo4j"))
    with pytest.raises(ServerError, match="refused the password"):
        stranger.read("RETURN 1")
    stranger.close()


def test_a_project_needs_no_repair_after_mishaps(proteomes, tmp_path, monkeypatch):
    first, moved, copy = tmp_path / "first", tmp_path / "möved to here", tmp_path / "copy"
    with Project.build(proteomes / "sim01.faa", first) as project:
        genes, before = project.status().genes, project.server_info()
    try:
        shutil.copytree(first, copy)
        assert Project(copy).stop_server() is False, "a copy must not claim the original's server"
        assert Project(first).server_info().pid == before.pid

        (first / "neo4j" / "user.conf").write_text("server.memory.heap.max_size = 700m\n")
        first.rename(moved)
        with Project(moved) as project:
            assert project.status().genes == genes
            memory = (
                "CALL dbms.queryJmx('java.lang:type=Memory') YIELD attributes RETURN attributes"
            )
            [[heap]] = project.cypher_table(f"{memory}.HeapMemoryUsage.value.properties.max").rows
            assert 600 << 20 < heap <= 700 << 20
            running = project.server_info()
        assert not first.exists()

        # A crash leaves a process ID that now belongs to another program, which took the port.
        os.kill(running.pid, signal.SIGKILL)
        eventually(lambda: Project(moved).server_info().pid is None)
        state = json.loads((moved / "neo4j" / "server.json").read_text())
        state |= {"pid": os.getpid(), "created": psutil.Process().create_time()}
        (moved / "neo4j" / "server.json").write_text(json.dumps(state))
        running.password_file.unlink()
        monkeypatch.setenv("SYMBET_IDLE_SECONDS", "2")
        with socket.create_server(("127.0.0.1", state["port"])), Project(moved) as project:
            assert project.status().genes == genes
            assert project.start_server().address != running.address
        time.sleep(4)
        assert Project(moved).server_info().kept_up
        (moved / "neo4j" / "keep-up").unlink()
        eventually(lambda: Project(moved).server_info().pid is None)
    finally:
        Project(moved if moved.exists() else first).stop_server()


@pytest.mark.parametrize("change", [{"created": 1.0}, {"host": "renamed"}, {"phase": "starting"}])
def test_a_server_is_found_after_a_step_of_the_clock_and_the_like(simulated, change):
    simulated.status()
    server = LocalServer(simulated.folder / "neo4j", Reporter())
    state = server.home.state()
    server.home.record(replace(state, **change))
    try:
        found = server.start()
    finally:
        server.home.record(state)
    assert (found.pid, found.phase) == (state.pid, "ready")


@pytest.mark.parametrize("name", ["start.lock", "run.lock"])
def test_a_wait_for_a_lock_says_so_and_ends(tmp_path, monkeypatch, caplog, name):
    caplog.set_level("INFO")
    monkeypatch.setattr(waiting, "QUIET_SECONDS", 0)
    for limit in ("_START_SECONDS", "_UNSEEN_SECONDS"):
        monkeypatch.setattr(local, limit, 0.5)
    with try_lock(tmp_path / name), pytest.raises(ServerError, match=f"waited .*{name}"):
        LocalServer(tmp_path, Reporter()).start()
    assert caplog.text.count("Waiting for") == 1


@pytest.mark.parametrize("line", ["server.memory.heap.max_size=lots", "server.directories.data=/x"])
def test_a_setting_that_cannot_work_is_refused(tmp_path, line):
    (tmp_path / "user.conf").write_text(line)
    with pytest.raises(InputError, match=f"user.conf: {line.partition('=')[0]}"):
        LocalServer(tmp_path, Reporter()).start()


def test_a_server_that_cannot_start_says_why(tmp_path):
    (tmp_path / "user.conf").write_text("no.such.setting=1\n")
    with pytest.raises(ServerError, match=r"no\.such\.setting"):
        LocalServer(tmp_path, Reporter()).connect()


def test_a_server_that_does_not_answer_is_named():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = Address(f"bolt://127.0.0.1:{unused.getsockname()[1]}")
        with pytest.raises(ServerError, match=f"{address.uri} does not answer"):
            Database(lambda: (address, "")).read("RETURN 1")
