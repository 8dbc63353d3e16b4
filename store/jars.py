"""The name by which the API fetches the server's jars."""

from symbet.store.server import fetch_jars

__all__ = ["fetch_jars"]
