"""One gene's hits, for an explanation. Nothing here writes a file or searches a genome pair."""

import math
from collections.abc import Collection

import numpy as np

from symbet.loader.hits.lookup import StoredHit, stored_hits
from symbet.loader.search.alignment import align_fully
from symbet.loader.search.proteins import pack
from symbet.loader.search.scoring import bits_of
from symbet.queries.explain.explanation import Hit
from symbet.queries.names import GeneName
from symbet.queries.sequences import read_ids, read_proteins, read_sequence
from symbet.queries.stored import read_fingerprints
from symbet.store.project import Store


class StoredHits:
    """Looks hits up in a project's files, of which it opens only those that can hold them.

    Hits are those before the coverage rule, with the bit scores of the gene as the query.
    """

    def __init__(self, store: Store) -> None:
        self._database, self._recipe = store.database, store.state().recipe
        self._folder = store.folder
        self._fingerprints = read_fingerprints(store.database)
        self._ids: dict[str, list[str]] = {}

    def stored(self, gene: GeneName, genome: str) -> list[Hit] | None:
        """Return the hits in one genome, the best first, or None if their file is gone."""
        rows = self._rows(gene, [genome]).get(genome)
        return None if rows is None else _ranked([self._hit(gene, genome, row) for row in rows])

    def strongest(self, gene: GeneName, coverage: float) -> tuple[Hit | None, bool]:
        """Return the best hit in any other genome, and whether all the files were there.

        A hit that covers enough goes before one that does not.
        """
        others = set(self._fingerprints) - {gene.genome}
        found = self._rows(gene, others)
        rows = [(genome, row) for genome in sorted(found) for row in found[genome]]
        best = min(
            rows,
            key=lambda r: (r[1].coverage < np.float32(coverage), -r[1].bits, r[0], r[1].position),
            default=None,
        )
        return best and self._hit(gene, *best), len(found) == len(others)

    def aligned(self, gene: GeneName, genome: str) -> list[Hit]:
        """Align a gene with every protein of a genome, and return the hits, the best first."""
        proteins = read_proteins(self._database, genome)
        return self._align(gene, genome, proteins, self._recipe.settings.evalue)

    def alignment(self, gene: GeneName, other: GeneName) -> Hit | None:
        """Align two genes, however weak the result."""
        found = self._align(gene, other.genome, [[other.id, self._sequence(other)]], math.inf)
        return found[0] if found else None

    def _align(
        self, gene: GeneName, genome: str, proteins: list[list[str]], evalue: float
    ) -> list[Hit]:
        packed = pack([*(sequence for _, sequence in proteins), self._sequence(gene)])
        targets = np.arange(len(proteins), dtype=np.int32)
        found = align_fully(packed, np.full_like(targets, len(proteins)), targets, evalue)
        names = [GeneName(genome, proteins[target][0]) for target in found.pair.tolist()]
        bits = bits_of(found.score).astype(np.float32).tolist()
        coverage = np.minimum(found.coverage_a, found.coverage_b).tolist()
        columns = zip(names, bits, found.evalue.tolist(), coverage, strict=True)
        return _ranked([Hit(gene, *values) for values in columns])

    def _sequence(self, gene: GeneName) -> str:
        return read_sequence(self._database, gene)

    def _sorted_ids(self, genome: str) -> list[str]:
        if genome not in self._ids:
            self._ids[genome] = read_ids(self._database, genome)
        return self._ids[genome]

    def _hit(self, gene: GeneName, genome: str, row: StoredHit) -> Hit:
        target = GeneName(genome, self._sorted_ids(genome)[row.position])
        return Hit(gene, target, row.bits, row.evalue, row.coverage)

    def _rows(self, gene: GeneName, genomes: Collection[str]) -> dict[str, list[StoredHit]]:
        """Return the hits in each of the genomes for which a sound file is there."""
        position = self._sorted_ids(gene.genome).index(gene.id)
        named = {self._fingerprints[genome]: genome for genome in genomes}
        home = self._fingerprints[gene.genome]
        found = stored_hits(self._folder, self._recipe, home, position, named)
        return {named[fingerprint]: rows for fingerprint, rows in found.items()}


def _ranked(hits: list[Hit]) -> list[Hit]:
    return sorted(hits, key=lambda hit: (-hit.bits, hit.target))
