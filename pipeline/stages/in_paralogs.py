"""Lineages, and the in-paralog sets within them."""

from functools import cached_property

import numpy as np

from symbet.algorithms.region import changed_sets
from symbet.core.records import Flags, Ints
from symbet.pipeline.checking import Checking
from symbet.pipeline.stage import Stage
from symbet.pipeline.stages.genomes import Genomes
from symbet.pipeline.writing import Writing
from symbet.queries import stored
from symbet.store.database import Statement


class InParalogs(Stage):
    """The sets are found again from all hits, since a new genome can split any of them."""

    title = "Finding in-paralogs"
    needs = (Genomes,)
    importable = True

    def has_new_input(self) -> bool:
        return self.run.request.recipe.clades != self.run.old.state.recipe.clades

    def statements(self) -> list[Statement]:
        return [stored.IN_PARALOG_STATEMENT]

    @cached_property
    def lineage_of(self) -> Ints:
        return self.run.catalog.lineage_of(self.run.request.recipe.clades)

    @cached_property
    def representative(self) -> Ints:
        """The first gene of each gene's set."""
        return self._before

    @cached_property
    def touched(self) -> Flags:
        """The genes that are new, or whose set or clade has changed."""
        touched = changed_sets(self._before, self.run.genes.survivor, self.representative)
        for name in self._moved:
            touched[self.run.catalog.genes_of(name)] = True
        return touched

    def update(self, output: Writing) -> None:
        self.representative = after = self.run.hits.representatives(self.lineage_of)
        new, survivor = self.run.genes.new, self.run.genes.survivor
        stays = (survivor >= 0) & (survivor[self._before] >= 0)
        own = np.arange(len(after))
        before = own.copy()
        before[survivor[stays]] = survivor[self._before[stays]]
        gone, come = ((before != after) & (side != own) for side in (before, after))
        if gone.any():
            output.update.unlink("IN_PARALOG_OF", new.keys[gone], new.keys[before[gone]])
        output.graph.link("IN_PARALOG_OF", new.keys[come], new.keys[after[come]])
        clades = self.run.request.recipe.clades
        for name in self._moved:
            output.update.set([{"key": new.genome_keys[name], "clade": clades.get(name)}])

    def check(self, output: Checking) -> None:
        self.representative = self.run.hits.representatives(self.lineage_of)
        wrong = np.flatnonzero(self.representative != self._before).tolist()
        names = [self.run.catalog.gene_name(gene) for gene in wrong]
        output.report("Genes in the wrong in-paralog set", names)

    @cached_property
    def _before(self) -> Ints:
        return stored.read_representatives(self.run.database, self.run.old.genes)

    @cached_property
    def _moved(self) -> list[str]:
        """The genomes that stay, but in another clade."""
        run = self.run
        before, after = run.old.state.recipe.clades, run.request.recipe.clades
        staying = (name for name in run.catalog.names if name not in run.request.arriving)
        return [name for name in staying if before.get(name) != after.get(name)]
