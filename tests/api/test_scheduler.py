import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest
from distributed import Client, LocalCluster

from symbet import Reporter
from symbet.algorithms.simulation import simulate
from tests.api.snapshots import cogs, snapshot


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
