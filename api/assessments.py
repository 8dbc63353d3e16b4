"""The part of `Project` that sets its groups beside other things: proteins, groupings, the past."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

from symbet.core.lazy import LazyModule
from symbet.core.paths import PathName
from symbet.core.table import Table
from symbet.exports import Exports
from symbet.queries.history import read_history
from symbet.queries.status import list_clusterings

if TYPE_CHECKING:
    import pandas as pd

    from symbet import comparing
    from symbet.pipeline import placing
    from symbet.queries.exports import reading
else:
    comparing = LazyModule("symbet.comparing")
    placing = LazyModule("symbet.pipeline.placing")
    reading = LazyModule("symbet.queries.exports.reading")

_COGS = re.compile(r"cogs?(?::(\d{1,18}))?", re.IGNORECASE)


class Assessments(Exports):
    def place(self, fasta: PathName) -> "pd.DataFrame":
        """Assign new proteins to the existing groups, with the evidence, and change nothing."""
        return self.place_table(fasta).to_pandas()

    def place_table(self, fasta: PathName) -> Table:
        with self._workers() as workers:
            return placing.place_file(self._store, Path(fasta), workers, self.reporter)

    def compare(self, found: PathName, reference: PathName) -> "comparing.Comparison":
        """Score one grouping against another.

        Each is ``cogs``, ``cogs:M`` for stringency M, a clustering's name, or a file: a reference
        table, one of `export_groups`, or that of OrthoFinder, Proteinortho, Roary or Panaroo.
        """
        return comparing.compare(self._memberships(found), self._memberships(reference))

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

    def _memberships(self, grouping: PathName) -> list["comparing.Membership"]:
        name = str(grouping)
        if comparing.names_a_file(grouping):
            rows = comparing.read_memberships(grouping, self.reporter)
            catalog = self._store.consistent(
                lambda: reading.read_names(self._store.database)
            ).catalog
            genes = [(genome.name, gene) for genome in catalog.proteomes for gene in genome.ids]
            return comparing.respelled(rows, genes, grouping, "the project", self.reporter)
        if cogs := _COGS.fullmatch(name):
            frame = self.groups(stringency=int(cogs[1] or 3))
        else:
            frame = self.groups(clustering=name)
        return list(zip(frame["group"], frame["genome"], frame["gene"], strict=True))
