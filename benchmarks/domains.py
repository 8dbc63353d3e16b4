"""Cuts against NCBI's and against simulated ones, the families of parts, and the time they take.

NCBI's proteins fall into two halves by whether their lowest COG number is even. The constants were
chosen on the even half, and on simulations with seeds below 100.
"""

import csv
import gzip
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cache, partial

import numpy as np

from benchmarks.harness import SYMBET, THREADS, data, process, table
from benchmarks.projects import build, dataset_build, scratch, warm_up
from symbet import Project
from symbet.algorithms.domains.simulation import FusionSimulation, simulate_fusions
from symbet.algorithms.scores import compare_groups
from symbet.core.records import Groups

Gene = tuple[str, str]

HALVES = {"even COGs (constants chosen on these)": (0,), "odd COGs": (1,), "all": (0, 1)}
SIMULATIONS = {
    "usual": partial(simulate_fusions, 8, 30),
    "close": partial(simulate_fusions, 12, 20, divergence=0.1),
    "remote": partial(simulate_fusions, 8, 30, divergence=0.8),
}
_NEAR = 20


def run() -> None:
    warm_up()
    made = {name: make(seed=101) for name, make in SIMULATIONS.items()}
    table(
        "Simulated cuts",
        ["genomes", "cuts", f"within {_NEAR}", "true cuts found", "cut, but should be whole"],
        ([name, *simulated_figures(one, _cuts(name, one))] for name, one in made.items()),
    )
    table(
        "Seconds, with the default families",
        ["set", "build", "domains", "ratio"],
        map(_time, ("cog12", "yeasts")),
    )
    with Project(dataset_build("cog12").folder) as project:
        cut = {(row[0], row[1]) for row in project.query_table("cut-genes").rows}
        found = {name: project.groups(clustering=name) for name in ("families", "domains")}
    table(
        "The proteins that NCBI cut",
        ["half of cog12", "F", "precision", "recall"],
        ([name, *cut_figures(cut, half)] for name, half in HALVES.items()),
    )
    table(
        "Families against NCBI's COGs",
        ["half of cog12", "clustering", "F", "pair precision", "pair recall"],
        (
            [title, name, *family_figures(zip(one.group, one.genome, one.gene, strict=True), half)]
            for title, half in HALVES.items()
            for name, one in found.items()
        ),
    )


def cut_figures(cut: set[Gene], half: tuple[int, ...]) -> list[str]:
    fused, whole = (_reference(name, half).keys() for name in ("fused", "ncbi"))
    right, wrong = len(cut & fused), len(cut & whole)
    figures = 2 * right / (right + wrong + len(fused)), right / (right + wrong), right / len(fused)
    return [f"{figure:.3f}" for figure in figures]


def family_figures(rows: Iterable[tuple[object, str, str]], half: tuple[int, ...]) -> list[str]:
    cog_of = _reference("ncbi", half)
    number = {gene: place for place, gene in enumerate(cog_of)}
    pairs = [(group, number[genome, id]) for group, genome, id in rows if (genome, id) in number]
    names, owners = np.unique([group for group, _ in pairs], return_inverse=True)
    found = Groups.from_pairs(len(names), owners, [gene for _, gene in pairs])
    score = compare_groups(found, Groups.from_labels(list(cog_of.values())))
    return [f"{x:.3f}" for x in (score.f_measure, score.pair_precision, score.pair_recall)]


def simulated_figures(made: FusionSimulation, cuts: Mapping[str, list[int]]) -> list[object]:
    true = {event.gene: event.cut for event in made.events if event.cut}
    kind = {event.gene: event.kind for event in made.events}
    every = [(gene, cut) for gene, own in cuts.items() for cut in own]
    near = sum(gene in true and abs(cut - true[gene]) <= _NEAR for gene, cut in every)
    wrong = Counter(kind.get(gene, "plain") for gene in cuts if gene not in true)
    listed = ", ".join(f"{count} {name}" for name, count in wrong.most_common()) or "none"
    return [len(every), f"{near / len(every):.1%}", f"{near / len(true):.1%}", listed]


@cache
def _reference(name: str, half: tuple[int, ...]) -> dict[Gene, int]:
    """Return the lowest COG number of each protein."""
    cogs = defaultdict(list)
    with gzip.open(data(f"reference/cog12.{name}.tsv.gz"), "rt") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            cogs[row["genome"], row["gene"]].append(int(row["group"].removeprefix("COG")))
    return {gene: min(own) for gene, own in cogs.items() if min(own) % 2 in half}


def _cuts(name: str, made: FusionSimulation) -> dict[str, list[int]]:
    folder = scratch() / f"{name}-proteomes"
    folder.mkdir()
    for genome, text in made.fasta().items():
        (folder / f"{genome}.faa").write_text(text)
    with Project(build(f"fusions-{name}", folder).folder) as project:
        project.domains()
        rows = project.query_table("cut-genes").records()
        project.stop_server()
    return {row["gene"]: row["ends"][:-1] for row in rows}


def _time(name: str) -> list[object]:
    built = dataset_build(name)
    seconds = process(*SYMBET, "domains", "-p", built.folder, "--threads", THREADS).seconds
    ratio = seconds / built.run.seconds
    return [name, f"{built.run.seconds:.1f}", f"{seconds:.1f}", f"{ratio:.2f}"]
