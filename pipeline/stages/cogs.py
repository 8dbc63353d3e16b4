"""The COGs and their split hierarchies."""

from functools import cached_property

import numpy as np

from symbet.algorithms.group_nodes import hierarchy_nodes
from symbet.algorithms.region import find_region
from symbet.algorithms.stringency import split_hierarchy
from symbet.core.catalog import GroupNodes
from symbet.core.group_kinds import COG
from symbet.core.records import Flags, Graph, Groups, Hits, Longs
from symbet.pipeline.output import Output
from symbet.pipeline.stage import Stage
from symbet.pipeline.stages.in_paralogs import InParalogs
from symbet.pipeline.stages.symbets import Symbets
from symbet.pipeline.writing import Writing
from symbet.queries import stored
from symbet.queries.neighbourhoods import (
    GRAPH_STATEMENT,
    NEIGHBOUR_STATEMENT,
    neighbours,
    symbet_graph,
)
from symbet.store.database import Statement


class Cogs(Stage):
    title = "Finding and storing COGs"
    needs = (Symbets, InParalogs)
    owns = (COG,)

    def statements(self) -> list[Statement]:
        if self.run.old.is_empty:
            return [GRAPH_STATEMENT]
        return [*stored.COG_STATEMENTS, NEIGHBOUR_STATEMENT, GRAPH_STATEMENT]

    def compute(self, output: Output) -> None:
        """Take the SymBets from the hits, and not from the graph."""
        sets = self.need(InParalogs)
        symbets = Hits.concatenate(found.hits for found in self.run.hits.symbets())
        edges = symbets.take(sets.lineage_of[symbets.a] != sets.lineage_of[symbets.b])
        ends = sets.representative[edges.a], sets.representative[edges.b]
        output.groups(COG, self._nodes(Graph.from_edges(len(self.run.catalog), *ends)))

    def update(self, output: Writing) -> None:
        """Stream from the graph only the region in which a COG can have changed."""
        run, sets = self.run, self.need(InParalogs)
        with run.reporter.stage("Streaming neighbourhoods"):
            inside, stale = self._region()
            graph = symbet_graph(
                run.database, run.genes.new, inside, sets.representative, sets.lineage_of
            )
        nodes = self._nodes(graph)
        with run.reporter.stage("Storing groups"):
            ids = output.groups(
                COG, nodes, replacing=stored.with_subgroups(run.database, stale)
            ).ids
        roots = np.flatnonzero(nodes.parent < 0).tolist()
        run.unresolved = sorted(ids[cog] for cog in roots if nodes.properties[cog]["resolved_to"])
        if run.unresolved:
            run.reporter.warn(
                f"The work budget ran out for {len(run.unresolved)} of the COGs, such as"
                f" {run.unresolved[0]}. Each hierarchy is exact up to its `resolved_to` level and"
                " stops there. Raise it with `symbet rebuild --budget STEPS`."
            )

    def _nodes(self, graph: Graph) -> GroupNodes:
        run, sets = self.run, self.need(InParalogs)
        with run.reporter.stage("Finding COGs and their hierarchies"):
            hierarchy = split_hierarchy(graph, sets.lineage_of, run.workers, run.settings.budget)
            return hierarchy_nodes(hierarchy, run.catalog, sets.representative)

    @cached_property
    def _old_keys(self) -> Longs:
        return stored.NO_KEYS if self.run.old.is_empty else stored.cog_keys(self.run.database)

    @cached_property
    def _old_members(self) -> Groups:
        return stored.read_members(self.run.database, self.run.old.genes, self._old_keys)

    def _region(self) -> tuple[Flags, Longs]:
        """Return the genes among which COGs may have changed, and the old COGs' keys."""
        genes, sets = self.run.genes, self.need(InParalogs)
        if sets.touched.all():
            return sets.touched, self._old_keys
        cogs = self._old_members
        upset = np.append(sets.touched, True)[genes.survivor]  # A gene that left is -1.
        hit = np.bincount(cogs.owners()[upset[cogs.members]], minlength=len(cogs)) > 0
        near = neighbours(self.run.database, genes.new, sets.touched)
        region = find_region(cogs.renumber(genes.survivor), hit, near, sets.representative)
        return region.genes, self._old_keys[region.cogs]
