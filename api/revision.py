"""The stages of an update, in order. A build is the update that starts from nothing."""

import json
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import asdict

import numpy as np

from symbet.algorithms.group_nodes import family_nodes, hierarchy_nodes
from symbet.algorithms.in_paralogs import in_paralog_sets
from symbet.algorithms.region import changed_sets, find_region
from symbet.algorithms.stringency import split_hierarchy
from symbet.core.catalog import Catalog, GroupNodes, StoredGenes, Turnover
from symbet.core.clustering import ClusterSettings
from symbet.core.history import Change, UpdateSummary
from symbet.core.progress import Reporter
from symbet.core.records import Flags, Groups, Hits, Ints, Longs
from symbet.core.settings import Settings
from symbet.core.workers import Workers
from symbet.goals import Goal, Start
from symbet.loader import ingest
from symbet.loader.groups import WrittenGroups, write_groups
from symbet.loader.history import write_history, write_retirements
from symbet.loader.hit_files import HitFiles
from symbet.loader.symbets import covering
from symbet.plans import BUILD_STATEMENTS
from symbet.queries import stored
from symbet.queries.neighbourhoods import neighbours, symbet_graph
from symbet.store.database import Database
from symbet.store.project import Store
from symbet.store.update import Growth, Update
from symbet.supply import HitSupply

_NO_KEYS = np.empty(0, np.int64)


def no_genes() -> StoredGenes:
    return StoredGenes(Catalog([]), _NO_KEYS, {})


def find_representatives(files: HitFiles, lineage_of: Ints, settings: Settings) -> Ints:
    batches = (covering(hits, settings) for hits in files) if settings.in_paralogs else ()
    return in_paralog_sets(batches, lineage_of)


def write_arrivals(
    graph: Growth, old: StoredGenes, goal: Goal, supply: HitSupply, reporter: Reporter
) -> StoredGenes:
    """Write the arriving genomes, and their SymBets as fast as the search finds them."""
    catalog, arriving = goal.catalog, goal.arriving
    with reporter.stage("Storing genes") if arriving else nullcontext():
        genes = ingest.write_genomes(graph, old, catalog, arriving)
    if arriving:
        with reporter.stage("Storing SymBets", len(catalog.pairs())) as advance:
            for shard, symbets in supply.symbets(catalog, catalog.pairs(arriving)):
                ingest.write_symbets(graph, genes, symbets)
                advance(len(shard.pairs))
    return genes


