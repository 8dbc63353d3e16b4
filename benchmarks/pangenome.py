"""The synteny method on simulated strains, beside Panaroo on 60 pneumococci, and on all 616."""

import csv
import tarfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from benchmarks.harness import SYMBET, THREADS, data, process, table
from benchmarks.projects import build, proteomes, scratch, warm_up
from symbet import Project, Thresholds
from symbet.algorithms.pangenome.simulation import simulate_strains

#: No constant was chosen on these seeds.
_SEEDS = (101, 102)
_STRAINS, _GENES, _CONTIGS = 30, 2000, 200
_SCORES = ("F", "pair precision", "pair recall")


@cache
def _annotations() -> Path:
    folder = scratch() / "positions"
    with tarfile.open(data("positions/pneumococci.tar.xz")) as files:
        files.extractall(folder, filter="data")
    return folder


def _positions(kind: str) -> Path:
    return next(_annotations().rglob(kind))


def _cluster(folder: Path, *options: str) -> float:
    return process(*SYMBET, "cluster", *options, "-p", folder, "--threads", THREADS).seconds


def _scored(name: str, annotations: Path, reference: Path) -> Iterator[Sequence[object]]:
    folder = build(name, annotations, "--compact").folder
    _cluster(folder, "--method", "synteny")
    _cluster(folder)
    with Project(folder) as project:
        for grouping in ("pangenome", "cogs", "families"):
            found = project.compare(grouping, reference)
            scores = found.f_measure, found.pair_precision, found.pair_recall
            yield name, grouping, *(f"{score:.4f}" for score in scores)
        project.stop_server()


def _simulated() -> Iterator[Sequence[object]]:
    for seed in _SEEDS:
        simulation = simulate_strains(_STRAINS, _GENES, seed, contigs=_CONTIGS)
        annotations, truth = scratch() / f"annotations-{seed}", scratch() / f"loci-{seed}.tsv"
        simulation.write(None, annotations, dna=True)
        rows = (
            f"L{locus}\t{strain.proteome.name}\t{gene}\n"
            for strain in simulation
            for gene, locus in zip(strain.proteome.ids, strain.loci, strict=True)
        )
        truth.write_text("group\tgenome\tgene\n" + "".join(rows))
        yield from _scored(f"seed-{seed}", annotations, truth)


def _published(genomes: int) -> Iterator[Sequence[object]]:
    """These sizes count genes, so a family with paralogs may pass for core."""
    sizes: dict[str, Counter[str]] = defaultdict(Counter)
    with data("reference/pneumococci.family-sizes.tsv").open(newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            partition = Thresholds().partition(int(row["genes"]), genomes)
            sizes[row["tool"]][partition] += int(row["families"])
    for tool, counts in sizes.items():
        yield tool, *(counts[partition] for partition in Thresholds().ranges()), counts.total()


def _all_strains() -> None:
    files = sorted(proteomes("pneumococci").iterdir())
    built = build("pneumococci", *files, "--positions", _positions("coordinates"), "--compact")
    clustering = _cluster(built.folder, "--method", "synteny")
    output = scratch() / "pangenome"
    export = process(*SYMBET, "export", "pangenome", "-o", output, "-p", built.folder).seconds
    with Project(built.folder) as project:
        own = [families for *_, families in project.pangenome().summary().rows]
        project.stop_server()
    table(
        f"Families of {len(files)} pneumococci",
        ["tool", *Thresholds().ranges(), "total"],
        [("symbet", *own), *_published(len(files))],
    )
    share = f"{clustering / built.run.seconds:.0%}"
    table(
        "Their wall seconds",
        ["build --compact", "cluster --method synteny", "share", "export pangenome"],
        [(f"{built.run.seconds:.0f}", f"{clustering:.0f}", share, f"{export:.0f}")],
    )


def run() -> None:
    warm_up()
    table("Simulated strains, against their loci", ["set", "grouping", *_SCORES], _simulated())
    panaroo = data("reference/pneumococci.panaroo.tsv.gz")
    rows = _scored("pneumococci-60", _positions("with-dna"), panaroo)
    table("60 pneumococci, against Panaroo's families", ["set", "grouping", *_SCORES], rows)
    _all_strains()
