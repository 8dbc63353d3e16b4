"""The life of a project's own Neo4j server: its jars, its Java, its folder and its process."""

from symbet.store.server.jars import fetch_jars
from symbet.store.server.local import LocalServer, address_of

__all__ = ["LocalServer", "address_of", "fetch_jars"]
