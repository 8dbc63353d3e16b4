"""The built-in search: beside pooled DIAMOND, by preset, against the machine, and on noise."""

import sys
import tempfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np

from benchmarks.harness import THREADS, data, process, table, timed
from symbet.algorithms.simulation import simulate
from symbet.core.progress import Reporter
from symbet.core.records import Hits, Ints, Longs, Proteome, pair_codes
from symbet.core.settings import DATABASE_SIZE, Settings
from symbet.core.workers import Workers
from symbet.loader.formats.hsps import Hsps, summarise_hsps
from symbet.loader.formats.proteomes import read_proteomes
from symbet.loader.search import simd
from symbet.loader.search.alignment import align
from symbet.loader.search.candidates import WINDOW, SeedFilter
from symbet.loader.search.pair_table import HIGH, LOW, QUERY, TARGET
from symbet.loader.search.presets import SEEDED_PRESETS
from symbet.loader.search.proteins import pack
from symbet.loader.search.run import search_pairs
from symbet.loader.search.seeds import seed_codes
from symbet.loader.search.simd import LANES
from symbet.loader.symbets import find_symbets

DATASETS = ("mollicutes", "cog12", "phages")
_SAMPLE = np.array([[0, 7], [3, 12], [8, 17], [5, 20]], np.int32)
_ROUNDS = 20_000_000


@dataclass(frozen=True)
class Searched:
    seconds: float
    hits: Hits


@cache
def _proteomes(dataset: str) -> list[Proteome]:
    return read_proteomes([data("proteomes") / dataset])


@cache
def pooled_diamond(dataset: str) -> Searched:
    """Search all proteins of a data set against themselves with DIAMOND, timing that alone."""
    sequences = [sequence for proteome in _proteomes(dataset) for sequence in proteome.sequences]
    with tempfile.TemporaryDirectory() as name:
        folder, common = Path(name), ("--db", "all", "--threads", THREADS, "--quiet")
        (folder / "all.faa").write_text("".join(f">{i}\n{s}\n" for i, s in enumerate(sequences)))
        process("diamond", "makedb", "--in", "all.faa", *common, cwd=folder)
        options = f"--more-sensitive -k0 -e 1e-3 --dbsize {DATABASE_SIZE} -q all.faa -o all.tsv"
        columns = "--outfmt 6 qseqid sseqid bitscore evalue qstart qend sstart send"
        done = process("diamond", "blastp", *common, *options.split(), *columns.split(), cwd=folder)
        query, target, bits, evalue, *ends = np.loadtxt(folder / "all.tsv").T
    query, target, *ends = (column.astype(np.int32) for column in (query, target, *ends))
    hsps = Hsps(query, target, bits.astype(np.float32), evalue, *ends)
    return Searched(done.seconds, summarise_hsps(hsps, np.array(list(map(len, sequences)))))


def _search(
    proteomes: Sequence[Proteome], pairs: Ints | None = None, preset: str = "default"
) -> Searched:
    asked = np.array(np.triu_indices(len(proteomes)), np.int32).T if pairs is None else pairs
    parts = search_pairs(proteomes, asked, Settings(preset=preset), Workers(THREADS), Reporter())
    return Searched(*timed(lambda: Hits.concatenate(part.hits for part in parts)))


@cache
def _whole(dataset: str) -> Searched:
    return _search(_proteomes(dataset))


def _against_all(genome: int, count: int) -> Ints:
    return np.array([sorted((genome, other)) for other in range(count)], np.int32)


def _symbets(proteomes: Sequence[Proteome], hits: Hits) -> Hits:
    genome_of = np.repeat(np.arange(len(proteomes), dtype=np.int32), list(map(len, proteomes)))
    return find_symbets(hits, genome_of, Settings())


def _recall(proteomes: Sequence[Proteome], found: Hits, reference: Hits) -> float:
    def codes(hits: Hits) -> Longs:
        symbets = _symbets(proteomes, hits)
        return pair_codes(symbets.a, symbets.b)

    return float(np.isin(codes(reference), codes(found)).mean())


def _beside_diamond() -> Iterator[Sequence[object]]:
    for dataset in DATASETS:
        own, peer = _whole(dataset), pooled_diamond(dataset)
        ratio, recall = (
            peer.seconds / own.seconds,
            _recall(_proteomes(dataset), own.hits, peer.hits),
        )
        yield (
            dataset,
            f"{own.seconds:.1f}",
            f"{peer.seconds:.1f}",
            f"{ratio:.1f}",
            f"{recall:.1%}",
        )


def _presets() -> Iterator[Sequence[object]]:
    proteomes = _proteomes("mollicutes")
    exhaustive = _search(proteomes, _SAMPLE, "exhaustive")
    for preset in SEEDED_PRESETS:
        sample = _search(proteomes, _SAMPLE, preset)
        whole = _whole("mollicutes") if preset == "default" else _search(proteomes, None, preset)
        recall = _recall(proteomes, sample.hits, exhaustive.hits)
        yield (
            preset,
            f"{whole.seconds:.1f}",
            f"{_recall(proteomes, whole.hits, pooled_diamond('mollicutes').hits):.1%}",
            f"{exhaustive.seconds / sample.seconds:.0f}",
            f"{recall:.1%}",
        )


