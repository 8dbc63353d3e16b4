"""One gene's hits, for an explanation. Nothing here writes a file or searches a genome pair."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from symbet.core.records import Hits, offsets_of
from symbet.loader.hit_files import DamagedHitsError, read_header, read_shard
from symbet.loader.search.alignment import align_fully
from symbet.loader.search.proteins import pack
from symbet.loader.search.scoring import bits_of
from symbet.queries.explain.explanation import Hit
from symbet.queries.names import GeneName
from symbet.queries.sequences import read_ids, read_proteins, read_sequence
from symbet.queries.stored import read_fingerprints
from symbet.store.manifest import CACHE_FOLDER, IMPORTED_FOLDER
from symbet.store.project import Store


@dataclass(frozen=True)
class _Row:
    """A hit whose target is still a position among its genome's sorted IDs."""

    position: int
    bits: float
    evalue: float
    coverage: float


class StoredHits:
    """Looks hits up in a project's shards, of which it opens only those that can hold them.

    Hits are those before the coverage rule, with the bit scores of the gene as the query.
    """

    def __init__(self, store: Store) -> None:
        self._database, self._recipe = store.database, store.state().recipe
        self._folder = store.folder
        self._genome_of = {text: name for name, text in read_fingerprints(store.database).items()}
        self._ids: dict[str, list[str]] = {}

    def stored(self, gene: GeneName, genome: str) -> list[Hit] | None:
        """Return the hits in one genome, the best first, or None if their file is gone."""
        rows = self._rows(gene, [genome]).get(genome)
        return None if rows is None else _ranked([self._hit(gene, genome, row) for row in rows])

    def strongest(self, gene: GeneName, coverage: float) -> tuple[Hit | None, bool]:
        """Return the best hit in any other genome, and whether all the files were there.

        A hit that covers enough goes before one that does not.
        """
        others = set(self._genome_of.values()) - {gene.genome}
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

    def _hit(self, gene: GeneName, genome: str, row: _Row) -> Hit:
        target = GeneName(genome, self._sorted_ids(genome)[row.position])
        return Hit(gene, target, row.bits, row.evalue, row.coverage)

    def _rows(self, gene: GeneName, genomes: Collection[str]) -> dict[str, list[_Row]]:
        """Return the hits in each of the genomes for which a sound shard is there."""
        position = self._sorted_ids(gene.genome).index(gene.id)
        found: dict[str, list[_Row]] = {}
        for path, header in self._headers():
            names = [self._genome_of.get(text, "") for text in header["genomes"]]
            if gene.genome not in names:
                continue
            home, pairs = names.index(gene.genome), np.reshape(header["pairs"], (-1, 2))
            partners = pairs[(pairs == home).any(axis=1)].sum(axis=1) - home
            wanted = [g for g in partners if names[g] in genomes and names[g] not in found]
            if wanted and (hits := _read(path)) is not None:
                starts = offsets_of(header["sizes"])
                rows = list(_rows_of(hits, starts[home] + position, starts))
                found |= {names[g]: [row for at, row in rows if at == g] for g in wanted}
            if len(found) == len(genomes):
                break
        return found

    def _headers(self) -> Iterator[tuple[Path, dict[str, Any]]]:
        """Of imported files, a later one overrules an earlier."""
        recipe = self._recipe
        paths = [self._folder / IMPORTED_FOLDER / name for name in reversed(recipe.imported)]
        for path in paths or sorted((self._folder / CACHE_FOLDER).glob("*.parquet")):
            header = read_header(path)  # The next writer replaces a damaged file.
            if header and header.get("origin") in (recipe.search_version, recipe.source):
                yield path, header


def _read(path: Path) -> Hits | None:
    try:
        return read_shard(path)
    except (DamagedHitsError, FileNotFoundError):
        return None


def _rows_of(hits: Hits, gene: int, starts: Any) -> Iterator[tuple[int, _Row]]:
    """Yield a gene's hits, each with the shard's number of its target's genome."""
    for row in np.flatnonzero((hits.a == gene) | (hits.b == gene)):
        forward = hits.a[row] == gene
        target, bits = (hits.b, hits.bits_ab) if forward else (hits.a, hits.bits_ba)
        genome = int(np.searchsorted(starts, target[row], "right")) - 1
        scores = float(bits[row]), float(hits.evalue[row]), float(hits.coverage[row])
        yield genome, _Row(int(target[row] - starts[genome]), *scores)


def _ranked(hits: list[Hit]) -> list[Hit]:
    return sorted(hits, key=lambda hit: (-hit.bits, hit.target))
