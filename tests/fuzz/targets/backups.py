"""Backups, the files in a project's folder that people can edit, and the console's queries."""

import errno
import io
import json
import zipfile
from dataclasses import asdict

from symbet.core.errors import SymbetError
from symbet.store.backup import DUMP_NAME, unpacked
from symbet.store.console import check_text
from symbet.store.dump import read_dump
from symbet.store.manifest import MANIFEST_NAME, Address, Manifest
from symbet.store.server.home import Home
from symbet.store.state import Recipe
from tests.fuzz.parser import Parser

TRACED = ("symbet.store", "symbet.core.settings", "zipfile")

MANIFESTS = [
    json.dumps({"format_version": 1, "id": "a1", "server": server})
    for server in (None, asdict(Address("neo4j+s://[::1]:7687", "me", "mine")))
]
_LINES = [
    Recipe(clades={"p": "c"}).properties()
    | {"format_version": 1, "revision": 2, "issued": '{"COG": 1}'},
    ["Gene", [{"key": 1, "id": "a"}, {"key": 5, "id": "b"}]],
    ["COG", [{"key": 7, "size": 2}]],
    ["MEMBER_OF", [1, 5], [7, 7], [{}, {"bits": 1.5}]],
]
DUMP = "".join(f"{json.dumps(line)}\n" for line in _LINES)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text, method)
    return packed.getvalue()


def unpack(path):
    try:
        with unpacked(path, path.with_name("project")) as content:
            return sorted(str(file.relative_to(content)) for file in content.rglob("*"))
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
        raise SymbetError(error.strerror) from error


def read_settings(path):
    home = Home(path.parent)
    return home.own_heap("max"), home.own_heap("initial"), home.configure(7687, 1 << 30)


_OWN_SERVER = {"neo4j/data/databases/neo4j/neostore": "x", "hits/a.parquet": "PAR1"}
_BACKUPS = [
    zipped({MANIFEST_NAME: MANIFESTS[1], DUMP_NAME: DUMP}),
    zipped({MANIFEST_NAME: MANIFESTS[0], **_OWN_SERVER}, zipfile.ZIP_STORED),
]
_SETTINGS = "# mine\nserver.memory.heap.max_size = 1.5GiB\nserver.memory.heap.initial_size:512m\n"
_QUERY = "CALL db.labels() /* a */ YIELD label AS `l` RETURN l, 'it\\'s', date.truncate('day') // b"

PARSERS = {
    "backup": Parser(unpack, _BACKUPS),
    "manifest": Parser(lambda path: Manifest.read(path.parent), MANIFESTS, MANIFEST_NAME),
    "dump": Parser(lambda path: list(read_dump(path)), [DUMP]),
    "settings": Parser(read_settings, [_SETTINGS], "user.conf"),
    "console": Parser(lambda path: check_text(path.read_text(errors="replace")), [_QUERY]),
}
