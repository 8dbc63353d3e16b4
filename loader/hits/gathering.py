"""Where a project's hits come from: the cache, imported files, or a search."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from symbet.core.catalog import Catalog
from symbet.core.errors import SymbetError
from symbet.core.progress import Reporter
from symbet.core.records import Ints, PairHits
from symbet.core.workers import Workers
from symbet.loader.hits.files import DamagedHitsError, Header, header_of, open_table
from symbet.loader.hits.gene_shards import GeneShards
from symbet.loader.hits.protein_cache import ProteinCache
from symbet.loader.hits.protein_search import ProteinSearch
from symbet.loader.hits.source import GeneSource, HitSource, ProteinSource
from symbet.loader.search.presets import SEEDED_PRESETS
from symbet.loader.search.run import search_pairs
from symbet.loader.search.version import require_same_search
from symbet.store.manifest import CACHE_FOLDER, IMPORTED_FOLDER
from symbet.store.state import Recipe

#: Genomes are *diverse* with more distinct proteins than this, and fewer genes for each than this.
#: Nearly each pair of proteins is then one pair of genes, and the candidates would fill gigabytes.
_MANY_PROTEINS, _FEW_COPIES = 100_000, 1.5

#: Shards of genes are given up where they hold less than this share of the genome pairs.
_WORTH_KEEPING = 0.05


@contextmanager
def gather_hits(
    project: Path,
    catalog: Catalog,
    recipe: Recipe,
    workers: Workers,
    reporter: Reporter,
    imports: tuple[Ints, Iterable[PairHits]] | None = None,
) -> Iterator[HitSource]:
    """Begin to gather hits. ``imports`` are some genome pairs, and their new hits."""
    if recipe.source == "search":
        hits = _searched(project / CACHE_FOLDER, catalog, recipe, workers, reporter)
    else:
        pairs, found = imports or (None, ())
        hits = GeneSource(imported_files(project, catalog, recipe, pairs), catalog, recipe, found)
    try:
        yield hits
    finally:
        hits.abandon()


def imported_files(
    project: Path, catalog: Catalog, recipe: Recipe, renewed: Ints | None
) -> GeneShards:
    """Return the imported hits of all genome pairs but those that are to be imported anew."""
    folder = project / IMPORTED_FOLDER
    shards = GeneShards(folder, catalog, recipe.source)
    try:
        for name in reversed(recipe.imported):
            shards.adopt(folder / name, header_of(open_table(folder / name)), renewed)
    except DamagedHitsError as error:
        raise SymbetError(
            f"{error} It holds imported data, which symbet cannot compute again. Restore the"
            " project from a backup, or build it again from the tables."
        ) from error
    if len(shards.missing()) > (0 if renewed is None else len(renewed)):
        raise SymbetError(
            "The genes in the database are no longer those whose hits were imported. Restore the"
            " project from a backup, or build it again from the tables."
        )
    shards.shards.reverse()
    return shards


def _searched(
    folder: Path, catalog: Catalog, recipe: Recipe, workers: Workers, reporter: Reporter
) -> HitSource:
    """Go on in the form that the cache has. Both forms give the same results."""
    headers, settings = _sound_files(folder, reporter), recipe.settings
    shards = GeneShards(folder, catalog, recipe.search_version)
    for path, header in headers.items():
        shards.adopt(path, header)
    missing, cache = shards.missing(), ProteinCache(folder, catalog, recipe.search_version, headers)
    if (
        settings.engine == "builtin"
        and settings.preset in SEEDED_PRESETS
        and len(missing) > (1 - _WORTH_KEEPING) * len(catalog.pairs())
        and (len(cache) or not _is_diverse(catalog))
    ):
        return ProteinSource(ProteinSearch(cache, catalog, recipe, workers, reporter), recipe)
    if not len(missing):
        return GeneSource(shards, catalog, recipe, ())
    require_same_search(settings, recipe.search_version)
    found = search_pairs(catalog.proteomes, missing, settings, workers, reporter)
    return GeneSource(shards, catalog, recipe, found)


def _is_diverse(catalog: Catalog) -> bool:
    return len(catalog.proteins) > max(_MANY_PROTEINS, len(catalog) / _FEW_COPIES)


def _sound_files(folder: Path, reporter: Reporter) -> dict[Path, Header]:
    """Return the headers of a cache's files, and delete those that are damaged."""
    headers = {}
    for path in sorted(folder.glob("*.parquet")):
        try:
            headers[path] = header_of(open_table(path))
        except DamagedHitsError as error:
            reporter.warn(f"{error} What it held will be searched again.")
            path.unlink(missing_ok=True)
    return headers
