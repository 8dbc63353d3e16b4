"""The built-in search of one task: filter, choose each gene's partners, align."""

import math
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from symbet.core.records import Flags, Groups, Hits, Ints, Longs, offsets_of
from symbet.loader.search.alignment import Alignments, align, align_fully
from symbet.loader.search.candidates import SeedFilter
from symbet.loader.search.pair_table import BEST, COLUMNS, HIGH, LOW, QUERY, TARGET, TOTAL
from symbet.loader.search.presets import SEEDED_PRESETS, Preset
from symbet.loader.search.proteins import pack
from symbet.loader.search.scoring import bits_of
from symbet.loader.search.seeds import seed_codes
from symbet.loader.search.tasks import Task

_INDEXED_RESIDUES = 3_500_000
_STREAMED_RESIDUES = 4_000_000
_EXHAUSTIVE_PAIRS = 200_000

#: A partner is aligned whatever its rank if its windows score this share of the best partner's.
NEAR_BEST = 0.9


class _GenePairs(NamedTuple):
    """Pairs of genes, each with the row of its two sequences in some table."""

    row: Longs
    x: Ints
    y: Ints


class Search:
    """Searches a task's distinct sequences, and hands each result to all genes that have them.

    Sequences are numbered: those of indexed genomes alone, those of both sides, and the rest.
    ``matches`` and ``cells`` count the seed matches and alignment cells so far.
    """

    def __init__(self, task: Task) -> None:
        self.matches = self.cells = 0
        self._task, self._genome_of, self._wanted = task, task.genome_of(), task.wanted()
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
        self._genes = Groups.from_pairs(len(distinct), owners, np.arange(len(owners)))
        self._proteins = pack(distinct)

    def hits(self) -> Hits:
        preset = SEEDED_PRESETS.get(self._task.settings.preset)
        hits = self._seeded(preset) if preset else Hits.concatenate(self._exhaustive())
        return hits.take(np.argsort(hits.a.astype(np.int64) << 32 | hits.b))

    def _seeded(self, preset: Preset) -> Hits:
        rows, pairs = self._promising(preset)
        twins = np.zeros((len(self._genes), COLUMNS), np.int32)
        twins[:, QUERY] = twins[:, TARGET] = np.arange(len(twins))
        twins = twins[self._genes.sizes > 1]
        twin_pairs = self._gene_pairs(twins[:, QUERY], twins[:, TARGET])
        twin_pairs = twin_pairs._replace(row=twin_pairs.row + len(rows))
        rows, pairs = _compact(
            np.concatenate([rows, twins]),
            _GenePairs(*(np.r_[x, y] for x, y in zip(pairs, twin_pairs, strict=True))),
        )
        low, high = rows[:, LOW] - preset.margin, rows[:, HIGH] + preset.margin
        evalue = self._task.settings.evalue
        found = align(self._proteins, rows[:, QUERY], rows[:, TARGET], low, high, evalue)
        return self._as_hits(found, pairs, len(rows))

    def _promising(self, preset: Preset) -> tuple[Ints, _GenePairs]:
        """Return the candidates to align, and the gene pairs that chose them.

        A pair that loses within one tile would lose among all, so each tile is thinned at once.
        """
        seed_filter = SeedFilter(self._proteins, seed_codes(self._proteins.letters), preset)
        tiles = [
            self._choose(seed_filter.candidates(targets, queries), preset)
            for targets in self._pieces(self._targets, _INDEXED_RESIDUES)
            for queries in self._pieces(
                range(max(targets.start, self._queries.start), self._queries.stop),
                _STREAMED_RESIDUES,
            )
        ]
        self.matches += seed_filter.matches
        if len(tiles) == 1:
            return tiles[0]
        none = np.empty((0, COLUMNS), np.int32)
        return self._choose(np.concatenate([none, *(rows for rows, _ in tiles)]), preset)

    def _pieces(self, sequences: range, most_residues: int) -> list[range]:
        starts = self._proteins.starts[sequences.start : sequences.stop + 1]
        count = math.ceil((starts[-1] - starts[0]) / most_residues)
        cuts = np.unique(np.searchsorted(starts, np.linspace(starts[0], starts[-1], count + 1)))
        return [range(*ends) for ends in pairwise((cuts + sequences.start).tolist())]

    def _choose(self, rows: Ints, preset: Preset) -> tuple[Ints, _GenePairs]:
        """Keep the gene pairs in which either gene is among the other's best in its genome."""
        pairs = self._gene_pairs(rows[:, QUERY], rows[:, TARGET])
        genes, others = np.concatenate([pairs.x, pairs.y]), np.concatenate([pairs.y, pairs.x])
        contests = genes.astype(np.int64) * len(self._wanted) + self._genome_of[others]
        chosen = np.zeros(len(contests), np.bool_)
        for column in (BEST, TOTAL):
            chosen |= _leaders(contests, np.tile(rows[pairs.row, column], 2), preset.partners)
        kept = np.flatnonzero(chosen.reshape(2, -1).any(axis=0))
        return _compact(rows, _GenePairs(pairs.row[kept], pairs.x[kept], pairs.y[kept]))

    def _exhaustive(self) -> Iterator[Hits]:
        step = 1 + _EXHAUSTIVE_PAIRS // (1 + len(self._targets))
        for first in self._queries[::step]:
            queries = np.arange(first, min(first + step, self._queries.stop))
            rows = np.argwhere(queries[:, None] >= np.arange(len(self._targets))).astype(np.int32)
            rows[:, QUERY] += first
            rows, pairs = _compact(rows, self._gene_pairs(rows[:, QUERY], rows[:, TARGET]))
            evalue = self._task.settings.evalue
            found = align_fully(self._proteins, rows[:, QUERY], rows[:, TARGET], evalue)
            yield self._as_hits(found, pairs, len(rows))

    def _gene_pairs(self, first: Ints, second: Ints) -> _GenePairs:
        """Return each two genes that have these sequences and whose genomes are a wanted pair."""
        genes, sizes = self._genes, self._genes.sizes
        counts = sizes[first] * sizes[second]
        row = np.repeat(np.arange(len(first)), counts)
        first, second = first[row], second[row]
        i, j = np.divmod(np.arange(len(row)) - offsets_of(counts)[row], sizes[second])
        x, y = genes.members[genes.offsets[first] + i], genes.members[genes.offsets[second] + j]
        kept = self._wanted[self._genome_of[x], self._genome_of[y]] & ((first != second) | (x < y))
        return _GenePairs(row[kept], x[kept], y[kept])

    def _as_hits(self, found: Alignments, pairs: _GenePairs, rows: int) -> Hits:
        self.cells += found.cells
        result = np.full(rows, -1)
        result[found.pair] = np.arange(len(found.pair))
        kept = result[pairs.row] >= 0
        result, numbers = result[pairs.row[kept]], self._task.gene_numbers()
        x, y = numbers[pairs.x[kept]], numbers[pairs.y[kept]]
        bits = bits_of(found.score).astype(np.float32)[result]
        coverage = np.minimum(found.coverage_a, found.coverage_b)[result]
        soh = -np.log10(np.maximum(found.evalue, math.ulp(0))).astype(np.float32)[result]
        return Hits(
            np.minimum(x, y), np.maximum(x, y), bits, bits, found.evalue[result], coverage, soh
        )


def _compact(rows: Ints, pairs: _GenePairs) -> tuple[Ints, _GenePairs]:
    """Drop the rows that no gene pair refers to."""
    used = np.zeros(len(rows), np.bool_)
    used[pairs.row] = True
    return rows[used], pairs._replace(row=(np.cumsum(used) - 1)[pairs.row])


def _leaders(contests: Longs, scores: Ints, places: int) -> Flags:
    """Mark the entries with one of their contest's best distinct scores, or one near the best."""
    codes = contests << 31 | (np.iinfo(np.int32).max - scores)
    order = np.argsort(codes)
    place = np.cumsum(np.diff(codes[order], prepend=-1) != 0)
    opens = np.diff(contests[order], prepend=-1) != 0
    winner = np.maximum.accumulate(np.where(opens, np.arange(len(order)), 0))
    scores = scores[order]
    leads = np.empty(len(order), np.bool_)
    leads[order] = (place - place[winner] < places) | (scores >= NEAR_BEST * scores[winner])
    return leads
