"""Cutting a set of genome pairs into tasks. No hit depends on how it is cut."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from symbet.core.records import Flags, Ints, Longs, Proteome, offsets_of
from symbet.core.settings import Settings
from symbet.loader.search.version import search_version


@dataclass(frozen=True)
class Task:
    """Some genome pairs, with all that a worker needs to search them.

    Attributes:
        genomes: The positions of the genomes involved, in ascending order.
        sequences: Each of these genomes' proteins.
        first_genes: The number of each one's first gene.
        pairs: Rows of positions in ``genomes``. The first column's genomes are indexed, and the
            second's are looked up there.
        version: The search version that the worker must have.
    """

    genomes: Ints
    sequences: Sequence[Sequence[str]]
    first_genes: Longs
    pairs: Ints
    settings: Settings
    version: str

    def genome_of(self) -> Ints:
        """Return the position in ``genomes`` for each of the task's genes."""
        sizes = list(map(len, self.sequences))
        return np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)

    def gene_numbers(self) -> Ints:
        """Return the number that each of the task's genes has among all genomes."""
        offsets = offsets_of(list(map(len, self.sequences)))
        shifts = (self.first_genes - offsets[:-1])[self.genome_of()]
        return np.asarray(np.arange(offsets[-1]) + shifts, np.int32)

    def wanted(self) -> Flags:
        """Return a symmetric table that marks the pairs."""
        table = np.zeros((len(self.genomes), len(self.genomes)), np.bool_)
        table[self.pairs[:, 0], self.pairs[:, 1]] = table[self.pairs[:, 1], self.pairs[:, 0]] = True
        return table


def plan_tasks(
    proteomes: Sequence[Proteome], pairs: Ints, settings: Settings, block_residues: int
) -> Iterator[Task]:
    """Group the genomes into blocks, and yield a task for each two blocks that have pairs.

    Genomes with more pairs come first, so that a few new ones are indexed and all others stream by.
    """
    degrees = np.bincount(pairs.ravel(), minlength=len(proteomes))
    order = np.argsort(-degrees, kind="stable")[: np.count_nonzero(degrees)]
    rank, block = np.zeros((2, len(proteomes)), np.int64)
    rank[order] = np.arange(len(order))
    block[order] = list(_blocks([proteomes[genome] for genome in order], block_residues))
    pairs = np.where((rank[pairs[:, 0]] > rank[pairs[:, 1]])[:, None], pairs[:, ::-1], pairs)
    left, right = block[pairs].T
    # A block against itself is half the work, so those tasks go last and even out the workers.
    keys = (left == right).astype(np.int64) << 62 | left << 31 | right
    by_key = np.argsort(keys, kind="stable")
    first_genes = offsets_of(list(map(len, proteomes)))
    version = search_version(settings)
    for rows in np.split(by_key, np.flatnonzero(np.diff(keys[by_key], prepend=-1)))[1:]:
        genomes, local = np.unique(pairs[rows], return_inverse=True)
        sequences = [proteomes[genome].sequences for genome in genomes]
        local = local.reshape(-1, 2)
        yield Task(
            genomes, sequences, first_genes[genomes], local.astype(np.int32), settings, version
        )


#: A sequence that its block already holds is not searched again, but its hits take room.
_REPEAT_WEIGHT = 0.15
_MOST_GENOMES = 256


def _blocks(proteomes: Sequence[Proteome], most_residues: int) -> Iterator[int]:
    """Yield each genome's block."""
    block, members, size = 0, 0, 0.0
    held: set[str] = set()
    for proteome in proteomes:
        residues = sum(map(len, proteome.sequences))
        repeated = sum(map(len, held.intersection(proteome.sequences)))
        size += residues - (1 - _REPEAT_WEIGHT) * repeated
        if members == _MOST_GENOMES or (members and size > most_residues):
            block, members, size, held = block + 1, 0, residues, set()
        members += 1
        held.update(proteome.sequences)
        yield block
