import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from symbet import NotFoundError, Project, ProjectBusyError, Reporter, ServerError
from symbet.store.project import Store
from tests.api.snapshots import cogs, rows, snapshot

BEFORE_THE_COMMIT = [
    "Searching",
    "Storing genes",
    "IN_GENOME",
    "SYMBET",
    "Finding in-paralogs",
    "Streaming",
    "Finding COGs",
    "MEMBER_OF",
    "Clustering",
    "Committing",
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


def strike(project, file, point, target, password=""):
    command = [
        sys.executable,
        Path(__file__).with_name("victim.py"),
        project.folder,
        file,
        point,
        target,
    ]
    done = subprocess.run(
        command, env=os.environ | {"NEO4J_PASSWORD": password}, capture_output=True, text=True
    )
    assert done.returncode, f"{point} was never reached"
    assert "Traceback" not in done.stderr, done.stderr


@pytest.fixture
def files(proteomes, tmp_path):
    """Four proteomes, and a new annotation of the first."""
    files = sorted(proteomes.iterdir())
    (tmp_path / files[0].name).write_text(files[7].read_text())
    return files[:4], tmp_path / files[0].name


def test_a_kill_at_any_stage_leaves_the_old_state_or_the_new(build, server, files):
    originals, annotation = files
    project = build(originals)
    project.cluster()
    old = whole_state(project)
    for point, target in [
        *((point, "kill") for point in BEFORE_THE_COMMIT),
        ("SYMBET", "interrupt"),
    ]:
        strike(project, annotation, point, target, server.password)
        assert whole_state(project) == old, point
    assert project.add(annotation, replace=True).searched_pairs == 0
    assert project.check() == []
    states = {annotation: snapshot(project), originals[0]: old[0]}
    assert states[annotation] != old[0]
    for point, file in zip(AFTER_THE_COMMIT, (originals[0], annotation), strict=True):
        strike(project, file, point, "kill", server.password)
        assert snapshot(project) == states[file], point
        assert project.add(file, replace=True).revision is None


def test_a_direct_client_sees_the_old_state_while_an_update_is_staged(build, server, files):
    project = build(files[0])
    client = Store(project.folder, Reporter(), server.password).database
    members = "MATCH (g:Gene)-[:MEMBER_OF]->(c:COG) RETURN g.id, c.id, c.size ORDER BY g.id, c.id"
    old = client.read(members)
    strike(project, files[1], "Committing", "kill", server.password)
    assert client.read("MATCH (p:SymbetProject) RETURN p.state, p.revision") == [["updating", 1]]
    assert client.read(members) == old
    client.close()


def test_a_kill_of_neo4j_loses_nothing(files, tmp_path):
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
