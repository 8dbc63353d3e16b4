import gzip
import io
import tarfile
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from symbet.core.errors import InputError
from symbet.loader.formats import text
from symbet.loader.formats.text import peek, read_lines
from tests.loader.formats.forms import COMPRESSORS, forms, read_bytes, saved, words

SMALL_BLOCKS = True
NUMBERS = "".join(f"{n * n}\n" for n in range(3000)).encode()


def filled_lines(path):
    return [(number, line) for number, line in read_lines(path) if line]


@given(st.lists(words, min_size=1, max_size=200), forms)
def test_every_form_gives_the_same_numbered_lines(lines, form):
    assert read_bytes(filled_lines, saved(lines, form)) == list(enumerate(lines, 1))


@pytest.mark.parametrize("name", COMPRESSORS)
def test_joined_archives_are_read_to_the_end(write, name):
    path = write("x", COMPRESSORS[name](b"a\n") + COMPRESSORS[name](b"\xef\xbb\xbfb\n"))
    assert filled_lines(path) == [(1, "a"), (2, "b")]


@pytest.mark.parametrize("name", COMPRESSORS)
@pytest.mark.parametrize("kept", [20, 1000, -1])
def test_a_truncated_archive_is_refused(write, name, kept):
    with pytest.raises(InputError, match=f"x: the {name} archive is truncated"):
        filled_lines(write("x", COMPRESSORS[name](NUMBERS)[:kept]))


@pytest.mark.parametrize("name", COMPRESSORS)
def test_a_damaged_archive_is_refused(write, name):
    packed = COMPRESSORS[name](NUMBERS)
    with pytest.raises(InputError, match="damaged"):
        filled_lines(write("x", packed[:10] + b"\xff" * 20 + packed[30:]))


def test_a_file_that_was_compressed_twice_is_read(write):
    assert filled_lines(write("x", gzip.compress(gzip.compress(b"a")))) == [(1, "a")]


def test_latin_1_is_read_with_a_warning_that_names_the_line(write, reporter):
    path = write("x", "é\n".encode() + "ü\n".encode("latin-1"))
    assert list(read_lines(path, reporter)) == [(1, "é"), (2, "ü")]
    assert "line 2: the text is not UTF-8" in reporter.warnings


def zipped(member):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(member, ">a\nMKL\n")
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped("a.faa"), "zip archive"),
        (zipped("[Content_Types].xml"), "spreadsheet"),
        (gzip.compress(tarfile.TarInfo("a.faa").tobuf()), "tar archive"),
        (b"\n<!DOCTYPE html>\n<html>\n", "HTML"),
        (b"{\\rtf1\\ansi", "RTF"),
        (b"a line\n\0\0", "line 2: this is not text"),
        ("abc".encode("utf-16")[:-1], "UTF-16 text is damaged"),
        (b" \n\x1c\n", "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_text_is_named(write, content, cause):
    with pytest.raises(InputError, match=cause):
        peek(write("x", content))


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        peek(tmp_path / "x")
    with pytest.raises(InputError, match="is a folder"):
        peek(tmp_path)


def test_a_pipe_can_be_read_after_a_look_at_it(pipe):
    path = pipe("a\nb\n")
    assert peek(path) == ["a", "b"]
    assert filled_lines(path) == [(1, "a"), (2, "b")]


def test_a_line_may_reach_the_limit_but_not_pass_it(write, monkeypatch):
    monkeypatch.setattr(text, "MAX_LINE", 1000)
    assert len(filled_lines(write("x", "a\n" + "b" * 1000 + "\n"))) == 2
    with pytest.raises(InputError, match="line 2: the line is longer"):
        filled_lines(write("x", "a\n" + "b" * 1001 + "\n"))


def test_an_archive_past_the_ratio_is_refused_before_it_is_read(write, monkeypatch):
    monkeypatch.setattr(text, "FREE_SIZE", 50_000)
    lines = []
    with pytest.raises(InputError, match="200 times its size"):
        lines.extend(read_lines(write("x", gzip.compress(b"a\n" * 100_000))))
    assert len(lines) < 5000


def test_only_streamed_files_may_pass_the_size_limit(write, monkeypatch):
    monkeypatch.setattr(text, "MAX_SIZE", 1000)
    path = write("x", NUMBERS)
    assert b"".join(block.data for block in text.read_blocks(path, streamed=True)) == NUMBERS
    with pytest.raises(InputError, match="the limit"):
        filled_lines(path)
