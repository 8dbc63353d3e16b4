"""Who gets in, on a real server. The clients are this process and `curl` run by another user."""

import os
import pwd
import secrets
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urlsplit

import httpx
import pytest

from symbet import InputError
from symbet.web import access, server
from symbet.web.access import Access
from symbet.web.socket_owner import owner_of, tells_owners

TOKEN = "only-for-this-test"

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux names a socket's owner")


@pytest.fixture(scope="module")
def stranger():
    """Return a function by which a second local user asks for a URL, and gets its status."""
    if os.geteuid() or not all(map(shutil.which, ("useradd", "curl"))):
        pytest.skip("making a second user needs root, useradd and curl")
    name = f"symbet-test-{secrets.token_hex(4)}"
    subprocess.run(["useradd", "--no-create-home", "--shell", "/bin/false", name], check=True)
    user = pwd.getpwnam(name)

    def status(url, *options):
        curl = [shutil.which("curl"), "-sg", "-o", os.devnull, "-w", "%{http_code}", *options, url]
        ids = {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}
        return int(subprocess.run(curl, env={}, cwd="/", capture_output=True, **ids).stdout)

    yield status
    subprocess.run(["userdel", name], check=True)


@pytest.fixture(scope="module")
def serve(simulated):
    @contextmanager
    def serve(*options, token=""):
        command = [sys.executable, "-m", "symbet", "serve", "--port", "0", "-p", simulated.folder]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        variables = os.environ | {"SYMBET_TOKEN": token}
        with subprocess.Popen([*command, *options], env=variables, **pipes) as process:
            try:
                address = process.stdout.readline().strip()
                yield address
            finally:
                process.send_signal(signal.SIGINT)
            log = "".join(process.communicate())
        assert "Traceback" not in log
        assert (token or address.partition("token=")[2]) not in log

    return serve


@pytest.fixture(scope="module")
def shared(serve):
    """The origin and the token of a server for others. It stays on loopback, as behind a proxy."""
    with serve("--host", "127.0.0.1") as address:
        yield address.split("/?token=")


@on_linux
def test_another_user_is_refused_by_default_and_let_in_with_the_token(serve, stranger):
    with serve(token=TOKEN) as address:
        assert urlsplit(address).query == ""
        assert httpx.get(address, trust_env=False).status_code == 200
        for path in ("", "api/genomes", "console?cypher=RETURN+1", "static/symbet.js", "?token="):
            assert stranger(address + path) == 403
        assert stranger(address, "-H", "X-Forwarded-For: 127.0.0.1") == 403
        assert stranger(f"{address}?token={TOKEN}") == 200
        assert stranger(f"{address}api/genomes", "-H", f"Authorization: Bearer {TOKEN}") == 200


def test_a_shared_server_needs_the_token_even_from_its_owner(shared):
    origin, token = shared
    for wrong in ("", token[:-1], token + "x", "%C3%A9%FF"):
        answer = httpx.get(f"{origin}/?token={wrong}", trust_env=False)
        assert (answer.status_code, list(answer.cookies)) == (403, [])
    answer = httpx.get(f"{origin}/api/queries/genomes?token={token}", trust_env=False)
    assert len(answer.json()["rows"]) == 8


def test_the_token_moves_from_a_browsers_address_into_a_cookie(shared):
    origin, token = shared
    with httpx.Client(base_url=origin, headers={"Accept": "text/html"}, trust_env=False) as browser:
        first = browser.get(f"/genomes?token={token}&rows=5")
        assert first.headers["location"] == "/genomes?rows=5"
        assert {"HttpOnly", "SameSite=lax"} <= set(first.headers["set-cookie"].split("; "))
        page = browser.send(first.next_request)
        assert page.status_code == 200
        assert token not in page.text
        assert browser.get(f"{origin}//x.invalid?token={token}").headers["location"] == "/x.invalid"


def test_a_proxy_may_give_it_another_name_and_tls_but_other_sites_stay_out(shared):
    origin, token = shared
    proxy = {"Host": "lab.invalid", "X-Forwarded-Proto": "https", "Accept": "text/html"}
    with httpx.Client(base_url=origin, headers=proxy, trust_env=False) as browser:
        cookie = browser.get(f"/?token={token}").headers["set-cookie"].split("; ")
        assert "Secure" in cookie
        for site, status in (("https://lab.invalid", 200), ("https://other.invalid", 403)):
            assert (
                browser.get("/", headers={"Origin": site, "Cookie": cookie[0]}).status_code
                == status
            )


@on_linux
@pytest.mark.parametrize("host", ["127.0.0.1", "::ffff:127.0.0.1"])
def test_a_socket_has_an_owner_only_while_it_is_open(host):
    assert tells_owners()
    with server.listen(0) as listener:
        try:
            client = socket.create_connection((host, listener.getsockname()[1]))
        except OSError:
            pytest.skip("this machine has no IPv6")
        connection, far_end = listener.accept()
        with connection:
            assert owner_of(far_end, listener.getsockname()) == os.geteuid()
            client.close()
            assert owner_of(far_end, listener.getsockname()) is None


def test_where_owners_are_unknown_the_address_holds_a_token(monkeypatch):
    monkeypatch.delenv("SYMBET_TOKEN", raising=False)
    monkeypatch.setattr(access, "tells_owners", lambda: False)
    rule = Access.of_server(shared=False)
    assert (rule.owner, rule.address("http://x")) == (None, f"http://x/?token={rule.token}")
    monkeypatch.setenv("SYMBET_TOKEN", "short")
    with pytest.raises(InputError, match="16 or more"):
        Access.of_server(shared=True)
