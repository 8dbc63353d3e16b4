"""The COGs and their split hierarchies."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import ClassVar

import numpy as np

from symbet.algorithms.bundle_graphs import component_batches, symbets_among
from symbet.algorithms.group_nodes import hierarchy_nodes
from symbet.algorithms.region import find_region
from symbet.algorithms.stringency import split_hierarchy
from symbet.algorithms.stringency.trees import sort_trees, stack_trees
from symbet.core.catalog import GroupNodes
from symbet.core.group_kinds import COG
from symbet.core.records import Flags, Graph, Groups, Hierarchy, Longs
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
from symbet.store.state import Recipe


class Cogs(Stage):
    """The graph is worked on a few whole components at a time, which bounds the memory."""

    title = "Finding and storing COGs"
    needs: ClassVar[tuple[type[Stage], ...]] = (Symbets, InParalogs)
    owns = (COG,)

    @classmethod
    def applies(cls, recipe: Recipe) -> bool:
        return not recipe.compact

    def statements(self) -> list[Statement]:
        if self.run.old.is_empty:
            return [GRAPH_STATEMENT]
        return [*stored.COG_STATEMENTS, NEIGHBOUR_STATEMENT, GRAPH_STATEMENT]

    def compute(self, output: Output) -> None:
        """Take the SymBets from the hits, and not from the graph."""
        sets = self.need(InParalogs)

        def graph_of(genes: Flags) -> Graph:
            a, b = symbets_among(self.run.hits.bundles(), genes, sets.lineage_of)
            return Graph.from_edges(len(genes), sets.representative[a], sets.representative[b])

        output.groups(COG, self._nodes(np.ones(len(self.run.catalog), np.bool_), graph_of))

    def update(self, output: Writing) -> None:
        """Stream from the graph only the region in which a COG can have changed."""
        run, sets = self.run, self.need(InParalogs)

        def graph_of(genes: Flags) -> Graph:
            vertices = sets.representative, sets.lineage_of
            return symbet_graph(run.database, run.genes.new, genes, *vertices)

        inside, stale = self._region()
        self._store(output, self._nodes(inside, graph_of), stale)

    def drop(self, output: Writing) -> None:
        """Leave the groups to the stage of the other layout."""

    def _store(self, output: Writing, nodes: GroupNodes, stale: Longs) -> None:
        run = self.run
        with run.reporter.stage("Storing groups"):
            replacing = stored.with_subgroups(run.database, stale)
            ids = output.groups(COG, nodes, replacing=replacing).ids
        roots = np.flatnonzero(nodes.parent < 0).tolist()
        run.unresolved = sorted(ids[cog] for cog in roots if nodes.properties[cog]["resolved_to"])
        if run.unresolved:
            run.reporter.warn(
                f"The work budget ran out for {len(run.unresolved)} of the COGs, such as"
                f" {run.unresolved[0]}. Each hierarchy is exact up to its `resolved_to` level and"
                " stops there. Raise it with `symbet rebuild --budget STEPS`."
            )

    def _nodes(self, inside: Flags, graph_of: Callable[[Flags], Graph]) -> GroupNodes:
        trees = stack_trees(list(self._trees(inside, graph_of)))
        firsts = trees.groups.members[trees.groups.offsets[:-1][trees.parent < 0]]
        trees = sort_trees(trees, firsts.astype(np.int64))
        return hierarchy_nodes(trees, self.run.catalog, self.need(InParalogs).representative)

    def _trees(self, inside: Flags, graph_of: Callable[[Flags], Graph]) -> Iterator[Hierarchy]:
        run, sets = self.run, self.need(InParalogs)
        with run.reporter.stage("Finding COGs and their hierarchies", int(inside.sum())) as advance:
            for batch in component_batches(run.hits.bundles(), sets.representative, inside):
                graph = graph_of(batch)
                yield split_hierarchy(graph, sets.lineage_of, run.workers, run.settings.budget)
                advance(int(batch.sum()))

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
