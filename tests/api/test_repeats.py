"""A command given again after a crash does nothing only if it has taken effect."""

from contextlib import contextmanager

import pytest

from symbet import InputError, NotFoundError, Project
from symbet.store.project import Store
from symbet.store.writer import Writer
from tests.api.test_updates import edges_file


@contextmanager
def cut_off(owner, method):
    """Interrupt the block as it comes to a method."""

    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(owner, method, interrupt)
        yield


def test_a_repeated_build_does_not_pass_another_project_off_as_its_own(build, server, tmp_path):
    old, new = (
        edges_file(tmp_path / name, genes) for name, genes in (("1", "a1 b1 c1"), ("2", "d1 e1 f1"))
    )
    project = build(symbets=old)

    def again(**options):
        return Project.build(None, project.folder, symbets=new, password=server.password, **options)

    with cut_off(Store, "peek"):
        again()
    with pytest.raises(InputError, match="already holds a project"):
        again()
    with cut_off(Writer, "clean_up"):
        again(force=True)
    with again() as finished:
        assert finished.groups()["gene"].tolist() == ["d1", "e1", "f1"]
    with cut_off(Writer, "clean_up"):
        again(force=True)
    edges_file(new, "d1 e1", "e1 f1")
    with pytest.raises(InputError, match="already holds a project"):
        again()


def test_a_repeated_removal_or_drop_succeeds_only_if_the_first_one_did(build, tmp_path):
    project = build(symbets=edges_file(tmp_path / "1.abc", "a1 b1 c1 d1"))
    project.cluster()
    for command, name in ((project.remove, "d"), (project.drop_clustering, "families")):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("symbet.pipeline.commands.not_found", lambda *_: KeyboardInterrupt())
            with pytest.raises(KeyboardInterrupt):
                command("typo")
        with pytest.raises(NotFoundError):
            command("typo")
        with cut_off(Writer, "clean_up"):
            command(name)
        assert command(name).revision is None
        with pytest.raises(NotFoundError):
            command(name)
