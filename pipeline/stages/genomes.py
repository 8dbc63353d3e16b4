"""The genomes and their genes."""

from symbet.core.catalog import GeneChanges
from symbet.loader import ingest
from symbet.pipeline.checking import Checking
from symbet.pipeline.stage import Stage
from symbet.pipeline.writing import Writing
from symbet.queries import stored


class Genomes(Stage):
    """The one stage that computes nothing: the stored genes are the input of all others."""

    title = "Storing genes"
    owns = ("Genome", "Gene")
    importable = True

    def has_new_input(self) -> bool:
        return bool(self.run.request.arriving or self.run.leaving)

    def update(self, output: Writing) -> None:
        run, old = self.run, self.run.old.genes
        if leaving := run.leaving:
            ingest.discard_genomes(output.update, old, leaving)
        request = run.request
        new = ingest.write_genomes(output.graph, old, run.catalog, request.arriving, request.recipe)
        run.genes = GeneChanges(old, new)

    def check(self, output: Checking) -> None:
        present = {proteome.name: proteome.fingerprint for proteome in self.run.catalog.proteomes}
        arrived = stored.read_fingerprints(self.run.database)
        edited = [name for name in arrived if arrived[name] != present.get(name)]
        output.report("Genomes whose genes were edited", edited)
