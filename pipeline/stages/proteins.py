"""The compact layout's distinct proteins, which hold the sequences and the SymBets' scores."""

from functools import cached_property

import numpy as np

from symbet.core.catalog import DistinctProteins
from symbet.core.links import Links
from symbet.core.records import Hits, Longs
from symbet.loader.ingest import symbet_properties
from symbet.pipeline.checking import Checking
from symbet.pipeline.stage import Stage
from symbet.pipeline.stages.genomes import Genomes
from symbet.pipeline.writing import Writing
from symbet.queries import stored
from symbet.queries.bundles import read_alignments
from symbet.store.state import Recipe


class Proteins(Stage):
    title = "Storing proteins and their scores"
    needs = (Genomes,)
    owns = ("Protein",)
    importable = True

    @classmethod
    def applies(cls, recipe: Recipe) -> bool:
        return recipe.compact

    def update(self, output: Writing) -> None:
        """A protein's node stays as long as one of its genes does."""
        run, of_gene, keys = self.run, self._proteins.of_gene, self._staying_keys()
        if not run.old.is_empty:
            output.update.discard(np.setdiff1d(stored.labelled_keys(run.database, "Protein"), keys))
        staying, fresh = keys[keys > 0], np.flatnonzero(keys == 0)
        sequences = [self._proteins.sequences[protein] for protein in fresh.tolist()]
        keys[fresh] = output.graph.create_columns("Protein", {"sequence": sequences})
        genes = run.genes.arrived
        output.graph.link("ENCODES", run.genes.new.keys[genes], keys[of_gene[genes]])
        # Two genomes' SymBets depend on no third, so only these proteins' scores can change.
        touched = np.union1d(keys[of_gene[genes]], self._old_keys[run.genes.survivor < 0])
        wanted = self._alignments(keys)
        wanted = wanted.take(np.isin(wanted.sources, touched) | np.isin(wanted.targets, touched))
        output.relink("ALIGNS", self._stored_alignments(np.intersect1d(touched, staying)), wanted)

    def check(self, output: Checking) -> None:
        keys, catalog = self._staying_keys(), self.run.catalog
        wrong = np.flatnonzero(keys[self._proteins.of_gene] != self._old_keys).tolist()
        output.report("Genes with the wrong protein", [catalog.gene_name(g) for g in wrong])
        output.links("ALIGNS", self._alignments(keys), np.unique(keys), title="SymBets' scores")

    @cached_property
    def _shared(self) -> bool:
        """Whether genes with one sequence have one node. Other aligners may score them apart."""
        recipe = self.run.request.recipe
        return recipe.source == "search" and recipe.settings.engine == "builtin"

    @cached_property
    def _proteins(self) -> DistinctProteins:
        catalog = self.run.catalog
        if self._shared:
            return catalog.proteins
        every = [text for proteome in catalog.proteomes for text in proteome.sequences]
        return DistinctProteins(every, np.arange(len(every), dtype=np.int32))

    @cached_property
    def _old_keys(self) -> Longs:
        """The key of each stored gene's protein, or 0."""
        old = self.run.old.genes
        return np.zeros_like(old.keys) if old.protein_keys is None else old.protein_keys

    def _staying_keys(self) -> Longs:
        keys, survivor = np.zeros(len(self._proteins), np.int64), self.run.genes.survivor
        keys[self._proteins.of_gene[survivor[survivor >= 0]]] = self._old_keys[survivor >= 0]
        return keys

    def _alignments(self, keys: Longs) -> Links:
        hits = self.run.hits
        symbets = (
            hits.protein_symbets()
            if self._shared
            else Hits.concatenate(found.hits for found in hits.symbets())
        )
        return Links.of(keys[symbets.a], keys[symbets.b], **symbet_properties(symbets))

    def _stored_alignments(self, proteins: Longs) -> Links:
        """Return those that start or end at some proteins, each once."""
        database = self.run.database
        incoming = read_alignments(database, proteins, outgoing=False)
        others = incoming.take(~np.isin(incoming.sources, proteins))
        return Links.concatenate([read_alignments(database, proteins), others])
