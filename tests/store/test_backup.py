import io
import zipfile
from pathlib import Path

import pytest

from symbet import InputError, Project
from symbet.algorithms.pangenome.simulation import simulate_strains
from tests.api.snapshots import cogs, rows, snapshot
from tests.api.test_crashes import with_every_analysis
from tests.fuzz.targets.backups import DUMP, MANIFESTS, unpack, zipped

FIXTURES = Path(__file__).parents[1] / "fixtures"


def test_a_project_on_a_users_server_is_restored_whole(build, server, proteomes, tmp_path):
    files = sorted(proteomes.iterdir())
    project = build(files[:5])
    project.cluster()
    project.remove("sim02")
    saved = snapshot(project), cogs(project), project.history_table().rows
    project.backup(tmp_path / "backup.zip")
    project.add(files[5])
    grown = snapshot(project), cogs(project)
    with pytest.raises(InputError, match="--force"):
        Project.restore(tmp_path / "backup.zip", project.folder, password=server.password)
    with Project.restore(
        tmp_path / "backup.zip", project.folder, force=True, password=server.password
    ) as back:
        assert (snapshot(back), cogs(back), back.history_table().rows) == saved
        assert back.add(files[5]).searched_pairs <= 5
        assert (snapshot(back), cogs(back)) == grown


def test_every_analysis_and_the_dna_return_from_a_dump(build, server, tmp_path):
    simulate_strains(4, 20).write(None, tmp_path / "strains", dna=True)
    *first, last = sorted((tmp_path / "strains").iterdir())
    project = with_every_analysis(build(first, compact=True))
    project.add(last)
    project.export_alignment(tmp_path / "saved.fna", dna=True)
    project.backup(tmp_path / "backup.zip")
    access = {"server": server.address, "password": server.password, "force": True}
    with Project.restore(tmp_path / "backup.zip", tmp_path / "restored", **access) as back:
        assert back.check() == []
        back.export_alignment(tmp_path / "restored.fna", dna=True)
    assert (tmp_path / "restored.fna").read_text() == (tmp_path / "saved.fna").read_text()


def test_format_version_1_opens_whole_and_its_backups_restore(tmp_path, run):
    """``format-1.zip`` is never made again: every later version must open it as it is."""
    folder, backup = tmp_path / "project", tmp_path / "backup.zip"
    with zipfile.ZipFile(FIXTURES / "format-1.zip") as archive:
        archive.extractall(folder)
    (tmp_path / "local").mkdir()
    (folder / "neo4j").symlink_to((folder / "neo4j").rename(tmp_path / "local" / "database"))
    with Project(folder) as project:
        try:
            assert (
                run("export", "groups", "-p", folder).stdout
                == (FIXTURES / "format-1.groups.tsv").read_text()
            )
            assert project.history()["command"].tolist() == ["build", "cluster", "remove"]
            assert rows(project, "MATCH (r:RetiredGroup) RETURN count(r) > 0") == [[True]]
            assert project.check() == []
            project.cypher_table("CREATE (:Note {text: 'my own'})", write=True)
            saved = snapshot(project)
            run("db", "backup", backup, "-p", folder)
            password = project.server_info().password_file.read_bytes().strip()
            with zipfile.ZipFile(backup) as archive:
                assert not any(password in archive.read(name) for name in archive.namelist())
            (folder / "notes.txt").write_text("kept")
            (folder / "hits").rename(tmp_path / "lost")
            run("db", "restore", backup, "-p", folder, "--force")
            assert snapshot(project) == saved
            assert rows(project, "MATCH (n:Note) RETURN n.text") == [["my own"]]
            assert (folder / "notes.txt").read_text() == "kept"
            assert (folder / "neo4j").resolve().parent == tmp_path / "local"
            assert [path.stat().st_mode & 0o077 for path in (backup, folder)] == [0, 0]
            assert project.remove("sim01").searched_pairs == 0
        finally:
            project.stop_server()


def exported(project):
    stream = io.StringIO()
    for options in ({}, {"clustering": "pangenome"}, {"clade": "root"}):
        project.export_groups(stream, **options)
    project.export_species_tree(stream)
    project.export_domains(stream)
    project.export_alignment(stream, dna=True)
    return stream.getvalue()


def test_format_version_2_opens_whole_and_takes_updates(tmp_path):
    """``format-2.zip`` is never made again. It is compact, and has DNA and every analysis."""
    with zipfile.ZipFile(FIXTURES / "format-2.zip") as archive:
        archive.extractall(tmp_path / "project")
    simulate_strains(6, 40, 2).write(None, tmp_path, dna=True)
    with Project(tmp_path / "project") as project:
        try:
            assert exported(project) == (FIXTURES / "format-2.exports.txt").read_text()
            assert project.select_genomes(where=["host=pig"]) == ["strain2", "strain4"]
            assert project.add(tmp_path / "strain6.gff").added == ["strain6"]
            assert project.check() == []
        finally:
            project.stop_server()


def test_a_damaged_backup_is_refused_and_leaves_nothing(tmp_path):
    content = bytearray((FIXTURES / "format-1.zip").read_bytes())
    content[len(content) // 3 : len(content) // 3 + 2000] = bytes(2000)
    for damaged in (content, content[:5000], b"text"):
        (tmp_path / "backup.zip").write_bytes(damaged)
        with pytest.raises(InputError, match="is damaged, or is no backup"):
            Project.restore(tmp_path / "backup.zip", tmp_path / "project")
        assert [path.name for path in tmp_path.iterdir()] == ["backup.zip"]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"graph.jsonl": DUMP}, "it has no symbet.json"),
        ({"symbet.json": MANIFESTS[0]}, "it holds no graph"),
        ({"symbet.json": '{"format_version": 1e999}'}, "project: symbet.json: is damaged"),
        ({"symbet.json": MANIFESTS[0], "graph.jsonl": ""}, "the dump is empty"),
        ({"symbet.json": MANIFESTS[0], "graph.jsonl": DUMP[:-9]}, "graph.jsonl, line 4"),
        ({"symbet.json": MANIFESTS[0], "graph.jsonl": DUMP.replace("[7, 7]", "[7, 8]")}, "line 4"),
    ],
)
def test_an_archive_that_makes_no_project_replaces_none(tmp_path, files, cause):
    (tmp_path / "project").mkdir()
    (tmp_path / "project" / "symbet.json").write_text(MANIFESTS[0])
    (tmp_path / "backup.zip").write_bytes(zipped(files))
    with pytest.raises(InputError, match=cause):
        Project.restore(tmp_path / "backup.zip", tmp_path / "project", force=True)
    assert [path.name for path in (tmp_path / "project").iterdir()] == ["symbet.json"]


def test_only_what_a_backup_holds_is_unpacked(tmp_path):
    files = {"symbet.json": MANIFESTS[0], "graph.jsonl": DUMP, "neo4j/plugins/a.jar": ""}
    (tmp_path / "backup.zip").write_bytes(zipped(files))
    assert unpack(tmp_path / "backup.zip") == ["graph.jsonl", "symbet.json"]
