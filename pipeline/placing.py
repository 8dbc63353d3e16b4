"""New proteins against a project, which stays as it is."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from symbet.algorithms.placement import BundledGraph, Placement, place
from symbet.core.catalog import Catalog
from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.records import Flags, Graph, Groups, Hits, Ints, Proteome
from symbet.core.table import Table
from symbet.core.workers import Workers
from symbet.loader.formats.proteomes import read_proteomes
from symbet.loader.search.run import search_pairs
from symbet.loader.symbets import best_hits, covering
from symbet.queries import stored
from symbet.queries.bundles import read_bundles
from symbet.queries.neighbourhoods import symbet_graph
from symbet.store.project import Store

_COLUMNS = (
    "gene",
    "group",
    "name",
    "stringency",
    "exact",
    "subgroup",
    "genomes",
    "reciprocal",
    "best_hit",
    "bits",
    "evalue",
    "families",
)
#: Sorts after every genome's name, so that the project's genes keep their numbers.
_LAST_NAME = "\U0010ffff"


def place_file(store: Store, fasta: Path, workers: Workers, reporter: Reporter) -> Table:
    if fasta.is_dir():
        raise InputError("is a folder. Name one file of proteins.", fasta)
    [proteins] = read_proteomes([fasta], reporter=reporter)
    return store.consistent(lambda: Placer(store, workers, reporter).table(proteins))


class Placer:
    def __init__(self, store: Store, workers: Workers, reporter: Reporter) -> None:
        self._database, self._workers, self._reporter = store.database, workers, reporter
        self._recipe = store.state().recipe
        self._genes = stored.read_genes(self._database)
        if not self._genes.catalog.lengths.any():
            raise InputError("This project was built from SymBets alone, so it has no sequences.")
        self._representative = stored.read_representatives(self._database, self._genes)
        keys = stored.with_subgroups(self._database, stored.cog_keys(self._database))
        self._groups = stored.read_groups(self._database, self._genes, keys)
        self._children: dict[int, list[int]] = defaultdict(list)
        for group, parent in enumerate(self._groups.parent.tolist()):
            self._children[parent].append(group)
        self._families = self._read_families()

    def table(self, proteins: Proteome) -> Table:
        """Return a row for each protein and COG, the best first, or one for a protein in none."""
        hits, reciprocal = self._best_hits(proteins)
        rows_of = Groups.from_pairs(len(proteins), hits.b, np.arange(len(hits)))
        places = defaultdict(list)
        for placement in self._place(Groups.from_pairs(len(proteins), hits.b, hits.a)):
            places[placement.protein].append(placement)
        rows = []
        for protein, (name, own) in enumerate(zip(proteins.ids, rows_of, strict=True)):
            found = list(self._rows(places[protein], hits.take(own), reciprocal[own]))
            found.sort(key=lambda row: (-row.get("bits", 0), -row.get("stringency", 0)))
            rows += [[name, *map(row.get, _COLUMNS[1:])] for row in found]
        return Table(_COLUMNS, rows)

    def _best_hits(self, proteins: Proteome) -> tuple[Hits, Flags]:
        """Return each protein's best hits, with it as ``b``, and whether each is reciprocal."""
        own, settings = self._genes.catalog, self._recipe.settings
        both = Catalog([*own.proteomes, replace(proteins, name=_LAST_NAME)])
        pairs = both.pairs([_LAST_NAME])[:-1]
        found = search_pairs(both.proteomes, pairs, settings, self._workers, self._reporter)
        hits = covering(Hits.concatenate(part.hits for part in found), settings)
        hits = hits.take(np.lexsort((hits.a, -hits.bits_ba)))
        inward, outward = best_hits(hits, both.genome_of, settings.tolerance).reshape(2, -1)
        return replace(hits, b=hits.b - np.int32(len(own))).take(outward), inward[outward]

    def _place(self, targets: Groups) -> list[Placement]:
        representative = self._representative
        lineage_of = self._genes.catalog.lineage_of(self._recipe.clades)
        graph: Graph | BundledGraph
        if self._recipe.compact:
            graph = BundledGraph(read_bundles(self._database, self._genes).bundles, representative)
        else:
            inside = np.isin(representative, representative[targets.members])
            graph = symbet_graph(self._database, self._genes, inside, representative, lineage_of)
        cogs = self._groups.members.take(np.array(self._children[-1], np.int64))
        best, budget = targets.renumber(representative), self._recipe.settings.budget
        return place(best, cogs, graph, lineage_of, self._workers, budget)

    def _rows(
        self, placements: list[Placement], hits: Hits, reciprocal: Flags
    ) -> Iterator[dict[str, Any]]:
        if not placements:
            yield self._evidence(hits, reciprocal)
        for placement in placements:
            cog = self._children[-1][placement.cog]
            inside = np.isin(hits.a, self._groups.members[cog])
            deepest = self._deepest(cog, placement.core, placement.stringency)
            yield self._evidence(hits.take(inside), reciprocal[inside]) | {
                "group": self._groups.properties[cog]["id"],
                "name": self._groups.properties[cog]["name"],
                "stringency": placement.stringency,
                "exact": placement.exact,
                "subgroup": None if deepest == cog else self._groups.properties[deepest]["id"],
            }

    def _evidence(self, hits: Hits, reciprocal: Flags) -> dict[str, Any]:
        catalog = self._genes.catalog
        counts = {
            "genomes": len(set(catalog.genome_of[hits.a])),
            "reciprocal": len(set(catalog.genome_of[hits.a[reciprocal]])),
        }
        if not len(hits):
            return counts
        return counts | {
            "best_hit": catalog.gene_name(hits.a[0]),
            "bits": round(float(hits.bits_ba[0]), 2),
            "evalue": float(hits.evalue[0]),
            "families": ",".join(self._families[int(hits.a[0])]) or None,
        }

    def _deepest(self, group: int, core: Ints, level: int) -> int:
        """Descend through the subgroups, up to a level, that hold all of the core."""
        while below := [
            child
            for child in self._children[group]
            if self._groups.properties[child]["min_stringency"] <= level
            and np.isin(core, self._groups.members[child]).all()
        ]:
            group = below[0]
        return group

    def _read_families(self) -> dict[int, list[str]]:
        families = defaultdict(list)
        analyses = stored.read_analyses(self._database).values()
        for clustering in (analysis for analysis in analyses if analysis.is_clustering):
            keys = stored.family_keys(self._database, clustering)
            nodes = stored.read_groups(self._database, self._genes, keys)
            for gene, family in zip(
                nodes.members.members.tolist(), nodes.members.owners(), strict=True
            ):
                families[gene].append(nodes.properties[family]["id"])
        return families
