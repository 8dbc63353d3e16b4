"""A clustering of the genes into protein families."""

import shlex
from dataclasses import asdict, replace
from functools import cached_property

from symbet.algorithms import families
from symbet.algorithms.distinct_families import distinct_families
from symbet.algorithms.group_nodes import family_nodes
from symbet.core.analysis import Analysis
from symbet.core.clustering import DISTINCT, FAMILIES, ClusterSettings, usual_settings
from symbet.core.errors import InputError
from symbet.core.group_kinds import FAMILY
from symbet.core.limits import available_memory
from symbet.core.records import Groups, Hits
from symbet.pipeline.output import Output
from symbet.pipeline.stage import Stage
from symbet.pipeline.stages.genomes import Genomes
from symbet.queries import stored
from symbet.store.state import Recipe

#: The least that a method on genes holds for each hit at its peak.
_BYTES_PER_HIT = 200


class Families(Stage):
    """It is computed in full each time, as a new genome shifts the normalised scores."""

    needs = (Genomes,)
    owns = (FAMILY,)
    is_clustering = True

    @classmethod
    def usual(cls, recipe: Recipe) -> Analysis:
        return Analysis(FAMILIES, cls.file_name(), asdict(usual_settings(recipe.compact)))

    @classmethod
    def serves(cls, analysis: Analysis, recipe: Recipe) -> bool:
        """The default families of either layout do, so that a change of layout changes none."""
        other = cls.usual(replace(recipe, compact=not recipe.compact))
        return super().serves(analysis, recipe) or analysis == other

    @property
    def title(self) -> str:  # type: ignore[override]
        assert self.analysis
        return f"Clustering {self.analysis.name}"

    @cached_property
    def groups(self) -> Groups:
        """The families of two genes or more, in the order of their first genes."""
        assert self.stored
        keys = stored.family_keys(self.run.database, self.stored)
        return _by_first_gene(stored.read_members(self.run.database, self.run.old.genes, keys))

    def amount(self) -> float | None:
        assert self.analysis
        return 1 if self.analysis.settings["method"] == DISTINCT else None

    def compute(self, output: Output) -> None:
        assert self.analysis
        settings = ClusterSettings(**self.analysis.settings)
        found = self._find(settings)
        nodes = family_nodes(found.groups, self.run.catalog)
        self.groups = _by_first_gene(nodes.members)
        output.groups(FAMILY, nodes)
        output.record(method=settings.method, cost=found.cost)

    def _find(self, settings: ClusterSettings) -> families.Families:
        catalog, workers = self.run.catalog, self.run.workers
        if settings.method != DISTINCT:
            genes = catalog.lengths, catalog.genome_of
            return families.find_families(self._gene_hits(settings), *genes, settings, workers)
        hits, proteins = self.run.hits.protein_hits(), catalog.proteins
        genes = proteins.of_gene, catalog.genome_of
        return families.Families(
            distinct_families(hits, proteins.lengths, *genes, workers, self.advance)
        )

    def _gene_hits(self, settings: ClusterSettings) -> Hits:
        """Gather all hits, but give up as soon as it is sure that they would not fit."""
        assert self.analysis
        memory, equal = available_memory(), self.run.catalog.proteins.genes.sizes
        most, count, batches = memory // _BYTES_PER_HIT, 0, []
        # Equal proteins hit each other in any search, if not in any table.
        if self.run.request.recipe.source != "search" or (equal * (equal - 1) // 2).sum() <= most:
            for batch in self.run.hits.gene_hits():
                count += len(batch)
                if count > most:
                    break
                batches.append(batch)
            else:
                return Hits.concatenate(batches)
        name = self.analysis.name
        raise InputError(
            f'The method {settings.method} of the clustering "{name}" works on pairs of genes, and '
            f"these genomes have over {most:,} of them, which is too many for {memory / 2**30:.0f} "
            f"GB of memory. The method {DISTINCT} works on distinct proteins: symbet cluster "
            f"--method {DISTINCT} --name {shlex.quote(name)} --replace"
        )


def _by_first_gene(groups: Groups) -> Groups:
    return groups.take(groups.members[groups.offsets[:-1]].argsort())
