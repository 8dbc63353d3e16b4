"""``symbet.json``, which marks a folder as a project and says where its graph is."""

import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self
from urllib.parse import urlsplit

from symbet.core.errors import FormatTooNewError, FormatTooOldError, InputError, NotFoundError
from symbet.core.files import keep_private, replacing

FORMAT_VERSION = 2
MANIFEST_NAME = "symbet.json"
CACHE_FOLDER = "hits"
IMPORTED_FOLDER = "imported"

#: What taking JSON apart raises when it has not the expected shape.
MALFORMED = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)

_SCHEMES = [name + security for name in ("bolt", "neo4j") for security in ("", "+s", "+ssc")]


@dataclass(frozen=True)
class Address:
    """A database on a Neo4j server. With no ``database``, the user's default one."""

    uri: str
    username: str = "neo4j"
    database: str | None = None

    def __post_init__(self) -> None:
        if "@" in self.uri:
            raise InputError(
                "The Neo4j URI must not hold a user or a password, as the project remembers it."
                " Use NEO4J_USERNAME and NEO4J_PASSWORD."
            )
        if self.uri.partition("://")[0] not in _SCHEMES or not _has_host(self.uri):
            raise InputError(f"{self.uri!r} is no Neo4j URI, such as bolt://localhost:7687.")

    @classmethod
    def chosen(
        cls, uri: str | None = None, username: str | None = None, database: str | None = None
    ) -> Self | None:
        """Complete an address from the environment. Return None if neither names a server."""
        if uri := uri or os.environ.get("NEO4J_URI"):
            username = username or os.environ.get("NEO4J_USERNAME") or "neo4j"
            return cls(uri, username, database or os.environ.get("NEO4J_DATABASE") or None)
        if username or database:
            raise InputError("A Neo4j user or database needs --neo4j-uri or NEO4J_URI too.")
        return None


@dataclass(frozen=True)
class Manifest:
    """A project's identity, which its graph repeats, and the user's server, if it is on one."""

    id: str
    server: Address | None = None

    @classmethod
    def read(cls, folder: Path) -> Self:
        path = folder / MANIFEST_NAME
        if not path.is_file():
            raise NotFoundError(
                f"There is no project in {folder}. Make one with `symbet build`, or name another"
                " folder with -p."
            )
        try:
            content = json.loads(path.read_text(encoding="utf-8"))
            check_format(int(content["format_version"]), folder)
            server = Address(**content["server"]) if content["server"] else None
            texts = [content["id"], *([server.username, server.database or ""] if server else [])]
            "".join(texts).encode()  # This fails for anything but whole text.
            return cls(content["id"], server)
        except (*MALFORMED, InputError) as error:
            raise InputError(f"is damaged ({error}). Restore it from a backup.", path) from error

    def write(self, folder: Path) -> None:
        if not (folder / MANIFEST_NAME).exists():
            keep_private(folder)
        with replacing(folder / MANIFEST_NAME) as draft:
            content = {"format_version": FORMAT_VERSION, **asdict(self)}
            draft.write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")


def check_format(version: int, folder: Path) -> None:
    """Refuse a format that this release cannot open, before anything is changed."""
    found = f"The project in {folder} has format version {version}"
    if version > FORMAT_VERSION:
        raise FormatTooNewError(
            f"{found}, which is newer than this symbet's {FORMAT_VERSION}. Upgrade symbet."
        )
    if version < 1:
        raise FormatTooOldError(f"{found}, which no release of symbet wrote. Build it again.")


def _has_host(uri: str) -> bool:
    try:
        parts = urlsplit(uri)
        return bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
