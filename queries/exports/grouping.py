"""Which groups an export holds: those of a stringency, a clustering or a clade, or some of them."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress, islice
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from symbet.algorithms.naming import consensus_names
from symbet.core.catalog import Catalog, StoredGenes
from symbet.core.errors import InputError, NotFoundError, not_found
from symbet.core.lazy import LazyModule
from symbet.core.records import Groups, Ints
from symbet.core.settings import require
from symbet.queries.exports.reading import Gene, read_names, stream_genes
from symbet.queries.stored import read_members
from symbet.queries.trees.species import SpeciesTree, read_species
from symbet.store.database import Database

if TYPE_CHECKING:
    from symbet.queries.exports import low_levels
    from symbet.queries.trees import hogs
else:
    low_levels = LazyModule("symbet.queries.exports.low_levels")
    hogs = LazyModule("symbet.queries.trees.hogs")

COG_STRINGENCY = 3
_NAMED_COGS = 10

_AT_LEVEL = """
MATCH (group:Group:SymbetNode) WHERE group.min_stringency <= $level <= group.max_stringency
RETURN collect([group.id, coalesce(group.name, ''), group.key])
"""
_CLUSTERINGS = "MATCH (clustering:Clustering:SymbetNode) RETURN clustering.name, clustering.key"
_FAMILIES = """
MATCH (group:Family:SymbetNode)-[:IN_CLUSTERING]->(:SymbetNode {key: $key})
RETURN collect([group.id, coalesce(group.name, ''), group.key])
"""
_UNRESOLVED = """
MATCH (cog:COG:SymbetNode) WHERE cog.resolved_to < coalesce($level, Infinity)
RETURN collect(cog.id)
"""


@dataclass(frozen=True)
class Choice:
    """The groups to export. By default they are the COGs.

    Attributes:
        disjoint: Whether a gene in several groups is kept in one alone.
        single_copy: Whether to keep only groups with exactly one gene of every genome.
        clade: The clade whose HOGs are wanted. The export then knows its genomes alone.
        all_genes: Whether each gene that is in no group gets a group of its own.
    """

    stringency: int | None = None
    clustering: str | None = None
    disjoint: bool = False
    single_copy: bool = False
    clade: str | None = None
    all_genes: bool = False

    def __post_init__(self) -> None:
        if self.stringency is not None and self.clustering is not None:
            raise InputError("Choose a stringency or a clustering, not both.")
        if self.clade is not None and (self.stringency, self.clustering) != (None, None):
            raise InputError("A clade chooses its HOGs, and takes no stringency or clustering.")
        if self.all_genes and self.single_copy:
            raise InputError("Choose all genes or the single-copy groups, not both.")
        whole = isinstance(self.level, int | np.integer) and 1 <= self.level < 2**31
        require(whole, "stringency", self.stringency, "a whole number from 1 up")

    @property
    def level(self) -> int:
        return COG_STRINGENCY if self.stringency is None else self.stringency


class Group(NamedTuple):
    id: str
    name: str
    genes: list[Gene]


class Level(NamedTuple):
    """The clade of some HOGs, and each of the project's genes' number in it, or -1."""

    species: SpeciesTree
    clade: int
    all_genes: StoredGenes
    numbers: Ints


@dataclass(frozen=True)
class Grouping:
    """Groups in the order of their IDs. Iterating gives each with its genes in canonical order.

    Attributes:
        warn: Takes a sentence on whatever a format has to leave out.
    """

    database: Database
    warn: Callable[[str], None]
    genes: StoredGenes
    ids: Sequence[str]
    names: Sequence[str]
    members: Groups
    level: Level | None = None

    def __iter__(self) -> Iterator[Group]:
        return self.groups()

    @property
    def genomes(self) -> list[str]:
        return self.genes.catalog.names

    @property
    def left_out(self) -> Ints:
        """The genes that are in no group."""
        counts = np.bincount(self.members.members, minlength=len(self.genes.keys))
        return np.flatnonzero(counts == 0).astype(np.int32)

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

    def require_names(self, format: str, forbidden: str, rule: str, genomes: bool = False) -> None:
        """Refuse a format that cannot hold a member's ID, or with ``genomes`` its genome's name."""
        catalog, found = self.genes.catalog, re.compile(forbidden).search
        for gene in np.unique(self.members.members).tolist():
            genome = catalog.names[catalog.genome_of[gene]]
            if found(catalog.ids[gene]) or (genomes and found(genome)):
                raise InputError(
                    f'The {format} format cannot hold the gene "{catalog.ids[gene]}" of "{genome}":'
                    f" {rule}. Use the format tsv, or rename it in the input."
                )


def id_order(group: str) -> tuple[str, int, str]:
    """Sort IDs by kind and then by number, which may have grown past six digits."""
    return group[:2], len(group), group


def read_grouping(database: Database, choice: Choice, warn: Callable[[str], None]) -> Grouping:
    warn_unresolved(database, warn, choice.level)
    genes, level = read_names(database), None
    if choice.clade is not None:
        species = read_species(database)
        clade, all_genes = species.find(choice.clade), genes
        ids, names, members = hogs.read_hogs(database, genes, species, clade)
        genes = _of_genomes(genes, set(species.tree.leaves_below(clade)))
        level = Level(species, clade, all_genes, genes.numbers(all_genes.keys))
        members = members.renumber(level.numbers)
    elif choice.level < COG_STRINGENCY:
        ids, names, members = low_levels.low_level(database, genes, choice.level)
    else:
        rows = sorted(_stored_groups(database, choice), key=lambda row: id_order(row[0]))
        ids, names, keys = ([row[column] for row in rows] for column in range(3))
        members = read_members(database, genes, np.array(keys, np.int64))
    genome_of, count = genes.catalog.genome_of, len(genes.catalog.names)
    if choice.disjoint:
        members = make_disjoint(members, genome_of)
    kept = members.sizes > 0
    if choice.single_copy:
        kept = (members.sizes == count) & (members.renumber(genome_of).sizes == count)
        if not kept.any():
            warn(f"No group has exactly one gene in each of the {count:,} genomes.")
    ids, names = (list(compress(texts, kept)) for texts in (ids, names))
    found = Grouping(database, warn, genes, ids, names, members.take(np.flatnonzero(kept)), level)
    return _with_lone_genes(found) if choice.all_genes else found


def _with_lone_genes(found: Grouping) -> Grouping:
    """Their groups are not stored, so the IDs do not last."""
    lone, members = found.left_out, found.members
    descriptions = [gene.description for gene in stream_genes(found.database, found.genes, lone)]
    steps = np.arange(len(lone) + 1)
    names = consensus_names(Groups(steps, steps[:-1].astype(np.int32)), descriptions)
    offsets = np.append(members.offsets, members.offsets[-1] + steps[1:])
    return replace(
        found,
        ids=[*found.ids, *(f"U_{number:06}" for number in steps[1:].tolist())],
        names=[*found.names, *names],
        members=Groups(offsets, np.append(members.members, lone)),
    )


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


def warn_unresolved(database: Database, warn: Callable[[str], None], level: int | None) -> None:
    """Name the COGs whose trees the work budget cut short: below this level, or at all."""
    cogs = sorted(database.read(_UNRESOLVED, level=level and int(level))[0][0], key=id_order)
    if cogs:
        more = f" and {len(cogs) - _NAMED_COGS:,} more" if len(cogs) > _NAMED_COGS else ""
        missing = "higher levels" if level is None else f"groups of stringency {level}"
        warn(
            f"The work budget cut short the hierarchy of {', '.join(cogs[:_NAMED_COGS])}{more},"
            f" so {missing} may be missing there. Raise it with `symbet rebuild --budget STEPS`."
        )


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


def _of_genomes(genes: StoredGenes, names: set[str]) -> StoredGenes:
    catalog = genes.catalog
    kept = np.array([name in names for name in catalog.names])[catalog.genome_of]
    part = Catalog(proteome for proteome in catalog.proteomes if proteome.name in names)
    return StoredGenes(part, genes.keys[kept], {name: genes.genome_keys[name] for name in names})
