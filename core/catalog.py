"""A project's genes, numbered in canonical order, and their keys in the database."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from symbet.core.positions import Positions
from symbet.core.records import Groups, Ints, Longs, Proteome, offsets_of


@dataclass(frozen=True)
class DistinctProteins:
    """Each sequence of some genomes once, in alphabetical order, and each gene's place there."""

    sequences: Sequence[str]
    of_gene: Ints

    def __len__(self) -> int:
        return len(self.sequences)

    @cached_property
    def lengths(self) -> Ints:
        return np.fromiter(map(len, self.sequences), np.int32, len(self))

    @cached_property
    def genes(self) -> Groups:
        """The genes of each protein."""
        return Groups.from_pairs(len(self), self.of_gene, np.arange(len(self.of_gene)))


class Catalog:
    """A set of genomes."""

    def __init__(self, proteomes: Iterable[Proteome]) -> None:
        self.proteomes = sorted(proteomes, key=lambda proteome: proteome.name)
        self.names = [proteome.name for proteome in self.proteomes]
        self.position = {name: position for position, name in enumerate(self.names)}
        sizes = [len(proteome) for proteome in self.proteomes]
        self.offsets = offsets_of(sizes)
        self.genome_of: Ints = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)

    def __len__(self) -> int:
        return len(self.genome_of)

    def genes_of(self, name: str) -> Longs:
        position = self.position[name]
        return np.arange(self.offsets[position], self.offsets[position + 1])

    @cached_property
    def ids(self) -> list[str]:
        return [text for proteome in self.proteomes for text in proteome.ids]

    @cached_property
    def descriptions(self) -> list[str]:
        return [text for proteome in self.proteomes for text in proteome.descriptions]

    @cached_property
    def lengths(self) -> Ints:
        return np.array([len(text) for p in self.proteomes for text in p.sequences], np.int32)

    @cached_property
    def proteins(self) -> DistinctProteins:
        every = [text for proteome in self.proteomes for text in proteome.sequences]
        sequences = sorted(set(every))
        number = {text: position for position, text in enumerate(sequences)}
        of_gene = np.fromiter(map(number.__getitem__, every), np.int32, len(every))
        return DistinctProteins(sequences, of_gene)

    @cached_property
    def positions(self) -> Positions:
        """Where each gene lies, as far as it is known."""
        genomes = [p.positions or Positions.unknown(len(p)) for p in self.proteomes]
        return Positions.concatenate(genomes)

    def gene_name(self, gene: int) -> str:
        return f"{self.names[self.genome_of[gene]]}:{self.ids[gene]}"

    def lineage_of(self, clades: Mapping[str, str]) -> Ints:
        """Number each gene's lineage: its clade, or its genome if that is in no clade."""
        numbers: dict[tuple[bool, str], int] = {}
        labels = [(name in clades, clades.get(name, name)) for name in self.names]
        lineages = [numbers.setdefault(label, len(numbers)) for label in labels]
        return np.array(lineages, np.int32)[self.genome_of]

    def pairs(self, touching: Iterable[str] | None = None) -> Ints:
        """Return all genome pairs, each genome with itself too, or those of some genomes."""
        pairs = np.column_stack(np.triu_indices(len(self.names))).astype(np.int32)
        if touching is None:
            return pairs
        chosen = np.isin(pairs, [self.position[name] for name in touching]).any(axis=1)
        return pairs[np.flatnonzero(chosen)]


@dataclass(frozen=True)
class StoredGenes:
    """A catalog with each gene's key, and each genome's key by its name.

    Attributes:
        protein_keys: The key of each gene's protein, if they were read from the compact layout.
    """

    catalog: Catalog
    keys: Longs
    genome_keys: Mapping[str, int]
    protein_keys: Longs | None = None

    @classmethod
    def none(cls) -> Self:
        return cls(Catalog([]), np.empty(0, np.int64), {})

    @cached_property
    def _by_key(self) -> tuple[Longs, Longs]:
        order = np.argsort(self.keys)
        return np.append(self.keys[order], np.iinfo(np.int64).max), np.append(order, -1)

    def numbers(self, keys: ArrayLike) -> Ints:
        """Return the gene of each key, or -1 for a key of no gene here."""
        wanted, (known, genes) = np.asarray(keys, np.int64), self._by_key
        places = np.searchsorted(known, wanted)
        return np.where(known[places] == wanted, genes[places], -1).astype(np.int32)


@dataclass(frozen=True)
class GroupNodes:
    """Groups as the graph has them, or is to have them.

    Attributes:
        properties: Each node's properties. Those of a stored node include ``key`` and ``id``.
        parent: The position of the group that splits into each, or -1.
        holders: The keys of the nodes that are each group's members, if bundles stand for genes.
    """

    members: Groups
    properties: Sequence[dict[str, Any]]
    parent: Ints
    holders: Groups | None = None

    def __len__(self) -> int:
        return len(self.properties)

    def member_keys(self, genes: StoredGenes) -> Groups:
        if self.holders is not None:
            return self.holders
        return Groups.from_pairs(len(self), self.members.owners(), genes.keys[self.members.members])


@dataclass(frozen=True)
class GeneChanges:
    """The genes before and after an update."""

    old: StoredGenes
    new: StoredGenes

    @cached_property
    def survivor(self) -> Ints:
        """Each old gene's new number, or -1 if its node goes."""
        return self.new.numbers(self.old.keys)

    @cached_property
    def arrived(self) -> Longs:
        """The genes whose nodes are new."""
        return np.flatnonzero(self.old.numbers(self.new.keys) < 0)

    @cached_property
    def same_name(self) -> Ints:
        """The new gene with each old one's name, or -1. In a replaced genome it is another node."""
        old, new, same_name = self.old.catalog, self.new.catalog, self.survivor.copy()
        for name, key in self.old.genome_keys.items():
            if self.new.genome_keys.get(name, key) != key:
                numbers = {new.ids[gene]: gene for gene in new.genes_of(name).tolist()}
                genes = old.genes_of(name)
                same_name[genes] = [numbers.get(old.ids[gene], -1) for gene in genes.tolist()]
        return same_name
