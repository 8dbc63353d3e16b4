"""Genes to hits."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from symbet.core.progress import Reporter
from symbet.core.records import Doubles, Ints, PairHits, Proteome
from symbet.core.settings import Settings
from symbet.core.workers import Workers
from symbet.loader.search.builtin import Search
from symbet.loader.search.pooled import search_pooled
from symbet.loader.search.tasks import Task, plan_tasks
from symbet.loader.search.version import require_version

_LEAST_BLOCK, _MOST_BLOCK = 300_000, 8_000_000
_EXHAUSTIVE_BLOCK = 100_000
_BYTES_PER_RESIDUE = 60
#: Keeps a few residues that are left over from making a further block.
_SLACK = 1.05


def search_pairs(
    proteomes: Sequence[Proteome],
    pairs: Ints,
    settings: Settings,
    workers: Workers,
    reporter: Reporter,
) -> Iterator[PairHits]:
    """Yield the hits of genome pairs, some whole pairs at a time, before the coverage rule.

    ``proteomes`` is sorted by name, and ``pairs`` has rows ``(i, j)`` of positions with ``i <= j``.
    A genome paired with itself gives the hits between its different genes.
    """
    residues = np.array([sum(map(len, proteome.sequences)) for proteome in proteomes], np.float64)
    total = _work(residues, pairs)
    size = block_residues(total, residues[np.unique(pairs)].sum(), workers)
    size = _EXHAUSTIVE_BLOCK if settings.preset == "exhaustive" else size
    tasks = plan_tasks(proteomes, pairs, settings, size)
    with reporter.stage("Searching", total) as advance:
        for found in workers.run(search_task, tasks):
            advance(_work(residues, found.pairs))
            yield found


def search_task(task: Task) -> PairHits:
    """Search one task, on this machine or on another."""
    require_version(task.settings, task.version)
    hits = Search(task).hits() if task.settings.engine == "builtin" else search_pooled(task)
    return PairHits(np.sort(task.genomes[task.pairs], axis=1).astype(np.int32), hits)


def _work(residues: Doubles, pairs: Ints) -> float:
    """Return the pairs of residues in these pairs of genomes."""
    return float(residues[pairs].prod(axis=1) @ np.where(pairs[:, 0] == pairs[:, 1], 0.5, 1))


def block_residues(work: float, residues: float, workers: Workers) -> int:
    """Return the largest size that keeps all threads busy, and each task in its share of memory.

    A block's seeds are sorted anew for each task, so fewer blocks are less work.
    """
    square = _SLACK * math.sqrt(work / workers.threads)
    # A few new genomes against many make one row of tasks rather than a square.
    row = residues / (2 * workers.threads)
    fitting = workers.memory / (2 * _BYTES_PER_RESIDUE * workers.threads)
    return int(max(_LEAST_BLOCK, min(max(square, row), fitting, _MOST_BLOCK)))
