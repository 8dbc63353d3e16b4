"""Where genes lie: their order along the contigs, and the files of their positions and DNA."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from symbet.core.catalog import GeneChanges
from symbet.core.links import Links
from symbet.core.positions import Positions
from symbet.core.records import Longs, Proteome
from symbet.loader.ingest import digest_properties
from symbet.pipeline.checking import Checking
from symbet.pipeline.stage import Stage
from symbet.pipeline.writing import Writing
from symbet.queries.positions import read_places
from symbet.store.gene_files import GeneFiles


class GenePositions(Stage):
    """An arriving genome's nodes are made with their places. Those of a stored one are set here.

    Every stage finds all positions in ``run.catalog.positions``. One that uses them needs this
    stage, so as to be due when they change.
    """

    title = "Storing positions"
    importable = True

    @property
    def positions(self) -> Positions:
        return self.run.catalog.positions

    def has_new_input(self) -> bool:
        run = self.run
        changes = run.request.arriving or run.request.placed or run.leaving
        known = any(p.positions or p.dna for p in run.catalog.proteomes)
        return bool(changes and (known or self._files.folder.exists()))

    def update(self, output: Writing) -> None:
        run, request = self.run, self.run.request
        run.genes = GeneChanges(run.genes.old, replace(run.genes.new, catalog=run.catalog))
        arriving, placed = self._genomes(request.arriving), self._genomes(request.placed)
        for proteome in (*arriving, *placed):
            self._files.write(proteome)
        links = self._next(arriving)
        output.graph.link("NEXT", links.sources, links.targets)
        for proteome in placed:
            self._place(output, proteome)

    def check(self, output: Checking) -> None:
        database, proteomes = self.run.database, self.run.catalog.proteomes
        placed = [p for p in proteomes if p.positions]
        edited = [p.name for p in placed if read_places(database, p.name) != p.positions]
        output.report("Genomes whose positions were edited", edited)
        lost = [p.name for p in proteomes if p.dna and not self._files.has_dna(p.dna.digest)]
        output.report("Genomes whose file of DNA is lost or damaged", lost)
        output.links("NEXT", self._next(placed), self.run.genes.new.keys)

    def tidy(self) -> None:
        self._files.keep_only(self.run.catalog.proteomes)

    @cached_property
    def _files(self) -> GeneFiles:
        return GeneFiles(self.run.store.folder)

    def _genomes(self, names: Iterable[str]) -> list[Proteome]:
        catalog = self.run.catalog
        return [catalog.proteomes[catalog.position[name]] for name in sorted(names)]

    def _keys(self, proteome: Proteome) -> Longs:
        return self.run.genes.new.keys[self.run.catalog.genes_of(proteome.name)]

    def _next(self, proteomes: Iterable[Proteome]) -> Links:
        pairs = [np.empty((2, 0), np.int64)]
        for proteome in proteomes:
            if proteome.positions:
                keys, following = self._keys(proteome), proteome.positions.next
                pairs.append(np.stack([keys, keys[following]])[:, following >= 0])
        return Links.of(*np.concatenate(pairs, axis=1))

    def _place(self, output: Writing, proteome: Proteome) -> None:
        """Give a stored genome's nodes other positions."""
        genes, name = self.run.old.genes, proteome.name
        output.update.set([{"key": genes.genome_keys[name], **digest_properties(proteome)}])
        old = genes.catalog.proteomes[genes.catalog.position[name]].positions
        if not proteome.positions or proteome.positions == old:
            return
        keys, links = self._keys(proteome), self._next([proteome])
        output.update.set_columns(keys, proteome.positions.columns())
        if old:
            output.links("NEXT", links, keys)
        else:
            output.graph.link("NEXT", links.sources, links.targets)
