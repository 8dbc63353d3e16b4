"""The search of one task by an installed aligner, with its genomes pooled into two files."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from symbet.core.records import Doubles, Hits, Longs
from symbet.core.settings import Settings
from symbet.loader.formats.hsps import Hsps, summarise_hsps
from symbet.loader.search.aligners import OUTPUT, QUERIES, TARGETS, installed_aligner, run_command
from symbet.loader.search.scoring import bits_of, evalues_of
from symbet.loader.search.tasks import Task

_COLUMNS = 8


def search_pooled(task: Task) -> Hits:
    """Align the task's two sides in both directions, and keep the wanted pairs of genomes."""
    sequences, genome_of = list(chain.from_iterable(task.sequences)), task.genome_of()
    lengths = np.array(list(map(len, sequences)), np.int32)
    left, right = (np.flatnonzero(np.isin(genome_of, side)) for side in task.pairs.T)
    tables = [_align(sequences, left, right, task.settings)]
    if not np.array_equal(left, right):
        back = _align(sequences, right, left, task.settings)
        tables.append(back[~(np.isin(back[:, 0], left) & np.isin(back[:, 1], right))])
    table = np.concatenate(tables)
    query, target, score, *ends = np.delete(table, 3, axis=1).T.astype(np.int32, order="C")
    evalue = table[:, 3]
    if not installed_aligner(task.settings).fixes_database_size:
        evalue = evalues_of(2 * score, lengths[query], lengths[target])
    # Printed bit scores are rounded, which would make ties.
    hsps = Hsps(query, target, bits_of(2 * score).astype(np.float32), evalue, *ends)
    wanted = task.wanted()[genome_of[query], genome_of[target]]
    hits = summarise_hsps(hsps.take(wanted & (evalue <= task.settings.evalue)), lengths)
    numbers = task.gene_numbers()
    return replace(hits, a=numbers[hits.a], b=numbers[hits.b])


def _align(sequences: Sequence[str], queries: Longs, targets: Longs, settings: Settings) -> Doubles:
    nothing = np.empty((0, _COLUMNS))
    if not len(queries) or not len(targets):
        return nothing
    aligner = installed_aligner(settings)
    sensitivity = aligner.sensitivities[settings.preset]
    with tempfile.TemporaryDirectory(prefix="symbet-") as name:
        folder = Path(name)
        for file, genes in ((QUERIES, queries), (TARGETS, targets)):
            (folder / file).write_text("".join(f">{gene}\n{sequences[gene]}\n" for gene in genes))
        for command in aligner.commands(sensitivity, settings.evalue, len(targets)):
            run_command(command, folder)
        return np.loadtxt(folder / OUTPUT, ndmin=2) if (folder / OUTPUT).stat().st_size else nothing
