"""Ortholog pairs by SymBets and by trees, in the columns of those by groups."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from symbet.algorithms.trees.orthologs import OrthologPairs, ortholog_pairs
from symbet.core.catalog import StoredGenes
from symbet.core.records import Groups, Ints, Longs, pair_codes
from symbet.core.table import Sheet
from symbet.queries.exports.grouping import Grouping
from symbet.queries.exports.reading import SYMBETS_A_PAGE, stream_symbets
from symbet.queries.exports.sheets import ORTHOLOG_COLUMNS
from symbet.queries.stored import read_lineages, read_representatives
from symbet.queries.trees.gene_trees import stream_gene_trees

_RELATIONS = np.array(["one-to-one", "one-to-many", "many-to-one", "many-to-many"], object)


class _Edges(NamedTuple):
    a: Ints
    b: Ints

    def matrix(self, rows: int, columns: int) -> "csr_array[np.bool_]":
        return csr_array((np.ones(len(self.a), np.bool_), self), (rows, columns))


def from_trees(hogs: Grouping) -> Sheet:
    """``group`` is the HOG at the root that holds both genes."""
    return Sheet(ORTHOLOG_COLUMNS, _pages(hogs, _batched(_tree_pairs(hogs))))


def from_symbets(cogs: Grouping) -> Sheet:
    """A SymBet joins two in-paralog sets, or within a lineage two genes. ``group`` is their COG."""
    return Sheet(ORTHOLOG_COLUMNS, _pages(cogs, _symbet_pairs(cogs)))


def _tree_pairs(hogs: Grouping) -> Iterator[OrthologPairs]:
    for stored in stream_gene_trees(hogs.database, hogs.genes):
        genes = stored.genes.astype(np.int64)
        for pairs in ortholog_pairs(stored.tree, hogs.genes.catalog.genome_of[genes]):
            yield pairs._replace(a=genes[pairs.a], b=genes[pairs.b])


def _batched(parts: Iterable[OrthologPairs]) -> Iterator[OrthologPairs]:
    waiting: list[OrthologPairs] = []
    count = 0
    for part in parts:
        waiting.append(part)
        if (count := count + len(part.a)) >= SYMBETS_A_PAGE:
            yield OrthologPairs(*np.hstack(waiting))
            waiting, count = [], 0
    if waiting:
        yield OrthologPairs(*np.hstack(waiting))


def _symbet_pairs(cogs: Grouping) -> Iterator[OrthologPairs]:
    database, genes, count = cogs.database, cogs.genes, len(cogs.genes.keys)
    lineage_of = read_lineages(database, genes)
    first = read_representatives(database, genes)
    found = [np.array([page.a, page.b]) for page in stream_symbets(database, genes)]
    a, b = np.hstack([np.empty((2, 0), np.int32), *found])
    inside = lineage_of[a] == lineage_of[b]
    own = _Edges(a[inside], b[inside]).matrix(count, count)
    joined = _Edges(first[a[~inside]], first[b[~inside]]).matrix(count, count)
    joined = (joined + joined.T).tocsr()
    members = _Edges(first, np.arange(count, dtype=np.int32)).matrix(count, count)
    for start, end in pairwise(genes.catalog.offsets.tolist()):
        pairs = (joined[first[start:end]] @ members + own[start:end])[:, end:].tocsr()
        pairs.sort_indices()
        rows, columns = np.array(pairs.nonzero(), np.int64)
        yield _with_copies(genes, rows + start, columns + end)


def _with_copies(genes: StoredGenes, a: Longs, b: Longs) -> OrthologPairs:
    """Count the copies, given all pairs of one genome with the later ones."""

    def repeats(codes: Longs) -> Longs:
        _, kind, counts = np.unique(codes, return_inverse=True, return_counts=True)
        return counts[kind]

    return OrthologPairs(a, b, repeats(b), repeats(pair_codes(a, genes.catalog.genome_of[b])))


def _pages(groups: Grouping, found: Iterable[OrthologPairs]) -> Iterator[list[list[Any]]]:
    catalog, group_ids = groups.genes.catalog, np.array([*groups.ids, None], object)
    ids, genomes = np.array(catalog.ids, object), np.array(catalog.names, object)[catalog.genome_of]
    homes = Groups.from_pairs(len(catalog), groups.members.members, groups.members.owners())
    for a, b, a_copies, b_copies in found:
        if len(a):
            relation = _RELATIONS[2 * (a_copies > 1) + (b_copies > 1)]
            group = group_ids[_first_shared(homes.take(a), homes.take(b))]
            yield [c.tolist() for c in (genomes[a], ids[a], genomes[b], ids[b], group, relation)]


def _first_shared(one: Groups, other: Groups) -> Longs:
    """Return the lowest member that each two groups share, or -1."""
    codes = (pair_codes(groups.owners(), groups.members) for groups in (one, other))
    shared, first = np.intersect1d(next(codes), next(codes), True), np.full(len(one), -1)
    rows, places = np.unique(shared >> 32, return_index=True)
    first[rows] = shared[places] & 0xFFFFFFFF
    return first
