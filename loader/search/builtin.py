"""The steps of the built-in search on distinct proteins: scan, choose the leaders, align."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from symbet.core.protein_hits import Leads, Occurrences, ProteinHits
from symbet.core.records import Floats, Hits, Ints, Longs, pair_codes
from symbet.core.settings import Settings
from symbet.loader.search.alignment import align
from symbet.loader.search.candidates import SeedFilter
from symbet.loader.search.leaders import find_leaders
from symbet.loader.search.pair_table import COLUMNS, HIGH, LOW, QUERY, TARGET
from symbet.loader.search.presets import SEEDED_PRESETS, Preset
from symbet.loader.search.proteins import Proteins, pack
from symbet.loader.search.scoring import bits_of, evalues_of
from symbet.loader.search.seeds import seed_codes
from symbet.loader.search.tasks import Task

_INDEXED_RESIDUES = 9_500_000
_STREAMED_RESIDUES = 9_500_000
_EXHAUSTIVE_PAIRS = 200_000


class Scores(NamedTuple):
    """The alignments of some pairs of proteins. One that is not significant has a score of 0."""

    score: Ints
    coverage: Floats


def scan(proteins: Proteins, targets: range, queries: range, preset: Preset) -> Ints:
    """Return the candidates between each query and the targets before it."""
    seed_filter = SeedFilter(proteins, seed_codes(proteins.letters), preset)
    tiles = [
        seed_filter.candidates(indexed, streamed)
        for indexed in pieces(proteins.starts, targets, _INDEXED_RESIDUES)
        for streamed in pieces(
            proteins.starts,
            range(max(indexed.start, queries.start), queries.stop),
            _STREAMED_RESIDUES,
        )
    ]
    return np.concatenate([np.empty((0, COLUMNS), np.int32), *tiles])


def pieces(starts: Ints | Longs, items: range, most: float) -> list[range]:
    """Cut some items, which follow each other at these starts, into even runs of at most a size."""
    starts = starts[items.start : items.stop + 1]
    count = math.ceil((starts[-1] - starts[0]) / most)
    cuts = np.unique(np.searchsorted(starts, np.linspace(starts[0], starts[-1], count + 1)))
    return [range(*ends) for ends in pairwise((cuts + items.start).tolist())]


def renumbered(rows: Ints, numbers: Ints) -> Ints:
    """Give the proteins of some candidates these numbers, with the lower as the query."""
    result = np.empty_like(rows)
    query, target = numbers[rows[:, QUERY]], numbers[rows[:, TARGET]]
    turned = query > target
    result[:] = rows
    result[:, QUERY], result[:, TARGET] = np.minimum(query, target), np.maximum(query, target)
    result[:, LOW] = np.where(turned, -rows[:, HIGH], rows[:, LOW])
    result[:, HIGH] = np.where(turned, -rows[:, LOW], rows[:, HIGH])
    return result


def twins(occurrences: Occurrences) -> Ints:
    """Return a candidate for each protein of several genes with itself."""
    repeated = np.flatnonzero(np.bincount(occurrences.protein_of()) > 1)
    rows = np.zeros((len(repeated), COLUMNS), np.int32)
    rows[:, QUERY] = rows[:, TARGET] = repeated
    return rows


def align_candidates(proteins: Proteins, rows: Ints, settings: Settings) -> Scores:
    a, b = rows[:, QUERY], rows[:, TARGET]
    if preset := SEEDED_PRESETS.get(settings.preset):
        low, high = rows[:, LOW] - preset.margin, rows[:, HIGH] + preset.margin
    else:
        low, high = -proteins.lengths[a], proteins.lengths[b]
    found = align(proteins, a, b, low, high, settings.evalue)
    scores = Scores(np.zeros(len(rows), np.int32), np.zeros(len(rows), np.float32))
    scores.score[found.pair] = found.score
    scores.coverage[found.pair] = np.minimum(found.coverage_a, found.coverage_b)
    return scores


def as_hits(leads: Leads, scores: Scores, lengths: Ints) -> Hits:
    """Return the hits of some pairs of proteins, all of them significant."""
    a, b = leads.proteins.reshape(-1, 2).T.copy()
    bits = bits_of(scores.score).astype(np.float32)
    evalue = evalues_of(scores.score, lengths[a], lengths[b])
    soh = -np.log10(np.maximum(evalue, math.ulp(0))).astype(np.float32)
    return Hits(a, b, bits, bits, evalue, scores.coverage, soh)


def significant(leads: Leads, chosen: Longs, scores: Scores) -> tuple[Leads, Scores]:
    """Keep the significant ones of the chosen candidates, whose scores these are."""
    kept = np.flatnonzero(scores.score)
    return leads.take(chosen[kept]), Scores(scores.score[kept], scores.coverage[kept])


class Search:
    """Searches the distinct proteins of a task's genome pairs, in memory.

    Proteins are numbered: those of indexed genomes alone, those of both sides, and the rest.
    """

    def __init__(self, task: Task) -> None:
        self._task, self._wanted = task, task.wanted()
        indexed, streamed = (
            dict.fromkeys(chain.from_iterable(task.sequences[g] for g in np.unique(side)))
            for side in task.pairs.T
        )
        distinct = [*sorted(indexed, key=streamed.__contains__)]
        distinct += [sequence for sequence in streamed if sequence not in indexed]
        self._targets = range(len(indexed))
        self._queries = range(len(distinct) - len(streamed), len(distinct))
        number = dict(zip(distinct, range(len(distinct)), strict=True))
        owners = [number[sequence] for sequence in chain.from_iterable(task.sequences)]
        self._occurrences = Occurrences.of(np.array(owners, np.int32), task.genome_of())
        self._proteins = pack(distinct)

    def hits(self) -> Hits:
        """Return the hits between genes, in the order of their numbers among all genomes."""
        preset = SEEDED_PRESETS.get(self._task.settings.preset)
        parts = [self._seeded(preset)] if preset else self._exhaustive()
        hits = Hits.concatenate(chain.from_iterable(parts))
        numbers = self._task.gene_numbers()
        hits = hits.take(np.argsort(pair_codes(hits.a, hits.b)))
        return replace(hits, a=numbers[hits.a], b=numbers[hits.b])

    def _seeded(self, preset: Preset) -> Iterator[Hits]:
        rows = scan(self._proteins, self._targets, self._queries, preset)
        rows = renumbered(rows, np.arange(len(self._proteins.lengths), dtype=np.int32))
        return self._aligned(np.concatenate([rows, twins(self._occurrences)]), preset.partners)

    def _exhaustive(self) -> Iterator[Iterator[Hits]]:
        """Make every pair a candidate. None has a window, so all tie and lead."""
        step = 1 + _EXHAUSTIVE_PAIRS // (1 + len(self._targets))
        for first in self._queries[::step]:
            queries = np.arange(first, min(first + step, self._queries.stop))
            later, earlier = np.nonzero(queries[:, None] > np.arange(len(self._targets)))
            rows = np.zeros((len(later), COLUMNS), np.int32)
            rows[:, QUERY], rows[:, TARGET] = earlier, later + first
            yield self._aligned(rows, 1)
        yield self._aligned(twins(self._occurrences), 1)

    def _aligned(self, rows: Ints, places: int) -> Iterator[Hits]:
        leads, chosen = find_leaders(rows, self._occurrences, self._wanted, places)
        scores = align_candidates(self._proteins, rows[chosen], self._task.settings)
        leads, scores = significant(leads, chosen, scores)
        hits = as_hits(leads, scores, self._proteins.lengths)
        return ProteinHits(self._occurrences, hits, leads).gene_hits(self._wanted)
