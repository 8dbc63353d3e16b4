"""How much work a build is, counted where that is cheap and sampled where it is not."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from symbet.core.catalog import Catalog
from symbet.core.lazy import LazyModule
from symbet.core.progress import Reporter
from symbet.core.records import Hits, Ints, PairHits
from symbet.core.settings import Settings
from symbet.core.workers import Workers
from symbet.pipeline.request import Request

if TYPE_CHECKING:
    from symbet.loader import symbets as best_hits
    from symbet.loader.search import run as searching
else:  # Most builds are too small to be sampled, and load the search while the server starts.
    best_hits = LazyModule("symbet.loader.symbets")
    searching = LazyModule("symbet.loader.search.run")

#: The sample is of about this many genes, and of at least this many pairs of genomes.
_SAMPLE_GENES, _LEAST_PAIRS = 40_000, 3
#: The hits for each gene of the smaller of two close genomes, where paralogs are common.
_HITS_A_GENE = 4


@dataclass(frozen=True)
class Workload:
    """The amounts that a build's time, memory and disk follow.

    Attributes:
        proteins: The distinct ones.
        protein_residues: Their residues.
        hits: Between genes, whether or not they are ever listed.
    """

    genomes: int
    genes: int
    residues: int
    proteins: int
    protein_residues: int
    hits: float
    symbets: float

    @property
    def protein_hits(self) -> float:
        return self.hits * self._distinct_pairs

    @property
    def links(self) -> float:
        """About as many as the SymBets between distinct proteins."""
        return self.symbets * self._distinct_pairs

    @property
    def _distinct_pairs(self) -> float:
        return (self.proteins / max(self.genes, 1)) ** 2

    @classmethod
    def at_most(cls, catalog: Catalog) -> Self:
        """Assume, without any search, that each gene has a partner in every genome with room."""
        sizes, proteins = np.sort(np.diff(catalog.offsets)), catalog.proteins
        room = float(sizes @ np.arange(len(sizes))[::-1])
        residues = int(proteins.lengths[proteins.of_gene].sum(dtype=np.int64))
        distinct = len(proteins), int(proteins.lengths.sum(dtype=np.int64))
        if not residues:  # SymBets came without proteomes, so no two genes are known to be equal.
            distinct = len(catalog), 0
        return cls(len(sizes), len(catalog), residues, *distinct, _HITS_A_GENE * room, room)

    @classmethod
    def measured(cls, request: Request, workers: Workers) -> Self:
        """Search a few pairs of genomes and scale up, or use up the imported hits and count."""
        catalog, settings = request.catalog, request.recipe.settings
        bound = cls.at_most(catalog)
        if request.imports:
            rule = None if request.recipe.source == "symbets" else settings
            hits, symbets = _count(request.imports[1], catalog, rule)
            return replace(bound, hits=hits, symbets=symbets)
        if bound.genomes < 2:
            return bound
        sample, pairs = _sample(catalog)
        quick = replace(settings, engine="builtin", preset="default")
        found = searching.search_pairs(sample.proteomes, pairs, quick, workers, Reporter())
        hits, symbets = _count(found, sample, settings)
        scale = bound.symbets / max(np.diff(sample.offsets)[pairs].min(axis=1).sum(), 1)
        return replace(bound, hits=hits * scale, symbets=symbets * scale)


def _sample(catalog: Catalog) -> tuple[Catalog, Ints]:
    """Choose some genomes at random, and pair each with the next."""
    order = np.random.default_rng(0).permutation(len(catalog.names))
    genes = np.cumsum(np.diff(catalog.offsets)[order])
    chosen = order[: max(int(np.searchsorted(genes, _SAMPLE_GENES // 2)), _LEAST_PAIRS) + 1]
    ring = np.argsort(np.argsort(chosen))
    pairs = np.unique(np.sort(np.column_stack([ring, np.roll(ring, 1)])), axis=0)
    return Catalog(catalog.proteomes[genome] for genome in chosen), pairs.astype(np.int32)


def _count(found: Iterable[PairHits], catalog: Catalog, rule: Settings | None) -> tuple[int, int]:
    """Count the hits and the SymBets among them. Without a rule, all are SymBets."""
    hits = symbets = 0
    for part in found:
        kept: Hits = (
            best_hits.find_symbets(part.hits, catalog.genome_of, rule) if rule else part.hits
        )
        hits, symbets = hits + len(part.hits), symbets + len(kept)
    return hits, symbets
