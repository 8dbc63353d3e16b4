"""The built-in search of a whole project, in which each two distinct proteins meet once."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from symbet.core.catalog import Catalog
from symbet.core.progress import Reporter
from symbet.core.protein_hits import Occurrences, ProteinHits
from symbet.core.records import Ints, Longs, offsets_of, pair_codes
from symbet.core.settings import Settings
from symbet.core.workers import Workers
from symbet.loader.hits.protein_cache import ProteinCache, read_summary
from symbet.loader.search import builtin
from symbet.loader.search.builtin import Scores
from symbet.loader.search.leaders import find_leaders
from symbet.loader.search.pair_table import HIGH, LOW, QUERY, TARGET
from symbet.loader.search.presets import SEEDED_PRESETS
from symbet.loader.search.proteins import Proteins, pack
from symbet.loader.search.run import block_residues
from symbet.loader.search.scans import Scan, unscanned
from symbet.loader.search.version import require_same_search, require_version
from symbet.store.state import Recipe

#: The least and the most cells of an alignment task: about a tenth of a second, and a few seconds.
_LEAST_CELLS, _MOST_CELLS = 3e8, 2e10


class _ScanTask(NamedTuple):
    scan: Scan
    sequences: Sequence[str]
    settings: Settings
    version: str


class _AlignmentTask(NamedTuple):
    pairs: Longs
    rows: Ints
    proteins: Proteins
    settings: Settings
    version: str


class ProteinSearch:
    """Does what the cache lacks, and keeps each task's result there at once.

    Attributes:
        searched_pairs: The pairs of genomes with proteins that had not met.
    """

    def __init__(
        self,
        cache: ProteinCache,
        catalog: Catalog,
        recipe: Recipe,
        workers: Workers,
        reporter: Reporter,
    ) -> None:
        self.searched_pairs = 0
        self.cache, self.catalog, self._settings = cache, catalog, recipe.settings
        self.workers, self._reporter = workers, reporter
        self._version = recipe.search_version

    def steps(self) -> Iterator[ProteinHits | None]:
        """Yield None after each task, where the caller may give up, and at last the hits."""
        if summary := self.cache.summary():
            yield read_summary(summary)
            return
        proteins, genomes = self.catalog.proteins, len(self.catalog.names)
        occurrences = Occurrences.of(proteins.of_gene, self.catalog.genome_of)
        yield from self._scan(occurrences)
        rows = np.concatenate([builtin.twins(occurrences), *self.cache.candidates()])
        wanted = np.ones((genomes, genomes), np.bool_)
        places = SEEDED_PRESETS[self._settings.preset].partners
        leads, chosen = find_leaders(rows, occurrences, wanted, places, self.workers.threads)
        rows = rows[chosen]
        scores = self._known_scores(rows)
        yield from self._align(rows, scores)
        leads, scores = builtin.significant(leads, chosen, scores)
        self.cache.add_summary(occurrences, leads, scores)
        yield ProteinHits(occurrences, builtin.as_hits(leads, scores, proteins.lengths), leads)

    def _scan(self, occurrences: Occurrences) -> Iterator[None]:
        sequences, lengths = self.catalog.proteins.sequences, self.catalog.proteins.lengths
        left = unscanned(len(lengths), list(self.cache.scans()))
        self.searched_pairs = left.genome_pairs(occurrences, len(self.catalog.names))
        if not left.missing.any():
            return
        require_same_search(self._settings, self._version)
        work = left.work(lengths)
        size = block_residues(work, float(lengths.sum()), self.workers)
        tasks = (
            _ScanTask(
                scan, [sequences[p] for p in scan.proteins.tolist()], self._settings, self._version
            )
            for scan in left.scans(lengths, size)
        )
        with self._reporter.stage("Searching", work) as advance:
            for scan, rows in self.workers.run(_scan, tasks):
                self.cache.add_scan(scan, rows)
                advance(scan.work(lengths))
                yield None

    def _known_scores(self, rows: Ints) -> Scores:
        """Return the scores of some sorted pairs, with -1 for those that were never aligned."""
        codes = np.append(pair_codes(rows[:, QUERY], rows[:, TARGET]), np.iinfo(np.int64).max)
        scores = Scores(np.full(len(rows), -1, np.int32), np.zeros(len(rows), np.float32))
        for stored, found in self.cache.alignments():
            places = np.searchsorted(codes, stored)
            kept = codes[places] == stored
            scores.score[places[kept]] = found.score[kept]
            scores.coverage[places[kept]] = found.coverage[kept]
        return scores

    def _align(self, rows: Ints, scores: Scores) -> Iterator[None]:
        """Fill in the missing scores. A task has bands of like widths, which fill vectors best."""
        pairs = np.flatnonzero(scores.score < 0)
        if not len(pairs):
            return
        require_same_search(self._settings, self._version)
        proteins = pack(self.catalog.proteins.sequences)
        margin = SEEDED_PRESETS[self._settings.preset].margin
        widths = (rows[:, HIGH] - rows[:, LOW] + 2 * margin).astype(np.int64)
        cells = widths * np.minimum(*proteins.lengths[rows[:, [QUERY, TARGET]].T])
        pairs = pairs[
            np.argsort(-np.minimum(widths[pairs], 2**15 - 1).astype(np.int16), kind="stable")
        ]
        starts = offsets_of(cells[pairs])
        size = np.clip(starts[-1] / (4 * self.workers.threads), _LEAST_CELLS, _MOST_CELLS)
        parts = (
            np.sort(pairs[run.start : run.stop])
            for run in builtin.pieces(starts, range(len(pairs)), size)
        )
        tasks = (_AlignmentTask(p, rows[p], proteins, self._settings, self._version) for p in parts)
        with self._reporter.stage("Aligning", float(starts[-1])) as advance:
            for part, found in self.workers.run(_align, tasks):
                self.cache.add_alignments(rows[part, QUERY], rows[part, TARGET], found)
                scores.score[part], scores.coverage[part] = found
                advance(float(cells[part].sum()))
                yield None


def _scan(task: _ScanTask) -> tuple[Scan, Ints]:
    require_version(task.settings, task.version)
    targets = range(len(task.scan.targets))
    queries = targets if task.scan.within else range(len(targets), len(task.sequences))
    preset = SEEDED_PRESETS[task.settings.preset]
    return task.scan, builtin.scan(pack(task.sequences), targets, queries, preset)


def _align(task: _AlignmentTask) -> tuple[Longs, Scores]:
    require_version(task.settings, task.version)
    return task.pairs, builtin.align_candidates(task.proteins, task.rows, task.settings)
