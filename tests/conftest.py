import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from symbet import Address, Project, Reporter
from symbet.algorithms.simulation import simulate
from symbet.store.server import LocalServer

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

# No test may reach the server or the project that the developer's own shell names.
for variable in [name for name in os.environ if name.startswith(("NEO4J_", "SYMBET_PROJECT"))]:
    del os.environ[variable]


class Server(NamedTuple):
    address: Address
    password: str


@pytest.fixture(scope="session")
def data():
    """The folder of real proteomes, graphs and references."""
    folder = os.environ.get("SYMBET_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("SYMBET_TEST_DATA does not name the folder of real test data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def simulation():
    return simulate()


@pytest.fixture(scope="session")
def proteomes(simulation, tmp_path_factory):
    """A folder with the simulation's FASTA files."""
    folder = tmp_path_factory.mktemp("proteomes")
    for name, text in simulation.fasta().items():
        (folder / f"{name}.faa").write_text(text)
    return folder


@pytest.fixture(scope="session")
def simulated(proteomes, tmp_path_factory):
    """The simulation's project with its default families, on its own server. Not to be changed."""
    with Project.build(proteomes, tmp_path_factory.mktemp("simulated") / "project") as project:
        project.cluster()
        yield project
        project.stop_server()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A Neo4j started apart from any project, as a user's own would be."""
    local = LocalServer(tmp_path_factory.mktemp("server"), Reporter())
    local.keep_up()
    yield Server(*local.connect())
    local.stop()


@pytest.fixture(scope="session")
def build(server, tmp_path_factory):
    """`Project.build` on the shared server, which is quick. Each project replaces the last one."""
    built = []

    def build(proteomes=None, **options):
        folder = tmp_path_factory.mktemp("built") / "project"
        access = {"server": server.address, "password": server.password, "force": True}
        built.append(Project.build(proteomes, folder, **access, **options))
        return built[-1]

    yield build
    for project in built:
        project.close()


@pytest.fixture(scope="session")
def run():
    """Run the command line as a user does. Keywords become environment variables."""

    def run(*words, status=0, **variables):
        command = [sys.executable, "-m", "symbet", *map(str, words)]
        done = subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == status, done.stderr
        return done

    return run
