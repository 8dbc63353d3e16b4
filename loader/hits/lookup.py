"""One gene's stored hits. Only files that can hold them are opened, and none is written."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from symbet.core.records import Hits, Longs, offsets_of
from symbet.loader.hits.files import DamagedHitsError, Header, read_header
from symbet.loader.hits.gene_shards import read_shard
from symbet.loader.hits.protein_cache import SUMMARY, origin_of, read_summary
from symbet.store.manifest import CACHE_FOLDER, IMPORTED_FOLDER
from symbet.store.state import Recipe


class StoredHit(NamedTuple):
    """A hit before the coverage rule, whose target is a position among its genome's sorted IDs."""

    position: int
    bits: float
    evalue: float
    coverage: float


def stored_hits(
    project: Path, recipe: Recipe, home: str, position: int, genomes: Collection[str]
) -> dict[str, list[StoredHit]]:
    """Return a gene's hits in each of the genomes for which a sound file is there.

    Genomes are named by their fingerprints, and the gene by its position in the genome ``home``.
    """
    found: dict[str, list[StoredHit]] = {}
    for path, header in _headers(project, recipe):
        names = header["genomes"]
        if home not in names:
            continue
        own, starts = names.index(home), offsets_of(header["sizes"])
        gene = int(starts[own]) + position
        wanted = [
            g for g in _partners(header, own) if names[g] in genomes and names[g] not in found
        ]
        try:
            hits = _read(path, header, own, gene) if wanted else Hits.empty()
        except (DamagedHitsError, FileNotFoundError):
            continue
        found |= {names[genome]: [] for genome in wanted}
        for genome, hit in _hits_of(hits, gene, starts):
            if genome in wanted:
                found[names[genome]].append(hit)
        if len(found) == len(genomes):
            break
    return found


def _headers(project: Path, recipe: Recipe) -> Iterator[tuple[Path, Header]]:
    """Of imported files, a later one overrules an earlier."""
    paths = [project / IMPORTED_FOLDER / name for name in reversed(recipe.imported)]
    origins = recipe.search_version, origin_of(recipe.search_version), recipe.source
    for path in paths or sorted((project / CACHE_FOLDER).glob("*.parquet")):
        header = read_header(path)  # The next writer replaces a damaged file.
        if header and header.get("origin") in origins and "genomes" in header:
            yield path, header


def _partners(header: Header, own: int) -> list[int]:
    """Return the genomes of a file whose hits with one of them it holds."""
    if header.get("kind") == SUMMARY:
        return list(range(len(header["genomes"])))
    pairs = np.reshape(header["pairs"], (-1, 2))
    return list(pairs[(pairs == own).any(axis=1)].sum(axis=1) - own)


def _read(path: Path, header: Header, own: int, gene: int) -> Hits:
    if header.get("kind") != SUMMARY:
        return read_shard(path)
    wanted = np.zeros((len(header["genomes"]),) * 2, np.bool_)
    wanted[own] = wanted[:, own] = True
    return Hits.concatenate(read_summary(path, gene).gene_hits(wanted))


def _hits_of(hits: Hits, gene: int, starts: Longs) -> Iterator[tuple[int, StoredHit]]:
    """Yield a gene's hits, each with the file's number of its target's genome."""
    for row in np.flatnonzero((hits.a == gene) | (hits.b == gene)):
        forward = hits.a[row] == gene
        target, bits = (hits.b, hits.bits_ab) if forward else (hits.a, hits.bits_ba)
        genome = int(np.searchsorted(starts, target[row], "right")) - 1
        scores = float(bits[row]), float(hits.evalue[row]), float(hits.coverage[row])
        yield genome, StoredHit(int(target[row] - starts[genome]), *scores)
