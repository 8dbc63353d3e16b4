"""The part of `Project` that sets its groups beside other things: proteins, groupings, the past."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

from symbet.base import PathName
from symbet.core.errors import InputError
from symbet.core.table import Table
from symbet.exports import Exports
from symbet.queries.history import read_history
from symbet.queries.status import list_clusterings

if TYPE_CHECKING:
    import pandas as pd

    from symbet.comparing import Comparison, Membership

_COGS = re.compile(r"cogs?(?::(\d+))?", re.IGNORECASE)


class Assessments(Exports):
    def place(self, fasta: PathName) -> "pd.DataFrame":
        """Assign new proteins to the existing groups, with the evidence, and change nothing."""
        return self.place_table(fasta).to_pandas()

    def place_table(self, fasta: PathName) -> Table:
        from symbet.loader.formats.proteomes import read_proteomes
        from symbet.placing import Placer

        if Path(fasta).is_dir():
            raise InputError("is a folder. Name one file of proteins.", fasta)
        [proteins] = read_proteomes([Path(fasta)], reporter=self.reporter)
        with self._workers() as workers:
            store = self._store
            return store.consistent(lambda: Placer(store, workers, self.reporter).table(proteins))

    def compare(self, found: PathName, reference: PathName) -> "Comparison":
        """Score one grouping against another.

        Each is ``cogs``, ``cogs:M`` for stringency M, a clustering's name, or a file: a reference
        table, or OrthoFinder's or Proteinortho's.
        """
        from symbet.comparing import compare

        return compare(self._memberships(found), self._memberships(reference))

    def history(self, revision: int | None = None, group: str | None = None) -> "pd.DataFrame":
        """List the updates, or else the changes of one update or of one COG or family."""
        return self.history_table(revision, group).to_pandas()

    def history_table(self, revision: int | None = None, group: str | None = None) -> Table:
        return self._store.consistent(lambda: read_history(self._store.database, revision, group))

    def clusterings(self) -> "pd.DataFrame":
        """List the clusterings, with their settings."""
        return self.clusterings_table().to_pandas()

    def clusterings_table(self) -> Table:
        return self._store.consistent(lambda: list_clusterings(self._store.database))

    def _memberships(self, grouping: PathName) -> list["Membership"]:
        from symbet.comparing import names_a_file, read_memberships

        name = str(grouping)
        if names_a_file(grouping):
            return read_memberships(grouping, self.reporter)
        if cogs := _COGS.fullmatch(name):
            frame = self.groups(stringency=int(cogs[1] or 3))
        else:
            frame = self.groups(clustering=name)
        return list(zip(frame["group"], frame["genome"], frame["gene"], strict=True))
