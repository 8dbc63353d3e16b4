"""Builds, searches and exports beside those of the first release, which comes from git."""

import filecmp
import subprocess
import sys
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from benchmarks.harness import SYMBET, THREADS, process, table
from benchmarks.projects import build, dataset_build, proteomes, scratch, warm_up
from symbet import Project

RELEASE = "874deeb"

_SMALL, _STRAINS = ("mollicutes", "cog12", "phages"), ("pneumococci-60", "ecoli-strains")
_TABLES = ("groups", "groups --stringency 5", "hierarchy", "symbets")
_LAYOUTS = "orthofinder orthofinder-counts proteinortho rtab cogtriangles orthoxml graphml".split()  # noqa: SIM905
_MORE = ("orthologs", "groups --disjoint", *(f"groups --format {name}" for name in _LAYOUTS))

#: Runs in either version. It prints the seconds of the search, and a digest of its hits.
_SEARCH = """
import hashlib, sys, time
from pathlib import Path
import numpy as np
from symbet import Reporter, Settings
from symbet.core.records import Hits
from symbet.core.workers import Workers
from symbet.loader.formats.proteomes import read_proteomes
from symbet.loader.search.run import search_pairs

genomes, workers = read_proteomes([Path(sys.argv[1])]), Workers(int(sys.argv[2]), 12 << 30)
pairs = np.array(np.triu_indices(len(genomes)), np.int32).T
start = time.perf_counter()
parts = [found.hits for found in search_pairs(genomes, pairs, Settings(), workers, Reporter())]
seconds, hits = time.perf_counter() - start, Hits.concatenate(parts)
hits = hits.take(np.lexsort((hits.b, hits.a)))
columns = hits.a, hits.b, hits.bits_ab, hits.bits_ba, hits.evalue, hits.coverage, hits.soh
print(seconds, len(hits), hashlib.sha256(b"".join(c.tobytes() for c in columns)).hexdigest())
"""


@cache
def released_python() -> tuple[str, ...]:
    """Install the release beside this version, and return the command of a Python that has it."""
    source, target = scratch() / "release-source", scratch() / "release"
    subprocess.run(["git", "clone", "-q", Path(__file__).parents[1], source], check=True)
    process("git", "checkout", "-q", RELEASE, cwd=source)
    process(sys.executable, "-m", "pip", "install", "--no-deps", "--target", target, source)
    python = ("env", f"PYTHONPATH={target}", sys.executable, "-P")
    process(*python, "-m", "symbet", "demo", "-p", scratch() / "release-warm-up")
    process(*python, "-m", "symbet", "db", "stop", "-p", scratch() / "release-warm-up")
    return python


def _export(symbet: Sequence[str], folder: Path, exports: Sequence[str]) -> list[Path]:
    files = [folder.with_name(f"{folder.name} {words}") for words in exports]
    for words, file in zip(exports, files, strict=True):
        process(*symbet, "export", *words.split(), "-p", folder, "-o", file)
    process(*symbet, "db", "stop", "-p", folder)
    return files


def builds(datasets: Sequence[str]) -> Iterator[Sequence[object]]:
    released = (*released_python(), "-m", "symbet")
    for name in datasets:
        folder, exports = scratch() / f"{name}-released", _TABLES + _MORE * (name in _SMALL)
        old = process(*released, "build", proteomes(name), "-p", folder, "--threads", THREADS)
        wanted = _export(released, folder, exports)
        for layout in ("full", "compact") if name in _STRAINS else ("full",):
            new = build(f"{name}-{layout}", proteomes(name), *["--compact"] * (layout != "full"))
            pairs = zip(wanted, _export(SYMBET, new.folder, exports), strict=True)
            equal = sum(filecmp.cmp(*pair, shallow=False) for pair in pairs)
            times = f"{old.seconds:.0f}", f"{new.run.seconds:.0f}"
            ratio = f"{old.seconds / new.run.seconds:.1f}"
            yield name, layout, *times, ratio, f"{equal} of {len(exports)}"


def searches(datasets: Sequence[str]) -> Iterator[Sequence[object]]:
    for name in datasets:
        (old, *wanted), (new, *found) = (
            process(*python, "-c", _SEARCH, proteomes(name), THREADS).stdout.split()
            for python in (released_python(), (sys.executable,))
        )
        times = f"{float(old):.0f}", f"{float(new):.0f}", f"{float(old) / float(new):.1f}"
        yield name, *times, f"{int(found[0]):,}", found == wanted


def with_trees() -> Iterator[Sequence[object]]:
    released, folder = (*released_python(), "-m", "symbet"), scratch() / "yeasts-released"
    old = process(*released, "build", proteomes("yeasts"), "-p", folder, "--threads", THREADS)
    process(*released, "db", "stop", "-p", folder)
    new = dataset_build("yeasts")
    trees = process(*SYMBET, "trees", "-p", new.folder, "--threads", THREADS)
    Project(new.folder).stop_server()
    yield [f"{run.seconds:.0f}" for run in (old, new.run, trees)]


def run() -> None:
    warm_up()
    times = ["release, s", "now, s", "times as fast"]
    header = ["set", "layout", *times, "exports with equal bytes"]
    table("Whole builds", header, builds(_SMALL + _STRAINS))
    header = ["set", *times, "hits", "all equal"]
    table("The search alone", header, searches(("yeasts", "animals", "bacteria")))
    table("The yeasts", ["release's build, s", "build, s", "trees, s"], with_trees())
