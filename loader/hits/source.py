"""All that the stages ask of hits, answered from hits between genes or between proteins."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from queue import SimpleQueue
from typing import Any, Generic, TypeVar

import numpy as np

from symbet.algorithms.bundling.best_hits import bundles_of_proteins
from symbet.algorithms.bundling.merging import merge_bundles
from symbet.algorithms.bundling.reading import flag_protein_symbets, gene_symbets
from symbet.algorithms.in_paralogs import in_paralog_sets, in_paralog_sets_of_proteins
from symbet.core.bundles import Bundles
from symbet.core.catalog import Catalog
from symbet.core.protein_hits import ProteinHits
from symbet.core.records import Flags, Hits, Ints, PairHits, pair_codes
from symbet.loader.hits.files import delete_others
from symbet.loader.hits.gene_shards import GeneShards, Shard
from symbet.loader.hits.protein_search import ProteinSearch
from symbet.loader.symbets import covering, covers, find_symbets
from symbet.store.manifest import CACHE_FOLDER, IMPORTED_FOLDER
from symbet.store.state import Recipe

Item = TypeVar("Item")

_PATIENCE_SECONDS = 3


class _Background(Generic[Item]):
    """Draws items in a thread of its own, so the caller can work meanwhile. None is no item."""

    def __init__(self, items: Iterable[Item | None], ready: Iterable[Item] = ()) -> None:
        self._seen = list(ready)
        self._arrivals: SimpleQueue[Item | None] = SimpleQueue()
        self._error: BaseException | None = None
        self._finished = self._abandoned = False
        self._thread = threading.Thread(target=self._draw, args=(items,), daemon=True)
        self._thread.start()

    def __iter__(self) -> Iterator[Item]:
        """Yield every item, each as soon as it is there."""
        yield from list(self._seen)
        while not self._finished:
            arrival = self._arrivals.get()
            self._finished = arrival is None
            if arrival is not None:
                self._seen.append(arrival)
                yield arrival
        if self._error:
            raise self._error

    def abandon(self) -> None:
        self._abandoned = True
        self._thread.join(_PATIENCE_SECONDS)  # For the running task, whose hits are worth keeping.

    def _draw(self, items: Iterable[Item | None]) -> None:
        try:
            for item in items:
                if item is not None:
                    self._arrivals.put(item)
                if self._abandoned:
                    break
        except BaseException as error:  # noqa: BLE001 - raised again in the caller's thread
            self._error = error
        self._arrivals.put(None)


class HitSource(ABC):
    """The hits of a catalog. What is missing is made in the background, and methods wait."""

    _background: _Background[Any]

    def __init__(self, project: Path, catalog: Catalog, recipe: Recipe) -> None:
        self._project, self._catalog, self._recipe = project, catalog, recipe

    @property
    @abstractmethod
    def searched_pairs(self) -> int:
        """The genome pairs that were searched, rather than found in the cache."""

    @abstractmethod
    def symbets(self, genomes: Collection[str] | None = None) -> Iterator[PairHits]:
        """Yield the SymBets of some genomes, or of all, some whole genome pairs at a time."""

    @abstractmethod
    def gene_hits(self) -> Iterator[Hits]:
        """Yield all hits between genes, before the coverage rule."""

    @abstractmethod
    def protein_hits(self) -> Hits:
        """Return the best hit of each two distinct proteins, sorted, with ``a <= b``."""

    @abstractmethod
    def protein_symbets(self) -> Hits:
        """Return the same of the proteins that are a SymBet for some two genes."""

    def bundles(self) -> Bundles:
        """Return the SymBets as bundles, which depend on the SymBets alone."""
        return self._bundles

    def representatives(self, lineage_of: Ints) -> Ints:
        """Return the first gene of each gene's in-paralog set."""
        if not self._recipe.settings.in_paralogs:
            return np.arange(len(lineage_of), dtype=np.int32)
        return self._in_paralog_sets(lineage_of)

    def wait(self) -> None:
        list(self._background)

    def recipe(self) -> Recipe:
        """Return the recipe, with the files that hold its imported data."""
        self.wait()
        names = [] if self._recipe.source == "search" else [path.name for path in self._files()]
        return replace(self._recipe, imported=names)

    def delete_unused(self) -> None:
        self.wait()
        for name in (CACHE_FOLDER, IMPORTED_FOLDER):
            delete_others(self._project / name, self._files())

    def abandon(self) -> None:
        self._background.abandon()

    @cached_property
    def _bundles(self) -> Bundles:
        return merge_bundles(self._fine_bundles(), self._catalog.genome_of)

    @abstractmethod
    def _fine_bundles(self) -> Bundles: ...

    @abstractmethod
    def _in_paralog_sets(self, lineage_of: Ints) -> Ints: ...

    @abstractmethod
    def _files(self) -> list[Path]: ...


