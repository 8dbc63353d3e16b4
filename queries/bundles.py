"""The compact layout's bundles and scores out of Neo4j, in pages of one row a node."""

from collections.abc import Iterator

import numpy as np

from symbet.core.bundles import StoredBundles
from symbet.core.catalog import StoredGenes
from symbet.core.links import Links
from symbet.core.records import Doubles, Flags, Ints, Longs, offsets_of, pair_codes
from symbet.queries.stored import labelled_keys, read_adjacent, read_links
from symbet.store.database import Database

_SCORES = {"bits": np.empty(0), "evalue": np.empty(0)}


def read_bundles(
    database: Database, genes: StoredGenes, keys: Longs | None = None
) -> StoredBundles:
    """Stream all bundles, or those of some keys, which an update may have only staged."""
    keys = labelled_keys(database, "Bundle") if keys is None else keys
    held = read_adjacent(database, keys, "IN_BUNDLE", outgoing=False)
    members = genes.numbers(held.sources)
    key_of = np.zeros(len(genes.keys), np.int64)
    key_of[members[members >= 0]] = held.targets[members >= 0]
    return StoredBundles.of(key_of, read_adjacent(database, keys, "LINKED_TO"))


def read_alignments(database: Database, proteins: Longs, outgoing: bool = True) -> Links:
    """Return the scores that start at the proteins of these keys, or else that end there."""
    return read_links(database, "ALIGNS", proteins, _SCORES, outgoing)


class BundledSymbets:
    """The SymBets that the stored bundles stand for, with the scores of their proteins."""

    def __init__(self, database: Database, genes: StoredGenes) -> None:
        self._bundles = read_bundles(database, genes).bundles
        self._genome_of = genes.catalog.genome_of
        proteins = labelled_keys(database, "Protein")
        encodes = read_adjacent(database, proteins, "ENCODES", outgoing=False)
        self._protein = np.zeros(len(genes.keys) + 1, np.int64)  # The last is for a foreign node.
        self._protein[genes.numbers(encodes.sources)] = encodes.targets
        scores = read_alignments(database, proteins)
        self._scores = scores.take(np.argsort(_codes(scores.sources, scores.targets)))
        self._codes = _codes(self._scores.sources, self._scores.targets)

    def pages(self, inside: Flags, size: int) -> Iterator[tuple[Ints, Ints, Doubles, Doubles]]:
        """Yield sorted pages of those among some genes: both ends, the bits and the e-value."""
        bundles, scores = self._bundles.among(inside), self._scores.values
        genes = np.flatnonzero(bundles.of_gene >= 0).astype(np.int32)
        pages = offsets_of(bundles.reach[genes])[:-1] // (2 * size)
        for page in np.split(genes, np.flatnonzero(np.diff(pages, prepend=-1)))[1:]:
            a, b = bundles.partners(page)
            pairs = np.sort(pair_codes(a, b)[self._genome_of[a] < self._genome_of[b]])
            a, b = (pairs >> 32).astype(np.int32), (pairs & 0xFFFFFFFF).astype(np.int32)
            rows = np.searchsorted(self._codes, _codes(self._protein[a], self._protein[b]))
            yield a, b, scores["bits"][rows], scores["evalue"][rows]


def _codes(a: Longs, b: Longs) -> Longs:
    return pair_codes(np.minimum(a, b), np.maximum(a, b))
