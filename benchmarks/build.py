"""Whole builds, database and hierarchy included, beside those of other tools."""

import gzip
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from benchmarks.harness import SYMBET, THREADS, data, process, table
from benchmarks.projects import dataset_build, scratch
from benchmarks.search import pooled_diamond
from symbet import Project


def _unpacked(dataset: str, peer: str) -> Path:
    folder = scratch() / f"{peer}-{dataset}"
    folder.mkdir()
    for path in data(f"proteomes/{dataset}").iterdir():
        (folder / path.stem).write_bytes(gzip.decompress(path.read_bytes()))
    return folder


def _proteinortho(dataset: str) -> float:
    folder = _unpacked(dataset, "proteinortho")
    names = sorted(path.name for path in folder.iterdir())
    return process("proteinortho", f"-cpus={THREADS}", *names, cwd=folder).seconds


def _sonicparanoid(dataset: str) -> float:
    """Its graph-based mode, which downloads nothing."""
    folder = _unpacked(dataset, "sonicparanoid")
    output = folder.with_suffix(".out")
    return process("sonicparanoid", "-i", folder, "-o", output, "-go", "-t", THREADS).seconds


_PEERS: list[tuple[str, Callable[[str], float], tuple[str, ...]]] = [
    ("pooled DIAMOND", lambda name: pooled_diamond(name).seconds, ("mollicutes", "phages")),
    ("Proteinortho", _proteinortho, ("mollicutes", "cog12", "yeasts")),
    ("SonicParanoid2", _sonicparanoid, ("mollicutes", "yeasts")),
]


def _beside_peers() -> Iterator[Sequence[object]]:
    for peer, seconds, datasets in _PEERS:
        for dataset in datasets:
            own, other = dataset_build(dataset).run.seconds, seconds(dataset)
            yield dataset, f"{own:.1f}", peer, f"{other:.1f}", f"{other / own:.1f}"


def _accuracy() -> Iterator[Sequence[object]]:
    with Project(dataset_build("cog12").folder) as project:
        project.cluster()
        for name in ("cogs", "families"):
            found = project.compare(name, data("reference/cog12.ncbi.tsv.gz"))
            figures = found.f_measure, found.pair_precision, found.pair_recall
            yield name, *(f"{figure:.3f}" for figure in figures)


def _commands() -> Iterator[Sequence[object]]:
    folder = dataset_build("phages").folder
    process(*SYMBET, "status", "-p", folder)
    for words in (["--help"], ["query", "members", "group=SC000001", "-p", folder]):
        times = sorted(process(*SYMBET, *words).seconds for _ in range(7))
        yield f"`symbet {words[0]}`", f"{times[3]:.2f}"


def run() -> None:
    header = ["set", "symbet, s", "peer", "peer, s", "times as fast"]
    table("A whole build beside its peers", header, _beside_peers())
    table(
        "cog12 against NCBI's COGs",
        ["groups", "F", "pair precision", "pair recall"],
        _accuracy(),
    )
    table("Commands, the median of 7, with the server up", ["command", "s"], _commands())
