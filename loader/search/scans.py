"""Cutting the pairs of proteins that were never scanned into tasks. No result depends on how."""

from collections.abc import Iterable, Iterator
from itertools import combinations_with_replacement, product
from typing import NamedTuple

import numpy as np

from symbet.core.protein_hits import Occurrences
from symbet.core.records import Flags, Groups, Ints, Longs, offsets_of
from symbet.loader.search.builtin import pieces


class Scan(NamedTuple):
    """Each of some proteins against each of some others, or, if ``within``, against each other."""

    targets: Ints
    queries: Ints
    within: bool

    @property
    def proteins(self) -> Ints:
        return np.concatenate([self.targets, self.queries])

    @property
    def sides(self) -> tuple[Ints, Ints]:
        return self.targets, self.targets if self.within else self.queries

    def work(self, lengths: Ints) -> float:
        """Return the pairs of residues."""
        first, second = (float(lengths[side].sum()) for side in self.sides)
        return first * second / (2 if self.within else 1)


class Unscanned(NamedTuple):
    """Sets of proteins, and a symmetric table that flags each two that are still to be scanned."""

    sets: Groups
    missing: Flags

    def genome_pairs(self, occurrences: Occurrences, genome_count: int) -> int:
        """Count the pairs of genomes that have such a pair of proteins."""
        set_of = np.empty(len(self.sets.members), np.int32)
        set_of[self.sets.members] = self.sets.owners()
        holds = np.zeros((genome_count, len(self.sets)), np.float32)
        holds[occurrences.genomes, np.repeat(set_of, np.diff(occurrences.offsets))] = 1
        return int(np.count_nonzero(np.triu(holds @ self.missing @ holds.T)))

    def work(self, lengths: Ints) -> float:
        residues = np.bincount(self.sets.owners(), lengths[self.sets.members], len(self.sets))
        return float(residues @ self.missing @ residues / 2)

    def scans(self, lengths: Ints, block_residues: float) -> Iterator[Scan]:
        """Yield the scans. The smaller side is indexed, and the larger streams by.

        Proteins are in alphabetical order, so the alleles of a gene mostly share a block.
        """
        blocks = [_blocks(proteins, lengths, block_residues) for proteins in self.sets]
        for first, second in np.argwhere(np.triu(self.missing)).tolist():
            if first == second:
                pairs: Iterable[tuple[Ints, ...]] = combinations_with_replacement(blocks[first], 2)
            else:
                pairs = product(blocks[first], blocks[second])
            for one, other in pairs:
                small, large = sorted((one, other), key=lambda block: int(lengths[block].sum()))
                yield Scan(one, one[:0], True) if one is other else Scan(small, large, False)


def unscanned(protein_count: int, done: list[Scan]) -> Unscanned:
    """Find what some scans have left out, as few sets of proteins."""
    history = np.zeros(protein_count, np.int64)
    fresh = 1
    for side in (side for scan in done for side in scan.sides):
        present, renamed = np.unique(history[side], return_inverse=True)
        history[side], fresh = fresh + renamed, fresh + len(present)
    alike: Longs = np.unique(history, return_inverse=True)[1]
    missing = np.ones((alike.max(initial=-1) + 1,) * 2, np.bool_)
    for scan in done:
        rows, columns = (np.unique(alike[side]) for side in scan.sides)
        missing[np.ix_(rows, columns)] = missing[np.ix_(columns, rows)] = False
    numbers: dict[bytes, int] = {}
    set_of = np.array(
        [numbers.setdefault(row.tobytes(), len(numbers)) for row in missing], np.int64
    )
    first = np.unique(set_of, return_index=True)[1]
    sets = Groups.from_pairs(len(first), set_of[alike], np.arange(protein_count))
    return Unscanned(sets, missing[np.ix_(first, first)])


def _blocks(proteins: Ints, lengths: Ints, most: float) -> list[Ints]:
    runs = pieces(offsets_of(lengths[proteins] + 1), range(len(proteins)), most)
    return [proteins[run.start : run.stop] for run in runs]
