import logging
import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest
from distributed import Client, LocalCluster

from symbet import Reporter, SymbetError
from symbet.algorithms.simulation import simulate
from symbet.core.workers import Workers
from symbet.pipeline import scheduler
from symbet.pipeline.scheduler import workers_at
from symbet.store import waiting
from tests.api.snapshots import cogs, snapshot

TINY = {"n_workers": 1, "threads_per_worker": 1, "processes": False}
TINY |= {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp"}
SCHEDULER = f"""
import signal
from distributed import LocalCluster
cluster = LocalCluster(**{TINY})
print(cluster.scheduler_address, flush=True)
signal.pause()
"""


@pytest.fixture
def cluster(tmp_path):
    """A scheduler, and two worker processes that nothing restarts, each in a folder of its own."""
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1"]
        workers = []
        for name in "ab":
            (tmp_path / name).mkdir()
            workers.append(
                subprocess.Popen(command, cwd=tmp_path / name, stderr=subprocess.DEVNULL)
            )
        try:
            with Client(cluster.scheduler_address, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=120)
                yield client
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_cluster_that_loses_a_worker_gives_the_same_project(build, cluster, tmp_path):
    class Saboteur(Reporter):
        @contextmanager
        def stage(self, name, total=None):
            def advance(amount):
                if name == "Searching" and not killed:
                    busy = [worker for worker, tasks in cluster.processing().items() if tasks]
                    killed.append(pids[busy[0]])
                    os.kill(killed[0], signal.SIGKILL)

            yield advance

    killed, pids = [], cluster.run(os.getpid)
    (tmp_path / "in").mkdir()
    for name, text in simulate(9, 450).fasta().items():
        (tmp_path / "in" / f"{name}.faa").write_text(text)
    spread = build(tmp_path / "in", scheduler=cluster.scheduler.address, reporter=Saboteur())
    result = snapshot(spread), cogs(spread)
    assert len(killed) == len(cluster.nthreads()) == 1
    local = build(tmp_path / "in")
    assert result == (snapshot(local), cogs(local))


@pytest.fixture
def tiny_cluster():
    """A scheduler and one worker in this process, and the workers that symbet makes of them."""
    with (
        LocalCluster(**TINY) as cluster,
        workers_at(cluster.scheduler_address, Workers(), Reporter()) as workers,
    ):
        yield cluster, workers


def test_a_tasks_own_error_is_not_taken_for_a_lost_scheduler(tiny_cluster, tmp_path):
    with pytest.raises(FileNotFoundError):
        list(tiny_cluster[1].run(os.stat, [tmp_path / "absent"]))


def test_with_no_worker_left_the_wait_is_named_and_ends(tiny_cluster, monkeypatch, caplog):
    cluster, workers = tiny_cluster
    monkeypatch.setattr(waiting, "QUIET_SECONDS", 0.5)
    monkeypatch.setattr(scheduler, "_NO_WORKER_SECONDS", 2.5)
    monkeypatch.setattr(scheduler, "_ANSWER_SECONDS", 3)
    caplog.set_level(logging.INFO, "symbet")
    results = workers.run(abs, range(100_000))
    next(results)
    cluster.scale(0)
    with pytest.raises(SymbetError, match=r"waited \d+ s for a worker to join tcp://127"):
        list(results)
    assert "Waiting for a worker to join" in caplog.text


@pytest.mark.parametrize("fate", [signal.SIGKILL, signal.SIGSTOP])
def test_a_lost_scheduler_is_one_clear_error(fate, monkeypatch):
    with subprocess.Popen([sys.executable, "-c", SCHEDULER], stdout=subprocess.PIPE) as process:
        try:
            address = process.stdout.readline().decode().strip()
            with (
                pytest.raises(SymbetError, match=f"scheduler at {address} was lost"),
                workers_at(address, Workers(), Reporter()) as workers,
            ):
                for result in workers.run(abs, range(100_000)):
                    if result == 0:
                        monkeypatch.setattr(scheduler, "_CONNECT_SECONDS", 1)
                        monkeypatch.setattr(scheduler, "_ANSWER_SECONDS", 2)
                        process.send_signal(fate)
        finally:
            process.kill()
