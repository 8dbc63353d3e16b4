import functools
import http.server
import socket
import threading

import pytest

from symbet import Reporter, ServerError
from symbet.store.server.jars import fetch_jars, required_jars


@pytest.fixture
def jars():
    return fetch_jars(Reporter())


@pytest.fixture
def cache(jars, tmp_path, monkeypatch):
    """A cache that lacks one jar and has another cut short."""
    folder = tmp_path / "cache" / jars.name
    folder.mkdir(parents=True)
    _, damaged, *whole = required_jars()
    for jar in whole:
        (folder / jar.name).symlink_to(jars / jar.name)
    (folder / damaged.name).write_bytes((jars / damaged.name).read_bytes()[:100])
    monkeypatch.setenv("SYMBET_CACHE", str(folder.parent))
    return folder


def test_absent_and_damaged_jars_come_from_a_mirror_that_breaks_off(
    jars, cache, tmp_path, monkeypatch
):
    class Unsteady(http.server.SimpleHTTPRequestHandler):
        def copyfile(self, source, target):
            requests.append(self.path)
            target.write(source.read(-1 if requests.count(self.path) > 1 else 100))

    requests = []
    for jar in required_jars()[:2]:
        (tmp_path / "mirror" / jar.repository_path).parent.mkdir(parents=True)
        (tmp_path / "mirror" / jar.repository_path).symlink_to(jars / jar.name)
    handler = functools.partial(Unsteady, directory=tmp_path / "mirror")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as mirror:
        threading.Thread(target=mirror.serve_forever, daemon=True).start()
        monkeypatch.setenv("SYMBET_NEO4J_MIRROR", f"http://127.0.0.1:{mirror.server_port}")
        assert fetch_jars(Reporter()) == cache
        mirror.shutdown()
    assert len(requests) == 4
    for jar in required_jars()[:2]:
        assert (cache / jar.name).read_bytes() == (jars / jar.name).read_bytes()


def test_a_jar_with_the_wrong_checksum_is_refused(cache, tmp_path, monkeypatch):
    for jar in required_jars()[:2]:
        (tmp_path / jar.name).write_bytes(bytes(jar.size))
    monkeypatch.setenv("SYMBET_NEO4J_MIRROR", str(tmp_path))
    with pytest.raises(ServerError, match="wrong SHA-256"):
        fetch_jars(Reporter())
    assert not (cache / required_jars()[0].name).exists()


def test_without_a_writable_cache_the_error_names_the_setting(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SYMBET_CACHE", str(tmp_path / "file"))
    with pytest.raises(ServerError, match="Set SYMBET_CACHE"):
        fetch_jars(Reporter())


def test_without_a_network_the_error_says_what_is_needed(cache, monkeypatch):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        monkeypatch.setenv("SYMBET_NEO4J_MIRROR", f"http://127.0.0.1:{unused.getsockname()[1]}")
        with pytest.raises(ServerError, match="symbet db fetch"):
            fetch_jars(Reporter())
