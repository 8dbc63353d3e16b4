import json

import pytest

from symbet import Address, FormatTooNewError, FormatTooOldError, InputError, NotFoundError, Project
from symbet.store.manifest import FORMAT_VERSION


@pytest.mark.parametrize(
    ("version", "error"), [(FORMAT_VERSION + 1, FormatTooNewError), (0, FormatTooOldError)]
)
def test_another_format_is_refused_before_anything_is_touched(tmp_path, proteomes, version, error):
    (tmp_path / "symbet.json").write_text(json.dumps({"format_version": version}))
    for attempt in (Project, lambda folder: Project.build(proteomes, folder, force=True)):
        with pytest.raises(error, match=f"format version {version}"):
            attempt(tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["symbet.json"]


def test_a_newer_format_in_the_database_is_refused(build, proteomes):
    project = build(proteomes / "sim01.faa")
    project.cypher_table("MATCH (p:SymbetProject) SET p.format_version = 99", write=True)
    try:
        with pytest.raises(FormatTooNewError):
            project.status()
    finally:
        project._store.database.write("MATCH (p:SymbetProject) SET p.format_version = 1")


def test_a_missing_or_damaged_manifest_is_explained(tmp_path):
    with pytest.raises(NotFoundError, match="symbet build"):
        Project(tmp_path)
    (tmp_path / "symbet.json").write_text("{")
    with pytest.raises(InputError, match=r"symbet\.json: is damaged"):
        Project(tmp_path)


@pytest.mark.parametrize(
    "uri", ["localhost", "http://localhost", "bolt://", "bolt://a:secret@localhost"]
)
def test_a_bad_uri_is_refused_without_showing_a_password(uri):
    with pytest.raises(InputError) as refusal:
        Address(uri)
    assert "secret" not in str(refusal.value)
