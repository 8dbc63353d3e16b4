"""A clustering of the genes into protein families."""

from dataclasses import asdict
from functools import cached_property

from symbet.algorithms.families import find_families
from symbet.algorithms.group_nodes import family_nodes
from symbet.core.analysis import Analysis
from symbet.core.clustering import ClusterSettings
from symbet.core.group_kinds import FAMILY
from symbet.core.records import Groups, Hits
from symbet.pipeline.output import Output
from symbet.pipeline.stage import Stage
from symbet.pipeline.stages.genomes import Genomes
from symbet.queries import stored
from symbet.store.state import Recipe


class Families(Stage):
    """It is computed in full each time, as a new genome shifts the normalised scores."""

    needs = (Genomes,)
    owns = (FAMILY,)
    is_clustering = True

    @classmethod
    def usual(cls, recipe: Recipe) -> Analysis:
        return Analysis("families", cls.file_name(), asdict(ClusterSettings()))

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

    def compute(self, output: Output) -> None:
        assert self.analysis
        run, catalog, settings = (
            self.run,
            self.run.catalog,
            ClusterSettings(**self.analysis.settings),
        )
        hits = Hits.concatenate(run.hits.gene_hits())
        found = find_families(hits, catalog.lengths, catalog.genome_of, settings, run.workers)
        nodes = family_nodes(found.groups, catalog)
        self.groups = _by_first_gene(nodes.members)
        output.groups(FAMILY, nodes)
        output.record(method=settings.method, cost=found.cost)


def _by_first_gene(groups: Groups) -> Groups:
    return groups.take(groups.members[groups.offsets[:-1]].argsort())
