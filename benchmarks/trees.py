"""Trees, HOGs and orthologs against simulated histories, curated eukaryotes and 616 strains.

The constants were chosen on simulations with seeds below 100, on every other family of the animals
from the first, and on a third of the yeasts' families and their species tree.
"""

import csv
import gzip
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from benchmarks.harness import SYMBET, THREADS, data, process, table
from benchmarks.projects import build, dataset_build, scratch, warm_up
from benchmarks.strains import every
from symbet import Project
from symbet.algorithms.simulation import simulate
from symbet.core.catalog import Catalog
from symbet.core.tree import Tree
from symbet.loader.formats.newick import read_newick
from tests.reference.histories import (
    infer_trees,
    score_duplications,
    score_pairs,
    true_orthologs,
)

Gene = tuple[str, str]

_simulate = partial(simulate, 10, 150, duplication=0.3, loss=0.3, rate_spread=0.2, fusion=0)
SIMULATIONS = {
    "duplications and losses": _simulate,
    "and doubled genomes": partial(_simulate, doubling=0.1),
    "and transfers and fragments": partial(_simulate, transfer=0.03, fragments=0.03),
}
_SCORES = ("F", "precision", "recall")


def _rows(path: Path) -> Iterator[dict[str, str]]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        yield from csv.DictReader(file, delimiter="\t")


def _groups(name: str) -> dict[str, set[Gene]]:
    groups = defaultdict(set)
    for row in _rows(data(f"reference/{name}.tsv.gz")):
        groups[row["group"]].add((row["genome"], row["gene"]))
    return groups


def _pairs(path: Path) -> set[frozenset[Gene]]:
    return {frozenset((r[f"genome_{x}"], r[f"gene_{x}"]) for x in "ab") for r in _rows(path)}


def _exported_pairs(project: Project, source: str) -> set[frozenset[Gene]]:
    project.export_orthologs(scratch() / "pairs.tsv", source=source)
    return _pairs(scratch() / "pairs.tsv")


def _figures(precision: float, recall: float) -> list[str]:
    return [f"{x:.3f}" for x in (2 * precision * recall / (precision + recall), precision, recall)]


def _with_trees(folder: Path) -> float:
    return process(*SYMBET, "trees", "-p", folder, "--threads", THREADS).seconds


def _sides(tree: Tree) -> set[frozenset[str]]:
    """Return the genomes on each side of each branch."""
    below = {frozenset(tree.leaves_below(node)) for node in range(1, len(tree))}
    return below | {frozenset(tree.leaves) - side for side in below}


def _beside_accepted(found: Tree, name: str) -> tuple[int, bool]:
    """Return the splits that only one of the two trees has, and whether the roots agree."""
    trees = found, read_newick(data(f"reference/{name}.nwk"))
    roots = [{frozenset(tree.leaves_below(c)) for c in tree.children[0]} for tree in trees]
    return len(_sides(trees[0]) ^ _sides(trees[1])) // 2, roots[0] == roots[1]


def simulated(seed: int = 101) -> Iterator[Sequence[object]]:
    for number, (name, make) in enumerate(SIMULATIONS.items()):
        simulation, folder = make(seed=seed + number), scratch() / f"histories-{number}"
        folder.mkdir()
        for genome, text in simulation.fasta().items():
            (folder / f"{genome}.faa").write_text(text)
        catalog = Catalog(simulation.proteomes)
        genes = [(catalog.names[g], i) for g, i in zip(catalog.genome_of, catalog.ids, strict=True)]
        pairs = true_orthologs(simulation, catalog.genome_of)
        true = {frozenset((genes[a], genes[b])) for a, b in pairs}
        with Project(build(f"histories-{number}-project", folder).folder) as project:
            project.trees()
            found = [score_pairs(_exported_pairs(project, s), true) for s in ("trees", "symbets")]
            project.stop_server()
        families, phylogeny = infer_trees(simulation)
        found.append(score_duplications(simulation, phylogeny.trees, families))
        yield name, *(f"{precision:.3f}, {recall:.3f}" for precision, recall in found)


def _score_refogs(found: Sequence[set[Gene]], refogs: Mapping[str, set[Gene]]) -> list[str]:
    """Orthobench's score, in which a group of n genes weighs each of its pairs by 1 / (n - 1)."""
    uncertain, right, wrong, pairs = _groups("animals.uncertain"), 0.0, 0.0, 0.0
    for name, listed in refogs.items():
        members = listed - uncertain[name]
        pairs += len(members) / 2
        for group in found:
            inside, others = len(group & members), len(group - listed - uncertain[name])
            right += inside * (inside - 1) / 2 / (len(members) - 1)
            wrong += inside * others / (len(members) - 1)
    return _figures(right / (right + wrong), right / pairs)


def animals(folder: Path) -> Iterator[Sequence[object]]:
    refogs = sorted(_groups("animals.refogs").items())
    parts = {"all": refogs, "constants chosen on": refogs[::2], "the others": refogs[1::2]}
    with Project(folder) as project:
        for name, options in ("HOGs", {"clade": "root"}), ("families", {"clustering": "families"}):
            frame = project.groups(**options).groupby("group")
            found = [set(zip(rows.genome, rows.gene, strict=True)) for _, rows in frame]
            for part, chosen in parts.items():
                yield name, part, *_score_refogs(found, dict(chosen))


def yeasts(folder: Path) -> Iterator[Sequence[object]]:
    """A pair is judged if the reference covers its two genomes, and knows both of its genes."""
    true = _pairs(data("reference/yeasts.pairs.tsv.gz"))
    covered, known = {frozenset(g for g, _ in pair) for pair in true}, set().union(*true)
    with Project(folder) as project:
        for source in ("trees", "symbets", "groups"):
            pairs = _exported_pairs(project, source)
            judged = {p for p in pairs if p <= known and frozenset(g for g, _ in p) in covered}
            yield source, *_figures(*score_pairs(judged, true))


def species_trees(folders: Mapping[str, Path]) -> Iterator[Sequence[object]]:
    for name, folder in folders.items():
        with Project(folder) as project:
            yield name, *_beside_accepted(project.species_tree().tree, name)
            project.stop_server()


def clusters_that_are_clades(folder: Path) -> int:
    clusters = defaultdict(set)
    for row in _rows(data("reference/pneumococci.strains.tsv")):
        clusters[row["sequence_cluster"]].add(row["genome"])
    with Project(folder) as project:
        sides = _sides(project.species_tree().tree)
    return sum(frozenset(clusters[str(number)]) in sides for number in range(1, 16))


def run() -> None:
    warm_up()
    header = ["history", "pairs from trees", "pairs from SymBets", "duplications"]
    table("Simulations: precision and recall", header, simulated())
    folders = {name: dataset_build(name).folder for name in ("animals", "yeasts")}
    for folder in folders.values():
        _with_trees(folder)
    table("Animals", ["groups", "RefOGs", *_SCORES], animals(folders["animals"]))
    table("Yeasts", ["pairs from", *_SCORES], yeasts(folders["yeasts"]))
    table("Species trees", ["set", "splits that differ", "same root"], species_trees(folders))
    strains = every(1)
    times = f"{strains.run.seconds:.0f}", f"{_with_trees(strains.folder):.0f}"
    header = ["build, s", "trees, s", "of 15 sequence clusters, clades"]
    table("616 pneumococci", header, [(*times, clusters_that_are_clades(strains.folder))])
