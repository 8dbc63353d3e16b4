"""The COGs and their split hierarchies on the compact layout, found on the bundles."""

from dataclasses import replace

import numpy as np

from symbet.algorithms.group_nodes import hierarchy_nodes
from symbet.algorithms.stringency.bundled import bundle_components, bundle_hierarchy
from symbet.core.bundles import StoredBundles
from symbet.core.catalog import GroupNodes
from symbet.core.group_kinds import COG
from symbet.core.records import Flags, Longs
from symbet.pipeline.output import Output
from symbet.pipeline.stages.bundles import Bundling
from symbet.pipeline.stages.cogs import Cogs
from symbet.pipeline.stages.in_paralogs import InParalogs
from symbet.pipeline.writing import Writing
from symbet.queries import stored
from symbet.queries.bundles import read_bundles
from symbet.store.database import Statement
from symbet.store.state import Recipe


class BundledCogs(Cogs):
    """A subgroup takes each bundle that it holds whole as one member, as trees can be deep."""

    needs = (Bundling, InParalogs)

    @classmethod
    def applies(cls, recipe: Recipe) -> bool:
        return recipe.compact

    def statements(self) -> list[Statement]:
        return [] if self.run.old.is_empty else stored.COG_STATEMENTS

    def compute(self, output: Output) -> None:
        everything = np.ones(len(self.run.catalog), np.bool_)
        output.groups(COG, self._bundled_nodes(self.need(Bundling).after, everything))

    def update(self, output: Writing) -> None:
        """Work only on the components in which a COG can have changed."""
        run, bundles = self.run, self.need(Bundling).after
        with run.reporter.stage("Streaming bundles"):
            if run.old.is_empty:
                bundles = read_bundles(run.database, run.genes.new, bundles.keys)
            inside = self._inside(bundles)
            stale = self._stale(inside)
        self._store(output, self._bundled_nodes(bundles, inside), stale)

    def _bundled_nodes(self, bundles: StoredBundles, inside: Flags) -> GroupNodes:
        run, sets = self.run, self.need(InParalogs)
        amount = int((inside & (bundles.bundles.of_gene >= 0)).sum())
        with run.reporter.stage("Finding COGs and their hierarchies", amount) as advance:
            trees = bundle_hierarchy(
                bundles.bundles,
                sets.lineage_of,
                sets.representative,
                run.workers,
                run.settings.budget,
                inside=inside,
                advance=advance,
            )
            nodes = hierarchy_nodes(trees.expanded(), run.catalog, sets.representative)
            holders = bundles.holders(nodes.members, run.genes.new.keys, nodes.parent >= 0)
        return replace(nodes, holders=holders)

    def _inside(self, bundles: StoredBundles) -> Flags:
        """Flag the components with a touched gene, or with a partner of a gene that leaves."""
        genes, sets = self.run.genes, self.need(InParalogs)
        bereft = self.need(Bundling).before.bundles.near(genes.survivor < 0)
        upset = sets.touched.copy()
        upset[genes.survivor[bereft & (genes.survivor >= 0)]] = True
        upset = np.isin(sets.representative, sets.representative[upset])
        components = bundle_components(bundles.bundles, sets.representative)
        reached = np.unique(components.owners()[upset[components.members]])
        upset[components.take(reached).members] = True
        return upset

    def _stale(self, inside: Flags) -> Longs:
        """Return the keys of the stored COGs there. Any one gene tells a COG's component."""
        if inside.all():
            return self._old_keys
        run = self.run
        genes = run.genes.new.numbers(stored.read_one_member(run.database, self._old_keys))
        return self._old_keys[np.flatnonzero(np.append(inside, True)[genes])]
