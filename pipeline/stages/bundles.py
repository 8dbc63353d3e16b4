"""The compact layout's SymBets: bundles of genes, and the links between bundles."""

from functools import cached_property

import numpy as np

from symbet.algorithms.bundle_graphs import symbet_counts
from symbet.algorithms.succession import succeed
from symbet.core.bundles import Bundles, StoredBundles
from symbet.core.catalog import Catalog
from symbet.core.records import Longs
from symbet.pipeline.checking import Checking
from symbet.pipeline.stage import Stage
from symbet.pipeline.stages.genomes import Genomes
from symbet.pipeline.writing import Writing
from symbet.queries import stored
from symbet.queries.bundles import read_bundles
from symbet.store.state import Recipe


class Bundling(Stage):
    """A stored bundle's node stays with the new bundle that is closest to it."""

    title = "Storing bundles of SymBets"
    needs = (Genomes,)
    owns = ("Bundle",)
    importable = True

    @classmethod
    def applies(cls, recipe: Recipe) -> bool:
        return recipe.compact

    @cached_property
    def before(self) -> StoredBundles:
        """The bundles that were stored, of the genes as they were numbered then."""
        run = self.run
        keys = None if run.old.state.recipe.compact else stored.NO_KEYS
        return read_bundles(run.database, run.old.genes, keys)

    @cached_property
    def after(self) -> StoredBundles:
        """The bundles as the graph will hold them."""
        return self.before

    def update(self, output: Writing) -> None:
        run, old, found = self.run, self.before, self.run.hits.bundles()
        former = self._predecessors(found)
        keys, figures = np.append(old.keys, 0)[former], _figures(found, run.catalog)
        if not run.old.is_empty:
            output.update.discard(np.setdiff1d(stored.labelled_keys(run.database, "Bundle"), keys))
            kept = np.flatnonzero(former >= 0)
            were = _figures(old.bundles, run.old.genes.catalog)[former[kept]]
            changed = kept[(figures[kept] != were).any(axis=1)]
            output.update.set(_rows(figures[changed], keys[changed]))
        keys[former < 0] = output.graph.create("Bundle", _rows(figures[former < 0]))
        self.after = StoredBundles(found, keys)
        memberships = (
            old.memberships(run.old.genes.keys),
            self.after.memberships(run.genes.new.keys),
        )
        output.relink("IN_BUNDLE", *memberships)
        output.relink("LINKED_TO", old.links(), self.after.links())

    def check(self, output: Checking) -> None:
        run, found = self.run, self.run.hits.bundles()
        former = self._predecessors(found)
        keys = np.append(self.before.keys, 0)[former]
        keys[former < 0] = output.spare_keys(int((former < 0).sum()))
        self.after = StoredBundles(found, keys)
        at = stored.labelled_keys(run.database, "Bundle")
        genes = self.after.memberships(run.genes.new.keys)
        output.links("IN_BUNDLE", genes, at, outgoing=False, title="Genes' bundles")
        output.links("LINKED_TO", self.after.links(), at, title="Links between bundles")
        output.nodes("Bundle", _rows(_figures(found, run.catalog), keys), identity="key")

    def _predecessors(self, found: Bundles) -> Longs:
        old = self.before.bundles.members.renumber(self.run.genes.survivor)
        alike = np.zeros(len(old), np.bool_), np.zeros(len(found), np.bool_)
        return succeed(old, found.members, alike, 1).predecessor.astype(np.int64)


def _figures(bundles: Bundles, catalog: Catalog) -> Longs:
    return np.column_stack([bundles.members.sizes, symbet_counts(bundles, catalog.genome_of)])


def _rows(figures: Longs, keys: Longs | None = None) -> list[dict[str, int]]:
    rows = [{"size": size, "symbets": symbets} for size, symbets in figures.tolist()]
    if keys is None:
        return rows
    return [row | {"key": key} for row, key in zip(rows, keys.tolist(), strict=True)]
