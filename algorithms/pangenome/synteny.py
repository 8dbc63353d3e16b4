"""Families of one locus each, from the proteins' likeness and the genes' neighbours.

1. Nearly identical proteins make a *kind*. A kind that no genome has twice is one family.
2. The genes of any other kind are parted by their neighbours, and joined again where these agree.
3. Families are joined in rounds. The more their neighbours agree, the less alike they need be.

No step joins two families that stand side by side in the same genomes. Time and memory are about
linear in the genes and the hits between distinct proteins.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from symbet.algorithms.components import component_labels
from symbet.algorithms.pangenome.context import Contexts, neighbours_of
from symbet.algorithms.pangenome.fragments import find_fragments
from symbet.algorithms.pangenome.joining import join_families
from symbet.algorithms.pangenome.likeness import Likeness, family_likeness, protein_likeness
from symbet.core.catalog import Catalog
from symbet.core.records import Doubles, Flags, Graph, Groups, Hits, Ints, pair_codes


class _Round(NamedTuple):
    """The least likeness, measured on the shorter protein, and the least agreement of contexts."""

    likeness: float
    agreement: float


_SAME_KIND = 0.95
_SAME_PLACE = (0.6, 0.3)
_CLOSE = (_Round(0.8, 0.4), _Round(0.6, 0.4), _Round(0.6, 0.2))
_DISTANT = (_Round(0.3, 0.4), _Round(0.3, 0.4))
_ALIKE_ANYWHERE = 0.7
_PIECE_ANYWHERE = 0.75
#: A kind with so many genes in each of its genomes, on average, is a repeat.
_REPEAT = 1.25


@dataclass(frozen=True)
class LocusFamilies:
    """Disjoint groups that hold every gene, largest first, and which genes are fragments."""

    groups: Groups
    fragment: Flags

    @cached_property
    def family_of(self) -> Ints:
        return self.groups.owners()[np.argsort(self.groups.members)]


def find_locus_families(catalog: Catalog, protein_hits: Hits) -> LocusFamilies:
    """Cluster all genes, given the hits between distinct proteins before the coverage rule."""
    if not len(catalog):
        return LocusFamilies(Groups.from_lists([]), np.zeros(0, np.bool_))
    loci = _Loci(catalog, protein_likeness(catalog.proteins, protein_hits))
    for agreement in _SAME_PLACE:
        loci.join_within_kinds(agreement)
    for least in _CLOSE:
        loci.join_by_context(least)
    loci.join_by_sequence()
    for least in _DISTANT:
        loci.join_by_context(least)
    fragment = find_fragments(loci.family_of, catalog.genome_of, loci.lengths)
    return LocusFamilies(Groups.from_labels(loci.family_of), fragment)


class _Loci:
    """Each gene's family, while families are being joined."""

    def __init__(self, catalog: Catalog, likeness: Likeness) -> None:
        self.likeness = likeness
        self.genome_of, self.protein_of = catalog.genome_of, catalog.proteins.of_gene
        self.lengths = catalog.proteins.lengths[self.protein_of]
        self.neighbours = neighbours_of(catalog.positions)
        self.alone = np.asarray((self.neighbours[:, :, 0] < 0).all(axis=1))
        close = likeness.take(likeness.whole >= _SAME_KIND)
        graph = Graph.from_edges(len(catalog.proteins), close.a, close.b)
        self.kind_of = _number(component_labels(graph.offsets, graph.neighbours)[self.protein_of])
        genomes = Groups.from_pairs(int(self.kind_of.max()) + 1, self.kind_of, self.genome_of)
        self.copies: Doubles = np.bincount(self.kind_of) / genomes.sizes
        self.family_of = self._part_paralogs()

    def join_within_kinds(self, least: float) -> None:
        kind = self._of_family(self.kind_of)
        wanted = np.bincount(kind)[kind] > 1
        contexts = Contexts.of(
            self.family_of, wanted, self.neighbours, self.kind_of, 1 / self.copies
        )
        a, b = contexts.meeting(kind, np.bincount(self.family_of))
        agreement = contexts.agreement(a, b)
        chosen = agreement >= least
        self._join(a[chosen], b[chosen], agreement[chosen])

    def join_by_context(self, least: _Round) -> None:
        pairs = family_likeness(self.likeness, self.protein_of, self.family_of)
        pairs = pairs.take(pairs.part >= least.likeness)
        trust = self._mean(1 / self.copies[self.kind_of])
        wanted = np.isin(np.arange(len(trust)), [pairs.a, pairs.b])
        contexts = Contexts.of(self.family_of, wanted, self.neighbours, self.family_of, trust)
        agreement = contexts.agreement(pairs.a, pairs.b)
        chosen = agreement >= least.agreement
        self._join(pairs.a[chosen], pairs.b[chosen], (agreement + pairs.part)[chosen])

    def join_by_sequence(self) -> None:
        """Join what has moved or has no neighbours, but no copy of a repeat in a new place."""
        pairs = family_likeness(self.likeness, self.protein_of, self.family_of)
        unplaced = self._mean(self.alone.astype(np.float64)) > 0.5
        repeat = self._mean(self.copies[self.kind_of]) >= _REPEAT
        free = unplaced[pairs.a] | unplaced[pairs.b] | ~(repeat[pairs.a] | repeat[pairs.b])
        cut = self._mean(np.asarray((self.neighbours[:, :, 0] < 0).any(axis=1), np.float64)) > 0.5
        lengths = self._mean(self.lengths.astype(np.float64))
        shorter = np.where(lengths[pairs.a] < lengths[pairs.b], pairs.a, pairs.b)
        alike = (pairs.whole >= _ALIKE_ANYWHERE) | (cut[shorter] & (pairs.part >= _PIECE_ANYWHERE))
        pairs = pairs.take(free & alike)
        self._join(pairs.a, pairs.b, pairs.part + pairs.whole)

    def _part_paralogs(self) -> Ints:
        """Part each kind with paralogs by the nearest neighbours, or else by the exact sequence."""
        genes = np.flatnonzero(self.copies[self.kind_of] > 1)
        nearest = np.append(self.kind_of, -1)[self.neighbours[genes, :, :2]].reshape(-1, 4)
        exact = np.where(self.alone[genes], self.protein_of[genes], -1)
        place = _number(self.kind_of[genes], exact, *nearest.T)
        # Copies that a genome has in places that look the same are counted off.
        twins = _number(place, self.genome_of[genes])
        order = np.argsort(twins, kind="stable")
        rank = np.empty(len(genes), np.int32)
        rank[order] = np.arange(len(genes)) - np.searchsorted(twins[order], twins[order])
        part = np.full(len(self.kind_of), -1, np.int32)
        part[genes] = _number(place, rank)
        return _number(self.kind_of, part)

    def _join(self, a: Ints, b: Ints, merit: Doubles) -> None:
        self.family_of = join_families(self.family_of, a, b, merit, self.genome_of, self.lengths)

    def _of_family(self, values: Ints) -> Ints:
        """Return the value that all the genes of each family share."""
        shared = np.empty(int(self.family_of.max()) + 1, np.int32)
        shared[self.family_of] = values
        return shared

    def _mean(self, values: Doubles) -> Doubles:
        return np.asarray(np.bincount(self.family_of, values) / np.bincount(self.family_of))


def _number(*columns: Ints) -> Ints:
    """Number the distinct rows of columns whose values are -1 or more, in their order."""
    numbers = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        _, numbers = np.unique(pair_codes(numbers, column + 1), return_inverse=True)
    return numbers.astype(np.int32)
