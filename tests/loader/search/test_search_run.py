import os
import pickle
import platform
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from symbet.algorithms.simulation import simulate
from symbet.core.errors import SymbetError
from symbet.core.progress import Reporter
from symbet.core.settings import PRESETS, Settings
from symbet.core.workers import Workers
from symbet.loader.formats.proteomes import read_proteomes
from symbet.loader.search import builtin, run, simd
from symbet.loader.search.alignment import align_pair
from symbet.loader.search.tasks import plan_tasks
from symbet.loader.search.version import search_version
from symbet.loader.symbets import find_symbets
from tests.reference.alignment_inputs import (
    all_pairs,
    gene_pairs,
    genome_of,
    genomes,
    mutated,
    protein,
    rows,
    search,
)


@pytest.fixture(scope="module")
def clade():
    """Genomes with families larger than any preset's partners, and with shared sequences."""
    simulation = simulate(5, 12, seed=1, divergence=0.7, ancient_duplication=4, length=100)
    lists = [list(proteome.sequences) for proteome in simulation.proteomes]
    return genomes(*lists, lists[0][:20] + lists[3][:20] + lists[3][:3], lists[1])


@pytest.fixture(scope="module")
def mollicutes(data):
    return read_proteomes([data / "proteomes/mollicutes"])


def symbets(proteomes, pairs=None, **settings):
    hits = search(proteomes, pairs, **settings)
    return gene_pairs(find_symbets(hits, genome_of(proteomes), Settings()))


@pytest.mark.parametrize("preset", PRESETS)
def test_a_pairs_hits_are_the_same_alone_and_among_others(clade, preset):
    alone = [row for pair in all_pairs(7) for row in rows(search(clade, [pair], preset=preset))]
    assert len(alone) > 1000
    assert rows(search(clade, preset=preset)) == sorted(alone)


def test_hits_do_not_depend_on_tasks_tiles_or_threads(clade, monkeypatch):
    expected = rows(search(clade))
    monkeypatch.setattr(builtin, "_INDEXED_RESIDUES", 5000)
    monkeypatch.setattr(builtin, "_STREAMED_RESIDUES", 7000)
    assert rows(search(clade)) == expected
    monkeypatch.setattr(run, "_LEAST_BLOCK", 1)
    assert rows(search(clade, threads=3)) == expected


def test_hits_do_not_depend_on_the_order_of_genomes_or_genes(clade):
    hits = search(clade)
    mirrored = search(genomes(*(proteome.sequences[::-1] for proteome in clade[::-1])))
    last = sum(map(len, clade)) - 1
    assert rows(replace(mirrored, a=last - mirrored.b, b=last - mirrored.a)) == rows(hits)


@pytest.mark.parametrize("count", [0, 1, 11])
def test_each_asked_pair_is_completed_once_and_progress_adds_up(clade, monkeypatch, count):
    class Progress(Reporter):
        left = None

        @contextmanager
        def stage(self, name, total=None):
            amounts = []
            yield amounts.append
            self.left = total - sum(amounts)

    monkeypatch.setattr(run, "_LEAST_BLOCK", 1)
    pairs, progress = np.random.default_rng(count).permutation(all_pairs(7))[:count], Progress()
    parts = list(run.search_pairs(clade, pairs, Settings(), Workers(2), progress))
    assert sorted(pair for part in parts for pair in part.pairs.tolist()) == sorted(pairs.tolist())
    for part in parts:
        found = np.stack([genome_of(clade)[part.hits.a], genome_of(clade)[part.hits.b]], axis=1)
        assert set(map(tuple, found.tolist())) <= set(map(tuple, part.pairs.tolist()))
        assert (part.hits.a < part.hits.b).all()
    assert progress.left == 0


def test_a_new_genome_is_the_only_one_indexed(clade):
    pairs = np.array([sorted((3, other)) for other in range(7)], np.int32)
    tasks = list(plan_tasks(clade, pairs, Settings(), 20_000))
    assert len(tasks) > 1
    assert {genome for task in tasks for genome in task.genomes[task.pairs[:, 0]]} == {3}


def test_a_task_travels_but_not_to_another_version(clade):
    (task,) = plan_tasks(clade, all_pairs(2), Settings(), 10**6)
    travelled = run.search_task(pickle.loads(pickle.dumps(task)))
    assert rows(travelled.hits) == rows(search(clade[:2]))
    with pytest.raises(SymbetError, match="same versions"):
        run.search_task(replace(task, version="builtin r0"))


