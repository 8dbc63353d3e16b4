"""All the hits of a set of genomes: from the cache, from imported files, or by searching."""

import threading
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from queue import SimpleQueue

import numpy as np

from symbet.algorithms.in_paralogs import in_paralog_sets
from symbet.core.catalog import Catalog
from symbet.core.errors import InputError, SymbetError
from symbet.core.progress import Reporter
from symbet.core.records import Hits, Ints, PairHits
from symbet.core.workers import Workers
from symbet.loader.hit_files import DamagedHitsError, HitFiles, Shard, delete_others
from symbet.loader.search.run import search_pairs
from symbet.loader.search.version import search_version
from symbet.loader.symbets import covering, find_symbets
from symbet.pipeline.inputs import Imports
from symbet.store.manifest import CACHE_FOLDER, IMPORTED_FOLDER
from symbet.store.state import Recipe

_PATIENCE_SECONDS = 3


class HitSource:
    """Makes the missing shards in a thread of its own, so that the caller can work meanwhile."""

    def __init__(
        self, files: HitFiles, catalog: Catalog, recipe: Recipe, source: Iterable[PairHits]
    ) -> None:
        self.files = files
        self.searched_pairs = len(files.missing()) if recipe.source == "search" else 0
        self._catalog = catalog
        self._recipe = recipe
        self._seen = list(files.shards)
        self._arrivals: SimpleQueue[Shard | BaseException | None] = SimpleQueue()
        self._finished = self._abandoned = False
        self._thread = threading.Thread(target=self._gather, args=(source,), daemon=True)
        self._thread.start()

    def shards(self) -> Iterator[Shard]:
        """Yield every shard, each as soon as it is there."""
        yield from list(self._seen)
        while not self._finished:
            arrival = self._arrivals.get()
            if isinstance(arrival, BaseException):
                raise arrival
            self._finished = arrival is None
            if arrival:
                self._seen.append(arrival)
                yield arrival

    def wait(self) -> HitFiles:
        list(self.shards())
        return self.files

    def symbets(self, genomes: Collection[str] | None = None) -> Iterator[PairHits]:
        """Yield the SymBets of some genomes, or of all, as soon as a genome pair's are known."""
        pairs = None if genomes is None else self._catalog.pairs(genomes)
        for shard in self.shards():
            hits = self.files.read(shard, pairs)
            if self._recipe.source != "symbets":
                hits = find_symbets(hits, self._catalog.genome_of, self._recipe.settings)
            yield PairHits(shard.pairs, hits)

    def representatives(self, lineage_of: Ints) -> Ints:
        """Return the first gene of each gene's in-paralog set."""
        settings = self._recipe.settings
        batches = (covering(hits, settings) for hits in self.gene_hits())
        return in_paralog_sets(batches if settings.in_paralogs else (), lineage_of)

    def gene_hits(self) -> Iterator[Hits]:
        """Yield all hits between genes, before the coverage rule."""
        return iter(self.wait())

    def protein_hits(self) -> Hits:
        """Return the best hit of each two distinct proteins, sorted, with ``a <= b``."""
        hits, protein = Hits.concatenate(self.gene_hits()), self._catalog.proteins.of_gene
        a, b = protein[hits.a], protein[hits.b]
        forth, back = np.where(a > b, [hits.bits_ba, hits.bits_ab], [hits.bits_ab, hits.bits_ba])
        hits = replace(hits, a=np.minimum(a, b), b=np.maximum(a, b), bits_ab=forth, bits_ba=back)
        hits = hits.take(np.lexsort((-np.maximum(forth, back), hits.b, hits.a)))
        return hits.take(np.diff(hits.a.astype(np.int64) << 32 | hits.b, prepend=-1) != 0)

    def recipe(self) -> Recipe:
        """Return the recipe, with the files that hold its imported data."""
        names = [shard.path.name for shard in self.wait().shards]
        return replace(self._recipe, imported=[] if self._recipe.source == "search" else names)

    def delete_unused(self) -> None:
        for name in (CACHE_FOLDER, IMPORTED_FOLDER):
            delete_others(self.files.folder.with_name(name), self.files.shards)

    def abandon(self) -> None:
        self._abandoned = True
        self._thread.join(_PATIENCE_SECONDS)  # For the running task, whose hits are worth keeping.

    def _gather(self, source: Iterable[PairHits]) -> None:
        try:
            for found in source:
                self._arrivals.put(self.files.add(found))
                if self._abandoned:
                    break
        except BaseException as error:  # noqa: BLE001 - raised again in the caller's thread
            self._arrivals.put(error)
        self._arrivals.put(None)


@contextmanager
def gather_hits(
    folder: Path,
    catalog: Catalog,
    recipe: Recipe,
    workers: Workers,
    reporter: Reporter,
    imports: Imports | None = None,
) -> Iterator[HitSource]:
    """Begin to gather hits."""
    source: Iterable[PairHits] = ()
    if recipe.source == "search":
        files = _cached(folder / CACHE_FOLDER, catalog, recipe, reporter)
        if len(missing := files.missing()):
            require_same_search(recipe)
            source = search_pairs(catalog.proteomes, missing, recipe.settings, workers, reporter)
    else:
        pairs, source = imports or (None, ())
        files = imported_files(folder, catalog, recipe, pairs)
    hits = HitSource(files, catalog, recipe, source)
    try:
        yield hits
    finally:
        hits.abandon()


def require_same_search(recipe: Recipe) -> None:
    if (present := search_version(recipe.settings)) != recipe.search_version:
        raise InputError(
            f'The hits of this project are from the search "{recipe.search_version}", but this is'
            f' "{present}", and the two are never mixed. `symbet rebuild` searches everything'
            " again and keeps the group IDs."
        )


def _cached(folder: Path, catalog: Catalog, recipe: Recipe, reporter: Reporter) -> HitFiles:
    files = HitFiles(folder, catalog, recipe.search_version)
    for path in sorted(folder.glob("*.parquet")):
        try:
            files.adopt(path)
        except DamagedHitsError as error:
            reporter.warn(f"{error} Its genome pairs will be searched again.")
            path.unlink(missing_ok=True)
    return files


def imported_files(
    project: Path, catalog: Catalog, recipe: Recipe, renewed: Ints | None
) -> HitFiles:
    """Return the imported hits of all genome pairs but those that are to be imported anew."""
    folder = project / IMPORTED_FOLDER
    files = HitFiles(folder, catalog, recipe.source)
    try:
        for name in reversed(recipe.imported):
            files.adopt(folder / name, renewed)
    except DamagedHitsError as error:
        raise SymbetError(
            f"{error} It holds imported data, which symbet cannot compute again. Restore the"
            " project from a backup, or build it again from the tables."
        ) from error
    if len(files.missing()) > (0 if renewed is None else len(renewed)):
        raise SymbetError(
            "The genes in the database are no longer those whose hits were imported. Restore the"
            " project from a backup, or build it again from the tables."
        )
    files.shards.reverse()
    return files
