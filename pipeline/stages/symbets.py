"""The full layout's relationship for each SymBet."""

from symbet.core.records import Hits
from symbet.loader.ingest import symbet_links
from symbet.pipeline.output import Output
from symbet.pipeline.stage import Stage
from symbet.pipeline.stages.genomes import Genomes
from symbet.pipeline.writing import Writing
from symbet.store.state import Recipe


class Symbets(Stage):
    title = "Storing SymBets"
    needs = (Genomes,)
    importable = True

    @classmethod
    def applies(cls, recipe: Recipe) -> bool:
        return not recipe.compact

    def amount(self) -> float:
        return len(self.run.catalog.pairs(self.run.request.arriving))

    def compute(self, output: Output) -> None:
        genes = self.run.genes.new
        symbets = Hits.concatenate(found.hits for found in self.run.hits.symbets())
        output.links("SYMBET", symbet_links(genes, symbets), genes.keys, title="SymBets")

    def update(self, output: Writing) -> None:
        """Two genomes' SymBets depend on no third, so only those of arriving genomes are new.

        They are written as fast as the search finds them.
        """
        run = self.run
        for found in run.hits.symbets(run.request.arriving) if run.request.arriving else ():
            links = symbet_links(run.genes.new, found.hits)
            output.graph.link("SYMBET", links.sources, links.targets, **links.values)
            self.advance(len(found.pairs))