class Revision:
    """One update, from its first write to its commit."""

    def __init__(
        self, store: Store, start: Start, goal: Goal, workers: Workers, reporter: Reporter
    ) -> None:
        self._store, self._start, self._goal = store, start, goal
        self._workers, self._reporter = workers, reporter
        self._database: Database = store.database
        self._anew = goal.command == "build"
        self._changes: list[Change] = []
        self._successors: dict[str, dict[int, str]] = {}
        self._unresolved: list[str] = []

    def run(self, supply: HitSupply, loaded: StoredGenes | None = None) -> UpdateSummary:
        """Reach the goal. ``loaded`` are its genes, if they are stored with their SymBets."""
        if self._start.state.revision:
            supply.wait()  # Readers wait while an update writes, so it does not write yet.
        self._update = Update(self._start.writer, self._start.state)
        self._turnover = Turnover(self._start.genes, loaded or self._write_genes(supply))
        # Not before the genes are there: plans for an empty graph would not suit a full one.
        with self._database.planning(BUILD_STATEMENTS) if self._anew else nullcontext():
            summary = self._finish(supply)
        supply.delete_unused()
        return summary

    def _finish(self, supply: HitSupply) -> UpdateSummary:
        recipe = supply.recipe()
        if self._goal.command != "cluster":
            self._write_cogs(supply.files, recipe.settings, recipe.clades)
        if not self._anew:
            self._write_families(supply.files)
        summary = self._summary(len(supply.missing) if recipe.source == "search" else 0)
        with self._reporter.stage("Committing"):
            if self._successors:
                earlier = stored.read_successions(self._database)
                write_retirements(self._update, self._successors, earlier)
            write_history(self._update, self._goal.command, summary)
            self._update.commit(self._store.manifest.id, recipe)
        return summary

    def _write_genes(self, supply: HitSupply) -> StoredGenes:
        old, goal = self._start.genes, self._goal
        if self._anew:
            self._update.discard_everything()
        staying = set(goal.catalog.names).difference(goal.arriving)
        ingest.discard_genomes(self._update, old, set(old.catalog.names) - staying)
        return write_arrivals(self._update, old, goal, supply, self._reporter)

    def _write_cogs(self, files: HitFiles, settings: Settings, clades: Mapping[str, str]) -> None:
        genes, catalog = self._turnover.new, self._goal.catalog
        lineage_of = catalog.lineage_of(clades)
        with self._reporter.stage("Finding in-paralogs"):
            representative = find_representatives(files, lineage_of, settings)
            touched = self._write_lineages(representative, clades)
        with self._reporter.stage("Streaming neighbourhoods"):
            inside, stale = self._region(touched, representative)
            graph = symbet_graph(self._database, genes, inside, representative, lineage_of)
        with self._reporter.stage("Finding COGs and their hierarchies"):
            hierarchy = split_hierarchy(graph, lineage_of, self._workers, settings.budget)
            nodes = hierarchy_nodes(hierarchy, catalog, representative)
        with self._reporter.stage("Storing groups"):
            written = self._write_groups("COG", stored.with_subgroups(self._database, stale), nodes)
        cut = np.flatnonzero((hierarchy.resolved_to > 0) & (hierarchy.parent < 0))
        self._unresolved = sorted(written.ids[cog] for cog in cut)

    def _write_lineages(self, representative: Ints, clades: Mapping[str, str]) -> Flags:
        """Write in-paralog sets and clades, and flag the genes for which either has changed."""
        turnover, catalog = self._turnover, self._goal.catalog
        before = stored.read_representatives(self._database, turnover.old)
        ingest.write_in_paralogs(self._update, turnover, before, representative)
        touched = changed_sets(before, turnover.survivor, representative)
        known = self._start.state.recipe.clades
        for name in catalog.names:
            if clades.get(name) != (None if name in self._goal.arriving else known.get(name)):
                ingest.write_clade(self._update, turnover.new, name, clades.get(name))
                touched[catalog.genes_of(name)] = True
        return touched

    def _region(self, touched: Flags, representative: Ints) -> tuple[Flags, Longs]:
        """Return the genes among which COGs may have changed, and the old COGs' keys."""
        turnover = self._turnover
        keys = _NO_KEYS if self._anew else stored.cog_keys(self._database)
        if touched.all():
            return touched, keys
        cogs = stored.read_members(self._database, turnover.old, keys)
        upset = np.append(touched, True)[turnover.survivor]  # A gene that left is -1.
        hit = np.bincount(cogs.owners()[upset[cogs.members]], minlength=len(cogs)) > 0
        near = neighbours(self._database, turnover.new, touched)
        region = find_region(cogs.renumber(turnover.survivor), hit, near, representative)
        return region.genes, keys[region.cogs]

    def _write_families(self, files: HitFiles) -> None:
        present = stored.read_clusterings(self._database)
        wanted = dict(self._goal.clusterings)
        if self._goal.command != "cluster":
            wanted = {name: clustering.settings for name, clustering in present.items()}
        hits = Hits.concatenate(files if any(wanted.values()) else ())
        for name, settings in wanted.items():
            with self._reporter.stage(f"{'Clustering' if settings else 'Dropping'} {name}"):
                self._write_clustering(name, settings, present.get(name), hits)

    def _write_clustering(
        self,
        name: str,
        settings: ClusterSettings | None,
        before: stored.StoredClustering | None,
        hits: Hits,
    ) -> None:
        from symbet.algorithms.families import Families, find_families

        catalog = self._goal.catalog
        old = stored.family_keys(self._database, before) if before else _NO_KEYS
        found = Families(Groups.from_lists([]))
        if settings:
            found = find_families(hits, catalog.lengths, catalog.genome_of, settings, self._workers)
        written = self._write_groups("Family", old, family_nodes(found.groups, catalog))
        key = before.key if before else int(self._update.create("Clustering", [{"name": name}])[0])
        if settings is None:
            self._update.discard([key])
            return
        described = {"method": settings.method, "settings": json.dumps(asdict(settings))}
        self._update.set([{"key": key, "cost": found.cost, **described}])
        self._update.link("IN_CLUSTERING", written.created, np.full(len(written.created), key))

    def _write_groups(self, kind: str, old_keys: Longs, nodes: GroupNodes) -> WrittenGroups:
        old = stored.read_groups(self._database, self._turnover.old, old_keys)
        written = write_groups(self._update, self._turnover, kind, old, nodes)
        self._changes += written.changes
        self._successors |= written.successors
        return written

    def _summary(self, searched_pairs: int) -> UpdateSummary:
        old, new = set(self._start.genes.catalog.names), set(self._goal.catalog.names)
        if self._unresolved:
            self._reporter.warn(
                f"The work budget ran out for {len(self._unresolved)} of the COGs, such as"
                f" {self._unresolved[0]}. Each hierarchy is exact up to its `resolved_to` level and"
                " stops there. Raise it with `symbet rebuild --budget STEPS`."
            )
        return UpdateSummary(
            self._update.revision,
            added=sorted(new - old),
            replaced=sorted(old.intersection(self._goal.arriving)),
            removed=sorted(old - new),
            changes=self._changes,
            searched_pairs=searched_pairs,
            unresolved=self._unresolved,
        )
