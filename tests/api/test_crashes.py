import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from symbet import NotFoundError, Project, ProjectBusyError, Reporter, ServerError
from symbet.pipeline.stages import ANALYSES, stage_named
from symbet.store.manifest import CACHE_FOLDER
from symbet.store.project import Store
from tests.api.snapshots import cogs, rows, snapshot

#: Points in the midst of a stage or of the commit. Each stage's start is a point too.
BEFORE_THE_COMMIT = [
    "IN_GENOME",
    "MEMBER_OF",
    "SET n:SymbetDiscarded",
    "project.state = 'cleaning'",
]
AFTER_THE_COMMIT = ["WITH r LIMIT", "DETACH DELETE"]


def whole_state(project):
    everything = rows(
        project,
        "MATCH (n) RETURN count(n) UNION ALL MATCH ()-[r]->() RETURN count(r) AS `count(n)`",
    )
    return snapshot(project), cogs(project), everything


@pytest.fixture(scope="module")
def strike(server):
    """Start `add --replace` in another process, and stop it at a point."""
    command = [sys.executable, Path(__file__).with_name("victim.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    environment = os.environ | {"NEO4J_PASSWORD": server.password, "OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(command, env=environment, **pipes) as victim:

        def strike(project, file, point, target):
            order = [str(project.folder), str(file), point, target]
            print(json.dumps(order), file=victim.stdin, flush=True)
            status = int(victim.stdout.readline())
            assert status, f"{point} was never reached"
            assert status in (-signal.SIGKILL, 1)

        yield strike


def with_every_analysis(project):
    recipe = project._store.state().recipe
    for name in ANALYSES:
        project._commands().analyse(name, stage_named(name).usual(recipe))
    return project


def stages_of(project, change):
    """Return the names of the stages that a change goes through."""

    class Listener(Reporter):
        def stage(self, name, total=None):
            names[name] = None
            return super().stage(name, total)

    names, reporter, project.reporter = {}, project.reporter, Listener()
    change()
    project.reporter = reporter
    return list(names)


@pytest.fixture
def files(proteomes, tmp_path):
    """Four proteomes, and a new annotation of the first."""
    files = sorted(proteomes.iterdir())
    (tmp_path / files[0].name).write_text(files[7].read_text())
    return files[:4], tmp_path / files[0].name


@pytest.mark.parametrize("compact", [False, True])
def test_a_kill_at_any_stage_leaves_the_old_state_or_the_new(build, strike, files, compact):
    originals, annotation = files
    project = with_every_analysis(build([annotation, *originals[1:]], compact=compact))
    states = {annotation: snapshot(project)}
    stages = stages_of(project, lambda: project.add(originals[0], replace=True))
    assert len(stages) > len(ANALYSES) + 4
    old = whole_state(project)
    states[originals[0]] = old[0]
    assert states[annotation] != old[0]
    shutil.rmtree(project.folder / CACHE_FOLDER)  # Or else the search would have nothing to do.
    for point, target in [
        *((point, "kill") for point in (*stages, *BEFORE_THE_COMMIT)),
        ("IN_GENOME", "interrupt"),
    ]:
        strike(project, annotation, point, target)
        assert whole_state(project) == old, point
    assert project.add(annotation, replace=True).searched_pairs == 0
    assert project.check() == []
    for point, file in zip(AFTER_THE_COMMIT, (originals[0], annotation), strict=True):
        strike(project, file, point, "kill")
        assert snapshot(project) == states[file], point
        assert project.add(file, replace=True).revision is None


def test_a_direct_client_sees_the_old_state_while_an_update_is_staged(build, server, strike, files):
    project = build(files[0])
    client = Store(project.folder, Reporter(), server.password).database
    members = "MATCH (g:Gene)-[:MEMBER_OF]->(c:COG) RETURN g.id, c.id, c.size ORDER BY g.id, c.id"
    old = client.read(members)
    strike(project, files[1], "Committing", "kill")
    assert client.read("MATCH (p:SymbetProject) RETURN p.state, p.revision") == [["updating", 1]]
    assert client.read(members) == old
    client.close()


def test_a_kill_of_neo4j_loses_nothing(strike, files, tmp_path):
    originals, annotation = files
    with Project.build(originals, tmp_path / "project") as project:
        try:
            old = whole_state(project)
            strike(project, annotation, "SET n:SymbetDiscarded", "server")
            assert whole_state(project) == old
            strike(project, annotation, "DETACH DELETE", "server")
            assert project.add(annotation, replace=True).revision is None
            assert project.check() == []
        finally:
            project.stop_server()


def test_an_interrupted_build_is_finished_by_the_same_call(build, server, proteomes, tmp_path):
    class Interrupter(Reporter):
        def stage(self, name, total=None):
            stages.append(name)
            if name == "Storing groups" and "again" not in stages:
                raise KeyboardInterrupt
            return super().stage(name, total)

    build(proteomes / "sim01.faa").cypher_table(
        "MATCH (n:SymbetNode WHERE n.key <> -1) DETACH DELETE n", write=True
    )
    stages = []
    options = {"server": server.address, "password": server.password, "reporter": Interrupter()}
    with pytest.raises(KeyboardInterrupt):
        Project.build(proteomes, tmp_path, **options)
    with (
        Project(tmp_path, password=server.password) as project,
        pytest.raises(NotFoundError, match="not finished"),
    ):
        project.status()
    stages = ["again"]
    with Project.build(proteomes, tmp_path, **options) as project:
        assert "Searching" not in stages
        assert project.check() == []
        assert project.status().genomes == 8


def test_a_second_writer_is_refused_from_another_folder_too(build, server, proteomes, tmp_path):
    project = build(proteomes / "sim01.faa")
    shutil.copytree(project.folder, tmp_path / "copy")
    store = Store(project.folder, Reporter(), server.password)
    with store.folder_lock(), store.writer():
        for folder in (project.folder, tmp_path / "copy"):
            with Project(folder, password=server.password) as other:
                with pytest.raises(ProjectBusyError):
                    other.add(proteomes / "sim02.faa")
                assert other.status().genomes == 1
    store.database.close()
    assert project.add(proteomes / "sim02.faa").added == ["sim02"]


def test_readers_get_whole_states_during_updates(build, server, proteomes):
    project = build(sorted(proteomes.iterdir())[:3])
    counts = (
        "MATCH (g:Gene) RETURN count(g), COUNT { ()-[:SYMBET]->() }, COUNT { ()-[:MEMBER_OF]->() }"
    )
    seen, done = set(), threading.Event()

    def read():
        with Project(project.folder, password=server.password) as reader:
            while not done.wait(0.01):
                seen.add(tuple(rows(reader, counts)[0]))

    whole = {tuple(rows(project, counts)[0])}
    reader = threading.Thread(target=read)
    reader.start()
    try:
        for name in ("sim04", "sim05"):
            project.add(proteomes / f"{name}.faa")
            whole.add(tuple(rows(project, counts)[0]))
    finally:
        done.set()
        reader.join()
    assert seen <= whole
    assert len(seen) > 1


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=64m", "tmpfs", disk]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("mounting a small disk needs root")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


def test_a_full_disk_loses_nothing(small_disk, proteomes):
    class Filler(Reporter):
        def stage(self, name, total=None):
            if name == "Storing SymBets":
                ballast.write_bytes(bytes(shutil.disk_usage(small_disk).free))
            return super().stage(name, total)

    files, ballast = sorted(proteomes.iterdir()), small_disk / "ballast"
    with Project.build(files[:4], small_disk / "project") as project:
        try:
            old = whole_state(project)
            with pytest.raises(ServerError, match="same command again"):
                Project(project.folder, reporter=Filler()).add(files[4:])
            ballast.unlink()
            assert whole_state(project) == old
            assert project.add(files[4:]).searched_pairs == 0
            assert project.check() == []
        finally:
            project.stop_server()
