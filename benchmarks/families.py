"""The families of each method against NCBI's COGs, and against simulated truth.

Clustering times leave out the search, which each set of genomes needs once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from benchmarks.harness import THREADS, data, table, timed
from symbet.algorithms.families import find_families
from symbet.algorithms.scores import Comparison, compare_groups
from symbet.algorithms.simulation import simulate
from symbet.core.clustering import ClusterSettings
from symbet.core.progress import Reporter
from symbet.core.records import Groups, Hits, Ints, Proteome
from symbet.core.settings import Settings
from symbet.core.workers import Workers
from symbet.loader.formats.groupings import read_grouping
from symbet.loader.formats.proteomes import read_proteomes
from symbet.loader.search.run import search_pairs

_METHODS = {
    "default": ClusterSettings(),
    "mcl": ClusterSettings("mcl"),
    "mcl, symmetrised": ClusterSettings("mcl", symmetrise=True),
    "force": ClusterSettings("force"),
}
_SUBSETS = {
    "even six": range(0, 12, 2),
    "odd six": range(1, 12, 2),
    "first four": range(4),
    "middle four": range(4, 8),
    "last four": range(8, 12),
}
_SIMULATIONS = {
    "usual": partial(simulate, 8, 400),
    "close strains": partial(simulate, 16, 100, divergence=0.05),
    "remote, many paralogs": partial(simulate, 10, 300, divergence=1.0, ancient_duplication=1.0),
}


@dataclass(frozen=True)
class _Case:
    hits: Hits
    lengths: Ints
    genome_of: Ints
    truth: Groups

    def score(self, settings: ClusterSettings) -> Comparison:
        found = find_families(self.hits, self.lengths, self.genome_of, settings, Workers(THREADS))
        return compare_groups(found.groups, self.truth)

    def of_genomes(self, genomes: Sequence[int]) -> "_Case":
        kept = np.isin(self.genome_of, genomes)
        truth = Groups.from_lists([group[kept[group]] for group in self.truth])
        return replace(
            self, hits=self.hits.take(kept[self.hits.a] & kept[self.hits.b]), truth=truth
        )


def run() -> None:
    proteomes = read_proteomes([data("proteomes/cog12")])
    cog12 = _search(proteomes, _reference("ncbi", proteomes))
    table(
        "cog12 against NCBI's COGs",
        ["method", "F", "pair precision", "pair recall", "seconds with scoring"],
        _cog12_rows(cog12, proteomes),
    )
    table(
        "The same default on subsets of cog12 and on simulated genomes",
        ["genomes", "F", "pair precision", "pair recall", "mcl's F", "precision", "recall"],
        (
            [
                name,
                *_figures(case.score(_METHODS["default"])),
                *_figures(case.score(_METHODS["mcl"])),
            ]
            for name, case in _other_cases(cog12)
        ),
    )


def _cog12_rows(case: _Case, proteomes: Sequence[Proteome]) -> Iterator[list[object]]:
    for name, settings in _METHODS.items():
        seconds, comparison = timed(partial(case.score, settings), 2 if name == "default" else 1)
        yield [name, *_figures(comparison), f"{seconds:.1f}"]
    for peer in ("OrthoFinder", "Proteinortho"):
        comparison = compare_groups(_reference(peer.lower(), proteomes), case.truth)
        yield [peer, *_figures(comparison), ""]


def _other_cases(cog12: _Case) -> Iterator[tuple[str, _Case]]:
    for name, genomes in _SUBSETS.items():
        yield f"cog12, {name}", cog12.of_genomes(genomes)
    for name, make in _SIMULATIONS.items():
        simulation = make(seed=11)
        yield f"simulated, {name}", _search(simulation.proteomes, simulation.families)


def _search(proteomes: Sequence[Proteome], truth: Groups) -> _Case:
    pairs = np.column_stack(np.triu_indices(len(proteomes))).astype(np.int32)
    found = search_pairs(proteomes, pairs, Settings(), Workers(THREADS), Reporter())
    return _Case(
        Hits.concatenate(part.hits for part in found),
        np.array([len(sequence) for p in proteomes for sequence in p.sequences], np.int32),
        np.repeat(np.arange(len(proteomes), dtype=np.int32), [len(p) for p in proteomes]),
        truth,
    )


def _reference(source: str, proteomes: Sequence[Proteome]) -> Groups:
    genes = ((proteome.name, gene) for proteome in proteomes for gene in proteome.ids)
    number = {gene: position for position, gene in enumerate(genes)}
    rows = read_grouping(data(f"reference/cog12.{source}.tsv.gz")).rows
    names, owners = np.unique([row.group for row in rows], return_inverse=True)
    return Groups.from_pairs(len(names), owners, [number[row.genome, row.gene] for row in rows])


def _figures(comparison: Comparison) -> list[str]:
    figures = comparison.f_measure, comparison.pair_precision, comparison.pair_recall
    return [f"{figure:.3f}" for figure in figures]
