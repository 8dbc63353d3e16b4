import os
from pathlib import Path

import pytest

from symbet.core.progress import Reporter
from symbet.loader.formats import text


class Recorder(Reporter):
    def __init__(self):
        self.warnings = ""

    def warn(self, message):
        self.warnings += message + "\n"


@pytest.fixture
def reporter():
    return Recorder()


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def pipe():
    """A function that returns the path of a pipe with a short text in it."""
    opened = []

    def pipe(content):
        reading, writing = os.pipe()
        os.write(writing, content.encode())
        os.close(writing)
        opened.append(reading)
        return Path(f"/dev/fd/{reading}")

    yield pipe
    for descriptor in opened:
        os.close(descriptor)


@pytest.fixture(autouse=True, scope="module")
def small_blocks(request):
    """Read in tiny blocks in the modules that ask for it, so that samples span several."""
    with pytest.MonkeyPatch.context() as patch:
        if getattr(request.module, "SMALL_BLOCKS", False):
            patch.setattr(text, "_FIRST_CHUNK", 301)
            patch.setattr(text, "_CHUNK", 53)
        yield
