"""The part of `Project` that answers questions."""

from collections.abc import Mapping
from typing import Any

from symbet.base import OpenProject
from symbet.core.table import Table


class Questions(OpenProject):
    def cypher_table(
        self, text: str, parameters: Mapping[str, Any] | None = None, *, write: bool = False
    ) -> Table:
        """Run Cypher, read-only unless ``write``."""
        store = self._store
        if not write:
            return store.consistent(lambda: store.database.table(text, parameters))
        with store.folder_lock():
            store.state()
            with store.writer():
                return store.database.table(text, parameters, write=True)