def test_exhaustive_hits_are_the_significant_full_alignments(clade):
    sequences = [*clade[0].sequences[:15], *clade[1].sequences[:15]]
    expected = {
        (a, b): (found.bits, found.evalue, min(found.coverage_a, found.coverage_b))
        for b in range(30)
        for a in range(b)
        if (found := align_pair(sequences[a], sequences[b])).evalue <= 1e-6
    }
    hits = search(genomes(sequences[:15], sequences[15:]), preset="exhaustive", evalue=1e-6)
    assert len(expected) > 10
    assert {row[:2]: row[3:6] for row in rows(hits)} == expected


def test_identical_and_equally_scoring_paralogs_all_tie():
    random = np.random.default_rng(8)
    gene = protein(random, 200) + "W" * 3 + protein(random, 25)
    twins = [gene + "D" * 25 + protein(random, 20) for _ in range(12)]
    found = symbets(genomes([gene], [*twins, *[twins[0]] * 12, mutated(random, gene, 0.3)]))
    assert found == {(0, paralog) for paralog in range(1, 25)}


def test_a_gene_keeps_several_hits_in_a_genome():
    random = np.random.default_rng(9)
    gene = protein(random, 300)
    paralogs = [mutated(random, gene, rate) for rate in (0.1, 0.3, 0.5)]
    hits = search(genomes([gene, paralogs[1], paralogs[2]], paralogs), [(0, 1)])
    assert {(0, 3), (0, 4), (0, 5)} <= gene_pairs(hits)


@pytest.mark.parametrize("preset", PRESETS)
def test_rare_letters_tiny_proteins_and_empty_genomes_are_searched(preset):
    random = np.random.default_rng(10)
    odd = protein(random, 40) + "BJOUXZ" + protein(random, 40)
    genes = ["M", "MK", "X" * 300, "Q" * 300]
    proteomes = genomes([*genes, odd], [], [*genes, "M" + odd], ["A"])
    assert gene_pairs(search(proteomes, preset=preset)) == {(4, 9)}
    assert not len(search(proteomes, [(1, 1)], preset=preset))


def test_a_protein_as_long_as_titin_is_aligned_from_end_to_end():
    random = np.random.default_rng(11)
    titin = protein(random, 35_000)
    hits = search(genomes([titin], [mutated(random, titin, 0.05, 0.001)]), [(0, 1)])
    assert hits.bits_ab[0] > 60_000
    assert hits.coverage[0] > 0.99
    assert (hits.evalue[0], hits.soh[0]) == (0, pytest.approx(323.3, abs=0.01))


def test_the_version_follows_the_settings_that_change_hits():
    changed = [Settings(), Settings(preset="fast"), Settings(evalue=1e-5)]
    assert len(set(map(search_version, changed))) == 3
    assert search_version(Settings(coverage=0.7, tolerance=0.1)) == search_version(Settings())


@pytest.mark.skipif(platform.machine() != "x86_64" or simd.LANES < 32, reason="needs AVX2")
@pytest.mark.parametrize("features", ["+avx2,+popcnt", ""], ids=["AVX2", "portable"])
def test_other_instruction_sets_give_the_same_hits(clade, features, request):
    script = (
        "import pickle, sys; from tests.reference.alignment_inputs import rows, search;"
        "pickle.dump(rows(search(pickle.load(sys.stdin.buffer))), sys.stdout.buffer)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script],
        input=pickle.dumps(clade),
        stdout=subprocess.PIPE,
        cwd=request.config.rootpath,
        env=os.environ | {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": features},
        check=True,
    )
    assert pickle.loads(done.stdout) == rows(search(clade))


def test_the_default_finds_diamonds_symbets(data, mollicutes):
    sample = mollicutes[::6]
    genes = [(proteome.name, gene) for proteome in sample for gene in proteome.ids]
    number = dict(zip(genes, range(len(genes)), strict=True))
    table = pd.read_csv(data / "reference/mollicutes.diamond-symbets.tsv.gz", sep="\t")
    expected = {
        tuple(sorted((number[row[:2]], number[row[2:4]])))
        for row in table.itertuples(index=False)
        if row[:2] in number and row[2:4] in number
    }
    assert len(expected & symbets(sample)) >= 0.95 * len(expected) > 1000


def test_the_default_finds_the_exhaustive_symbets(mollicutes):
    sample = genomes(mollicutes[8].sequences, mollicutes[17].sequences[::3])
    expected = symbets(sample, [(0, 1)], preset="exhaustive")
    assert len(expected & symbets(sample, [(0, 1)])) >= 0.97 * len(expected) > 100


def test_a_shuffled_proteome_has_almost_no_symbets(mollicutes):
    random = np.random.default_rng(12)
    shuffled = ["".join(random.permutation(list(s))) for s in mollicutes[0].sequences]
    proteomes = [replace(mollicutes[0], sequences=shuffled), *mollicutes[1:]]
    found = symbets(proteomes, [(0, other) for other in range(1, len(proteomes))])
    assert len({a for a, _ in found}) < 0.005 * len(shuffled)
