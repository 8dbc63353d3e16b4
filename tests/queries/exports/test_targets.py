import io
import os

import pytest

from symbet import InputError
from symbet.queries.exports.fasta import FILE_NAME
from symbet.queries.exports.targets import draft_file, draft_folder


def tree(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


@pytest.fixture
def earlier(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/SC000001.faa").write_text("old")
    return tmp_path / "out"


def test_a_failed_export_leaves_a_file_a_stream_and_a_folder_as_they_were(earlier, tmp_path):
    stream = io.StringIO()
    for output in (earlier / "SC000001.faa", stream):
        with pytest.raises(KeyboardInterrupt), draft_file(output, binary=False) as file:
            file.write(b"new")
            raise KeyboardInterrupt
    with pytest.raises(KeyboardInterrupt), draft_folder(earlier, FILE_NAME) as empty:
        (empty() / "SC000001.faa").write_text("new")
        raise KeyboardInterrupt
    assert not stream.getvalue()
    assert tree(tmp_path) == {"out/SC000001.faa": "old"}


def test_a_folder_holds_the_last_attempt_alone(earlier, tmp_path):
    with draft_folder(earlier, FILE_NAME) as empty:
        (empty() / "SC000002.faa").write_text("first")
        (empty() / "SC000003.faa").write_text("second")
    assert tree(tmp_path) == {"out/SC000003.faa": "second"}
    assert list(tmp_path.iterdir()) == [earlier]


@pytest.mark.parametrize("name", ["notes.txt", "SC000001.faa.aln", "SC000002.faa/inside"])
def test_a_folder_that_gained_other_files_is_never_replaced(earlier, tmp_path, name):
    with pytest.raises(InputError, match="not from an export"):  # noqa: SIM117
        with draft_folder(earlier, FILE_NAME) as empty:
            empty()
            (earlier / name).parent.mkdir(exist_ok=True)
            (earlier / name).write_text("mine")
    assert tree(tmp_path) == {"out/SC000001.faa": "old", f"out/{name}": "mine"}


def test_places_that_cannot_take_an_export_are_refused(earlier, monkeypatch):
    monkeypatch.chdir(earlier)
    for output in (".", "SC000001.faa", "no/such"):
        with pytest.raises(InputError, match="Name a new"), draft_folder(output, FILE_NAME):
            pytest.fail("the folder was accepted")
    for output in (".", "no/such"):
        with pytest.raises(InputError, match="Name a file"), draft_file(output, binary=False):
            pytest.fail("the file was accepted")


def test_a_pipe_gets_only_what_is_left_after_a_rewind():
    reader, writer = os.pipe()
    with draft_file(f"/dev/fd/{writer}", binary=False) as file:
        file.write(b"first attempt")
        file.seek(0)
        file.truncate()
        file.write(b"second")
    os.close(writer)
    with os.fdopen(reader) as pipe:
        assert pipe.read() == "second"


def test_a_text_stream_gets_characters_that_span_two_chunks():
    stream, text = io.StringIO(), "x" + "é" * 600_000
    with draft_file(stream, binary=False) as file:
        file.write(text.encode())
    assert stream.getvalue() == text