def _adding() -> Iterator[Sequence[object]]:
    for dataset in DATASETS:
        proteomes = _proteomes(dataset)
        seconds = _search(proteomes, _against_all(len(proteomes) // 2, len(proteomes))).seconds
        yield dataset, len(proteomes), f"{seconds:.2f}", f"{seconds / _whole(dataset).seconds:.1%}"


@numba.njit  # type: ignore[untyped-decorator]
def _spin_cells(values: Any) -> None:
    """Do the eight operations that a cell of Smith-Waterman cannot do without, in registers."""
    gain = score = down = across = best = simd.load(values, 0, LANES)
    diagonal = simd.load(values, LANES, LANES)
    for _ in range(_ROUNDS):
        raised = simd.maximum(simd.add_saturating(diagonal, gain), down)
        diagonal, score = score, simd.maximum(raised, across)
        opened = simd.subtract_saturating(raised, 24)
        down = simd.maximum(simd.subtract_saturating(down, 2), opened)
        across = simd.maximum(simd.subtract_saturating(across, 2), opened)
        best = simd.maximum(best, score)
    simd.store(values, 0, best)


@numba.njit  # type: ignore[untyped-decorator]
def _spin_windows(letters: Any) -> int:
    """Compare windows that are all in the first-level cache."""
    window, total = simd.load(letters, 0, WINDOW), 0
    for match in range(_ROUNDS):
        total += simd.count_equal(window, simd.load(letters, match * 37 & 4095, WINDOW))
    return total


def _rates() -> Iterator[Sequence[object]]:
    first, second = (proteome.sequences for proteome in _proteomes("cog12")[:2])
    proteins, preset = pack([*first, *second]), SEEDED_PRESETS["default"]
    seed_filter = SeedFilter(proteins, seed_codes(proteins.letters), preset)
    sides = range(len(first)), range(len(first), len(proteins.lengths))
    filtering, rows = timed(lambda: seed_filter.candidates(*sides))
    bands = (
        rows[:, QUERY],
        rows[:, TARGET],
        rows[:, LOW] - preset.margin,
        rows[:, HIGH] + preset.margin,
    )
    aligning, found = timed(lambda: align(proteins, *bands, 1e-3))
    windows, _ = timed(lambda: _spin_windows(proteins.letters), 3)
    cells, _ = timed(lambda: _spin_cells(np.ones(2 * LANES, np.int16)), 3)
    for name, rate, limit in (
        ("seed matches", seed_filter.matches / filtering, _ROUNDS / windows),
        ("alignment cells", found.cells / aligning, _ROUNDS * LANES / cells),
    ):
        yield name, f"{rate:.2e}", f"{limit:.2e}", f"{rate / limit:.0%}"


def _shuffled() -> Iterator[Sequence[object]]:
    proteomes, random = _proteomes("mollicutes"), np.random.default_rng(0)
    for genome in range(0, len(proteomes), 5):
        rest = [*proteomes[:genome], *proteomes[genome + 1 :]]
        noise = ["".join(random.permutation(list(s))) for s in proteomes[genome].sequences]
        mixed = [replace(proteomes[genome], sequences=noise), *rest]
        hits = _search(mixed, _against_all(0, len(mixed))[1:]).hits
        genes = len(np.unique(_symbets(mixed, hits).a))
        yield proteomes[genome].name, len(noise), genes


def _with_repeats(proteome: Proteome) -> Proteome:
    """Repeat a stretch many times over in one protein of 25, alike in those of one family."""
    sequences = list(proteome.sequences)
    for gene, description in enumerate(proteome.descriptions):
        family = zlib.crc32(description.removeprefix("putative ").encode())
        if family % 25 == 0 and description != "hypothetical protein":
            sequences[gene] += sequences[gene][-(28 + family % 73) :] * (3 + family % 31)
    return replace(proteome, sequences=sequences)


def search_large_genomes() -> None:
    """Search two simulated genomes like those of animals, and print their genes and the seconds."""
    simulation = simulate(genomes=2, families=2000, ancient_duplication=9, loss=0, length=450)
    proteomes = list(map(_with_repeats, simulation.proteomes))
    print(min(map(len, proteomes)), f"{_search(proteomes).seconds:.1f}")


def _large() -> Iterator[Sequence[object]]:
    script = "from benchmarks.search import search_large_genomes as search; search()"
    done = process(sys.executable, "-c", script, cwd=Path(__file__).parents[1])
    yield *done.stdout.split(), f"{done.peak_bytes / 1e9:.2f}"


def run() -> None:
    _search(_proteomes("phages")[:2])
    table(
        "The search beside pooled DIAMOND",
        ["set", "symbet, s", "DIAMOND, s", "times as fast", "its SymBets found"],
        _beside_diamond(),
    )
    table(
        f"Presets on mollicutes, and beside the exhaustive search on {len(_SAMPLE)} genome pairs",
        ["preset", "s", "of DIAMOND's SymBets", "times as fast", "of exhaustive SymBets"],
        _presets(),
    )
    table("Searching one genome against all", ["set", "pairs", "s", "of the whole"], _adding())
    table(
        "One core's rates, and its limit with no index, score lookup or cache miss",
        ["work", "a second", "limit", "share"],
        _rates(),
    )
    table(
        "One proteome shuffled within each protein",
        ["genome", "genes", "with a SymBet"],
        _shuffled(),
    )
    table("Two genomes with repeats and large families", ["genes each", "s", "peak GB"], _large())
