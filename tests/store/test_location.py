import shutil
from types import SimpleNamespace

import psutil
import pytest

from symbet import InputError, Reporter
from symbet.store.server import LocalServer
from symbet.store.server.location import replacing_folder, warn_if_networked


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A project's folder whose server's folder is on another disk."""
    monkeypatch.setenv("SYMBET_DATABASE_DIR", str(tmp_path / "local"))
    (tmp_path / "project").mkdir()
    (server_of(tmp_path / "project").make_home().path / "graph").write_text("old")
    monkeypatch.delenv("SYMBET_DATABASE_DIR")
    return tmp_path / "project"


def server_of(project):
    return LocalServer(project / "neo4j", Reporter())


def restore(project, tmp_path):
    (tmp_path / "new").mkdir()
    (tmp_path / "new" / "graph").write_text("new")
    with replacing_folder(project / "neo4j", tmp_path / "new"):
        (tmp_path / "new").replace(project / "neo4j")
    assert (server_of(project).make_home().path / "graph").read_text() == "new"


def test_the_database_lies_apart_in_private_and_follows_a_move(project, tmp_path):
    [folder] = (tmp_path / "local").iterdir()
    assert folder.stat().st_mode & 0o077 == 0
    assert server_of(project.rename(tmp_path / "moved")).make_home().path == folder


def test_a_restore_replaces_the_database_on_its_own_disk(project, tmp_path):
    restore(project, tmp_path)
    assert [path.read_text() for path in tmp_path.glob("local/*/graph")] == ["new"]


def test_a_copy_can_neither_use_nor_replace_the_originals_database(project, tmp_path):
    copy = shutil.copytree(project, tmp_path / "copy", symlinks=True)
    with pytest.raises(InputError, match="is a copy"):
        server_of(copy).start()
    restore(copy, tmp_path)
    assert (server_of(project).make_home().path / "graph").read_text() == "old"


def test_on_a_machine_without_the_database_none_is_made_up(project, tmp_path):
    shutil.rmtree(tmp_path / "local")
    with pytest.raises(InputError, match="Work on the machine that has it"):
        server_of(project).start()
    assert not (tmp_path / "local").exists()
    restore(project, tmp_path)


@pytest.mark.parametrize(
    ("folder", "kind"),
    [("home/me", "nfs4"), ("far", "sshfs"), ("home/disk/me", None), ("homework", None)],
)
def test_a_networked_disk_gets_a_warning(tmp_path, monkeypatch, caplog, folder, kind):
    table = [("", "ext4"), ("home", "autofs"), ("home", "nfs4"), ("home/disk", "xfs")]
    table.append(("far", "fuse.sshfs"))
    mounts = [SimpleNamespace(mountpoint=str(tmp_path / at), fstype=name) for at, name in table]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: mounts)
    warn_if_networked(tmp_path / folder, Reporter())
    assert f"networked disk ({kind})" in caplog.text if kind else not caplog.text
