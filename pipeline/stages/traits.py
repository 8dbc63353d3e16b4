"""The traits of genomes, such as a serotype or a host, as properties of their nodes."""

from typing import Any

from symbet.pipeline.checking import Checking
from symbet.pipeline.stage import Stage
from symbet.pipeline.stages.genomes import Genomes
from symbet.pipeline.writing import Writing
from symbet.queries import stored


class Traits(Stage):
    """Its settings hold each trait's value by genome, for genomes that have yet to come too."""

    title = "Storing traits"
    needs = (Genomes,)

    def update(self, output: Writing) -> None:
        output.update.set(self._rows())

    def drop(self, output: Writing) -> None:
        assert self.stored
        gone = dict.fromkeys(self.stored.analysis.settings)
        output.update.set([{"key": key, **gone} for key in self.run.genes.new.genome_keys.values()])
        super().drop(output)

    def check(self, output: Checking) -> None:
        keys = stored.labelled_keys(self.run.database, "Genome")
        nodes = {node["key"]: node for node in stored.read_properties(self.run.database, keys)}
        wrong = [
            nodes[row["key"]]["name"]
            for row in self._rows()
            if any(nodes[row["key"]].get(name) != value for name, value in row.items())
        ]
        output.report("Genomes whose traits are wrong", sorted(wrong))

    def _rows(self) -> list[dict[str, Any]]:
        """Return each genome's key and traits, with None for a trait that it has no longer."""
        assert self.analysis
        traits = self.analysis.settings
        gone = dict.fromkeys(self.stored.analysis.settings if self.stored else ())
        return [
            {"key": key, **gone, **{trait: values.get(name) for trait, values in traits.items()}}
            for name, key in self.run.genes.new.genome_keys.items()
        ]
