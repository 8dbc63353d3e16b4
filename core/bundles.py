"""SymBets, stored as Turán-type graphs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from symbet.core.links import Links
from symbet.core.records import Flags, Groups, Ints, Longs, pair_codes


@dataclass(frozen=True)
class Bundles:
    """Sets of genes with the same partners, and the links between these sets.

    Two genes are SymBets exactly if they are of different genomes and their bundles are linked. A
    bundle whose own genes are SymBets of each other is linked to itself. Bundles are numbered by
    their first genes, and links are sorted rows with ``a <= b``.

    Attributes:
        of_gene: Each gene's bundle, or -1 for a gene with no SymBet.
    """

    of_gene: Ints
    a: Ints
    b: Ints

    def __len__(self) -> int:
        return int(self.of_gene.max(initial=-1)) + 1

    @cached_property
    def members(self) -> Groups:
        genes = np.flatnonzero(self.of_gene >= 0)
        return Groups.from_pairs(len(self), self.of_gene[genes], genes)

    @cached_property
    def linked(self) -> Groups:
        """The bundles that each is linked to."""
        return Groups.from_pairs(len(self), np.r_[self.a, self.b], np.r_[self.b, self.a])

    @cached_property
    def reach(self) -> Longs:
        """How many `partners` each gene has."""
        sizes, linked = self.members.sizes, self.linked
        totals = np.bincount(linked.owners(), sizes[linked.members], len(self) + 1)
        return totals.astype(np.int64)[self.of_gene]

    def among(self, inside: Flags) -> "Bundles":
        """Keep the flagged genes alone, in the bundles that hold any."""
        keys = np.where(inside, self.of_gene + 1, 0).astype(np.int64)
        return StoredBundles.of(keys, Links.of(self.a + 1, self.b + 1)).bundles

    def partners(self, genes: Ints) -> tuple[Ints, Ints]:
        """Pair each of some bundled genes with each gene of the bundles linked to its own.

        Those of the pairs that are of two genomes are SymBets.
        """
        near = self.linked.take(self.of_gene[genes])
        others = self.members.take(near.members)
        return np.repeat(genes[near.owners()], others.sizes), others.members

    def near(self, chosen: Flags) -> Flags:
        """Flag the genes whose bundle is linked to that of a chosen gene."""
        own = np.unique(self.of_gene[chosen & (self.of_gene >= 0)])
        return np.isin(self.of_gene, self.linked.take(own).members)


@dataclass(frozen=True)
class StoredBundles:
    """Bundles with each one's key in the database."""

    bundles: Bundles
    keys: Longs

    @classmethod
    def of(cls, key_of: Longs, links: Links) -> Self:
        """Number bundles, given the key of each gene's or 0, and the links between keys."""
        genes = np.flatnonzero(key_of)
        keys, first, place = np.unique(key_of[genes], return_index=True, return_inverse=True)
        number = np.argsort(np.argsort(first))
        of_gene = np.full(len(key_of), -1, np.int32)
        of_gene[genes] = number[place]
        ends = np.stack([links.sources, links.targets])
        a, b = np.sort(number[np.searchsorted(keys, ends[:, np.isin(ends, keys).all(axis=0)])], 0)
        pairs = Groups.from_pairs(len(keys), a, b)
        return cls(Bundles(of_gene, pairs.owners(), pairs.members), keys[np.argsort(first)])

    def memberships(self, gene_keys: Longs) -> Links:
        members = self.bundles.members
        return Links(gene_keys[members.members], self.keys[members.owners()])

    def links(self) -> Links:
        """Return each link from the older node to the younger, an order that updates keep."""
        ends = self.keys[self.bundles.a], self.keys[self.bundles.b]
        return Links(np.minimum(*ends), np.maximum(*ends))

    def holders(self, groups: Groups, gene_keys: Longs, bundled: Flags) -> Groups:
        """Return each group's genes as keys, and in a ``bundled`` one each whole bundle as one."""
        owners, bundle = groups.owners(), self.bundles.of_gene[groups.members]
        rows = np.flatnonzero(bundled[owners] & (bundle >= 0))
        codes = pair_codes(owners[rows], bundle[rows])
        _, part, sizes = np.unique(codes, return_inverse=True, return_counts=True)
        rows = rows[sizes[part] == self.bundles.members.sizes[bundle[rows]]]
        keys = gene_keys[groups.members]
        keys[rows] = self.keys[bundle[rows]]
        return Groups.from_pairs(len(groups), owners, keys)
