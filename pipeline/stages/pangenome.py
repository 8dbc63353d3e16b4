"""The pangenome: a family for each locus, its fragments, and the graph of adjacent families."""

import numpy as np

from symbet.algorithms.pangenome.adjacency import adjacent_families
from symbet.algorithms.pangenome.family_nodes import locus_nodes, presence
from symbet.algorithms.pangenome.odd_genomes import core_identity, judge_genomes
from symbet.algorithms.pangenome.synteny import LocusFamilies, find_locus_families
from symbet.core.clustering import SYNTENY
from symbet.core.errors import InputError
from symbet.core.group_kinds import FAMILY
from symbet.core.links import Links
from symbet.core.records import Longs
from symbet.core.wording import listed
from symbet.pipeline.output import Output
from symbet.pipeline.stage import Stage
from symbet.pipeline.stages.genomes import Genomes
from symbet.pipeline.stages.positions import GenePositions


class Pangenome(Stage):
    """It is computed in full each time, as one new genome can show a gene to have a paralog."""

    title = "Clustering the pangenome"
    needs = (Genomes, GenePositions)
    owns = (FAMILY,)
    is_clustering = True

    def compute(self, output: Output) -> None:
        catalog = self.run.catalog
        if not catalog.proteins.lengths.all():
            raise InputError("A pangenome needs every gene's protein. Build from the proteomes.")
        families = find_locus_families(catalog, self.run.hits.protein_hits())
        present, broken = presence(families, catalog)
        keys = output.groups(FAMILY, locus_nodes(families, catalog, broken)).keys
        self._link(output, families, keys)

        identity = core_identity(catalog, families.groups)
        flags = judge_genomes(present, broken, identity).flags
        flagged = [f"{g} ({', '.join(f)})" for g, f in zip(catalog.names, flags, strict=True) if f]
        placed = np.bincount(catalog.genome_of, catalog.positions.placed, len(catalog.names))
        unplaced = [catalog.names[genome] for genome in np.flatnonzero(placed == 0)]
        output.record(
            method=SYNTENY,
            core_identity=identity.tolist(),
            flagged=flagged,
            without_positions=unplaced,
        )
        self._warn(unplaced, flagged)

    def _link(self, output: Output, families: LocusFamilies, keys: Longs) -> None:
        catalog, family_of = self.run.catalog, families.family_of
        pieces = np.flatnonzero(families.fragment)
        fragments = Links.of(self.run.genes.new.keys[pieces], keys[family_of[pieces]])
        output.links("FRAGMENT_OF", fragments, keys, outgoing=False)
        pairs = adjacent_families(family_of, catalog.genome_of, catalog.positions)
        adjacent = Links.of(keys[pairs.a], keys[pairs.b], genomes=pairs.genomes)
        output.links("ADJACENT_TO", adjacent, keys)

    def _warn(self, unplaced: list[str], flagged: list[str]) -> None:
        if unplaced:
            self.run.reporter.warn(
                f"The genes of {listed(unplaced)} have no positions, so they are clustered by"
                " sequence alone. `symbet add --positions GFF_FILES` gives them."
            )
        if flagged:
            self.run.reporter.warn(
                f"These genomes stand out: {listed(flagged)}. `symbet pangenome genomes` says why."
            )