class GeneSource(HitSource):
    """Hits in shards by genome pair. A pair's SymBets are known as soon as its shard is there."""

    def __init__(
        self, shards: GeneShards, catalog: Catalog, recipe: Recipe, missing: Iterable[PairHits]
    ) -> None:
        super().__init__(shards.folder.parent, catalog, recipe)
        self._shards = shards
        self._searched = len(shards.missing()) if recipe.source == "search" else 0
        self._background: _Background[Shard] = _Background(map(shards.add, missing), shards.shards)

    @property
    def searched_pairs(self) -> int:
        return self._searched

    def symbets(self, genomes: Collection[str] | None = None) -> Iterator[PairHits]:
        pairs = None if genomes is None else self._catalog.pairs(genomes)
        for shard in self._background:
            hits = self._shards.read(shard, pairs)
            if self._recipe.source != "symbets":
                hits = find_symbets(hits, self._catalog.genome_of, self._recipe.settings)
            yield PairHits(shard.among(pairs), hits)

    def gene_hits(self) -> Iterator[Hits]:
        return map(self._shards.read, self._background)

    def protein_hits(self) -> Hits:
        return self._between_proteins(self.gene_hits())

    def protein_symbets(self) -> Hits:
        return self._between_proteins(found.hits for found in self.symbets())

    def _between_proteins(self, batches: Iterable[Hits]) -> Hits:
        protein = self._catalog.proteins.of_gene
        parts = (_best_of_each(replace(h, a=protein[h.a], b=protein[h.b])) for h in batches)
        return _best_of_each(Hits.concatenate(parts))

    def _fine_bundles(self) -> Bundles:
        ends = [np.stack([found.hits.a, found.hits.b]) for found in self.symbets()]
        a, b = np.concatenate([np.empty((2, 0), np.int32), *ends], axis=1)
        return Bundles(np.arange(len(self._catalog), dtype=np.int32), a, b)

    def _in_paralog_sets(self, lineage_of: Ints) -> Ints:
        batches = (covering(hits, self._recipe.settings) for hits in self.gene_hits())
        return in_paralog_sets(batches, lineage_of)

    def _files(self) -> list[Path]:
        return [shard.path for shard in self._shards.shards]


class ProteinSource(HitSource):
    """Hits between distinct proteins. Pairs of genes are listed only where they are asked for."""

    def __init__(self, search: ProteinSearch, recipe: Recipe) -> None:
        super().__init__(search.cache.folder.parent, search.catalog, recipe)
        self._search = search
        self._background: _Background[ProteinHits] = _Background(search.steps())

    @property
    def searched_pairs(self) -> int:
        self.wait()
        return self._search.searched_pairs

    def symbets(self, genomes: Collection[str] | None = None) -> Iterator[PairHits]:
        catalog, hits = self._catalog, self.protein_hits()
        chosen = np.isin(catalog.names, catalog.names if genomes is None else list(genomes))
        pairs, protein = catalog.pairs(genomes), catalog.proteins.of_gene
        homes = np.where(chosen[pairs[:, 0]], pairs[:, 0], pairs[:, 1])
        codes = pair_codes(hits.a, hits.b)
        for batch, a, b in gene_symbets(self.bundles(), catalog.genome_of, chosen):
            first, second = protein[a], protein[b]
            wanted = pair_codes(np.minimum(first, second), np.maximum(first, second))
            found = hits.take(np.searchsorted(codes, wanted))
            yield PairHits(pairs[np.isin(homes, batch)], replace(found, a=a, b=b))

    def gene_hits(self) -> Iterator[Hits]:
        return self._found.gene_hits()

    def protein_hits(self) -> Hits:
        return self._found.hits

    def protein_symbets(self) -> Hits:
        catalog, hits = self._catalog, self.protein_hits()
        genes = catalog.proteins.of_gene, catalog.genome_of
        return hits.take(flag_protein_symbets(self.bundles(), hits, *genes))

    @cached_property
    def _found(self) -> ProteinHits:
        (found,) = self._background
        return found

    @cached_property
    def _covering(self) -> Flags:
        return covers(self._found.hits, self._recipe.settings)

    def _fine_bundles(self) -> Bundles:
        tolerance, threads = self._recipe.settings.tolerance, self._search.workers.threads
        return bundles_of_proteins(self._found, self._covering, tolerance, threads)

    def _in_paralog_sets(self, lineage_of: Ints) -> Ints:
        return in_paralog_sets_of_proteins(self._found, self._covering, lineage_of)

    def _files(self) -> list[Path]:
        return self._search.cache.useful()


def _best_of_each(hits: Hits) -> Hits:
    """Return each pair's best hit, sorted, with ``a <= b``. No tie is broken by the rows' order."""
    turned = (hits.a > hits.b) | ((hits.a == hits.b) & (hits.bits_ab < hits.bits_ba))
    a, b = np.where(turned, [hits.b, hits.a], [hits.a, hits.b])
    forth, back = np.where(turned, [hits.bits_ba, hits.bits_ab], [hits.bits_ab, hits.bits_ba])
    codes = pair_codes(a, b)
    order = np.argsort(codes)
    hits = replace(hits, a=a, b=b, bits_ab=forth, bits_ba=back).take(order)
    starts = np.flatnonzero(np.diff(codes[order], prepend=-1))
    sizes, best = np.diff(starts, append=len(order)), np.ones(len(order), np.bool_)
    strength = np.maximum(hits.bits_ab, hits.bits_ba)
    for merit in (strength, hits.coverage, -hits.evalue, hits.bits_ab, hits.bits_ba, hits.soh):
        merit = np.where(best, merit, -np.inf)
        best &= ~(merit < np.repeat(np.maximum.reduceat(merit, starts), sizes))
    rows = np.flatnonzero(best)
    return hits.take(rows[np.searchsorted(rows, starts)])
