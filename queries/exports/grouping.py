"""Which groups an export holds: those of a stringency or a clustering, narrowed on request."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple, Self

import numpy as np

from symbet.core.catalog import StoredGenes
from symbet.core.errors import InputError, NotFoundError, not_found
from symbet.core.records import Groups, Ints
from symbet.core.settings import require
from symbet.queries.exports.reading import Gene, read_names, stream_genes
from symbet.queries.stored import read_members
from symbet.store.database import Database

COG_STRINGENCY = 3

_AT_LEVEL = """
MATCH (group:Group:SymbetNode) WHERE group.min_stringency <= $level <= group.max_stringency
RETURN collect([group.id, coalesce(group.name, ''), group.key])
"""
_CLUSTERINGS = "MATCH (clustering:Clustering:SymbetNode) RETURN clustering.name, clustering.key"
_FAMILIES = """
MATCH (group:Family:SymbetNode)-[:IN_CLUSTERING]->(:SymbetNode {key: $key})
RETURN collect([group.id, coalesce(group.name, ''), group.key])
"""
_UNRESOLVED = "MATCH (cog:COG:SymbetNode) WHERE cog.resolved_to < $level RETURN collect(cog.id)"


@dataclass(frozen=True)
class Choice:
    """The groups to export. By default they are the COGs.

    Attributes:
        disjoint: Whether a gene in several groups is kept in one alone.
        single_copy: Whether to keep only groups with exactly one gene of every genome.
    """

    stringency: int | None = None
    clustering: str | None = None
    disjoint: bool = False
    single_copy: bool = False

    def __post_init__(self) -> None:
        if self.stringency is not None and self.clustering is not None:
            raise InputError("Choose a stringency or a clustering, not both.")
        whole = isinstance(self.level, int | np.integer) and 1 <= self.level < 2**31
        require(whole, "stringency", self.stringency, "a whole number from 1 up")

    @property
    def level(self) -> int:
        return COG_STRINGENCY if self.stringency is None else self.stringency


class Group(NamedTuple):
    id: str
    name: str
    genes: list[Gene]


@dataclass(frozen=True)
class Grouping:
    """Groups in the order of their IDs. Iterating gives each with its genes in canonical order."""

    database: Database
    genes: StoredGenes
    ids: Sequence[str]
    names: Sequence[str]
    members: Groups

    def __iter__(self) -> Iterator[Group]:
        return self.groups()

    @property
    def genomes(self) -> list[str]:
        return self.genes.catalog.names

    def groups(self, sequences: bool = False) -> Iterator[Group]:
        genes = stream_genes(self.database, self.genes, self.members.members, sequences)
        for group, name, size in zip(self.ids, self.names, self.members.sizes, strict=True):
            yield Group(group, name, list(islice(genes, size)))

    def by_genome(self) -> Iterator[tuple[str, list[list[str]]]]:
        """Yield each group's ID with a list of gene IDs for every genome, without any query."""
        catalog = self.genes.catalog
        for group, members in zip(self.ids, self.members, strict=True):
            columns: list[list[str]] = [[] for _ in catalog.names]
            for gene, genome in zip(members, catalog.genome_of[members].tolist(), strict=True):
                columns[genome].append(catalog.ids[gene])
            yield group, columns

    def take(self, positions: Ints) -> Self:
        ids, names = ([texts[i] for i in positions.tolist()] for texts in (self.ids, self.names))
        return replace(self, ids=ids, names=names, members=self.members.take(positions))


def id_order(group: str) -> tuple[str, int, str]:
    """Sort IDs by kind and then by number, which may have grown past six digits."""
    return group[:2], len(group), group


def read_grouping(database: Database, choice: Choice) -> Grouping:
    if choice.level < COG_STRINGENCY:
        from symbet.queries.exports.low_levels import low_level

        genes = read_names(database)
        grouping = Grouping(database, genes, *low_level(database, genes, choice.level))
    else:
        rows = sorted(_stored_groups(database, choice), key=lambda row: id_order(row[0]))
        ids, names, keys = ([row[column] for row in rows] for column in range(3))
        genes = read_names(database)
        members = read_members(database, genes, np.array(keys, np.int64))
        grouping = Grouping(database, genes, ids, names, members)
    genome_of = genes.catalog.genome_of
    if choice.disjoint:
        grouping = replace(grouping, members=make_disjoint(grouping.members, genome_of))
    sizes = grouping.members.sizes
    kept = sizes > 0
    if choice.single_copy:
        count = len(grouping.genomes)
        kept = (sizes == count) & (grouping.members.renumber(genome_of).sizes == count)
    return grouping.take(np.flatnonzero(kept).astype(np.int32))


def make_disjoint(groups: Groups, genome_of: Ints) -> Groups:
    """Keep each gene in one of its groups, which may leave others empty.

    That is the group with the most genomes, then the one with the most genes, then the one whose
    sorted list of genes comes first. IDs play no part, as they depend on a project's history.
    """
    spans = groups.renumber(genome_of).sizes.tolist()
    merits = [(-span, -len(g), g.tolist()) for span, g in zip(spans, groups, strict=True)]
    ranking = np.array(sorted(range(len(groups)), key=merits.__getitem__), np.int64)
    ranked = groups.take(ranking)
    genes, first = np.unique(ranked.members, return_index=True)
    return Groups.from_pairs(len(groups), ranking[ranked.owners()[first]], genes)


def unresolved_below(database: Database, level: int) -> list[str]:
    """Return the COGs whose trees the work budget cut short of this level."""
    return sorted(database.read(_UNRESOLVED, level=int(level))[0][0], key=id_order)


def _stored_groups(database: Database, choice: Choice) -> Any:
    if choice.clustering is None:
        return database.read(_AT_LEVEL, level=int(choice.level))[0][0]
    keys = {row[0]: row[1] for row in database.read(_CLUSTERINGS)}
    if not keys:
        raise NotFoundError(
            f'There is no clustering "{choice.clustering}". Make one with `symbet cluster`.'
        )
    if choice.clustering not in keys:
        raise not_found("clustering", choice.clustering, keys)
    return database.read(_FAMILIES, key=keys[choice.clustering])[0][0]
