"""The hits of all genes, told once for each pair of distinct proteins.

An alignment depends on its two proteins alone. Whether two genes have it as a hit also depends on
their genomes: one of the two proteins must be a *leader* for the other, that is, among its most
promising partners in that genome. So each pair of proteins carries a bit for each genome of either.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from symbet.core.kernels import kernel
from symbet.core.records import Bytes, Flags, Groups, Hits, Ints, Longs, offsets_of, pair_codes

_BATCH = 2_000_000


class Occurrences(NamedTuple):
    """Each protein in each genome that has it. The genes of one occurrence have the same hits.

    Attributes:
        offsets: Where each protein's occurrences start, and then their end.
        genomes: Each occurrence's genome, ascending within a protein.
        of_gene: Each gene's occurrence.
    """

    offsets: Longs
    genomes: Ints
    of_gene: Ints

    @classmethod
    def of(cls, protein_of: Ints, genome_of: Ints) -> Self:
        """Gather the genes, given each one's protein and genome."""
        codes, of_gene = np.unique(pair_codes(protein_of, genome_of), False, True)
        genomes = (codes & 0xFFFFFFFF).astype(np.int32)
        return cls(offsets_of(np.bincount(codes >> 32)), genomes, of_gene.astype(np.int32))

    def protein_of(self) -> Ints:
        """Return each gene's protein."""
        return Groups(self.offsets, self.genomes).owners()[self.of_gene]


class Leads(NamedTuple):
    """Pairs of proteins, and the genomes in which one leads for the other.

    Pair ``i`` has the *sides* ``2 * i`` and ``2 * i + 1``, so ``side ^ 1`` is a side's opposite.

    Attributes:
        proteins: Each side's protein.
        starts: Each side's first byte in ``bits``, and then their end.
        bits: For each side, a bit for each occurrence of the opposite protein: whether that one
            leads there for this side's protein. A protein leads for itself everywhere.
    """

    proteins: Ints
    starts: Longs
    bits: Bytes

    @classmethod
    def blank(cls, a: Ints, b: Ints, occurrences: Occurrences) -> Self:
        sizes = ((np.diff(occurrences.offsets) + 7) // 8).astype(np.int32)
        starts = offsets_of(sizes[np.column_stack([b, a]).ravel()])
        return cls(np.column_stack([a, b]).ravel(), starts, np.zeros(starts[-1], np.uint8))

    def take(self, pairs: Longs) -> Self:
        proteins, sides = self.proteins.reshape(-1, 2)[pairs].ravel(), np.repeat(2 * pairs, 2)
        sides[1::2] += 1
        starts = offsets_of(self.starts[sides + 1] - self.starts[sides])
        bits = np.empty(starts[-1], np.uint8)
        _copy_sides(self.bits, self.starts[sides], starts, bits)
        return type(self)(proteins, starts, bits)

    def sides(self, protein_count: int, pairs: Flags) -> Groups:
        """Return each protein's sides of the flagged pairs, and one of a pair with itself."""
        offsets = np.zeros(protein_count + 1, np.int64)
        return Groups(offsets, _sort_sides(self.proteins, pairs, offsets))


@dataclass(frozen=True)
class ProteinHits:
    """All that there is to know of a set of genomes' hits.

    Attributes:
        hits: Each pair of proteins that is a hit for some two genes, sorted, with ``a <= b``.
        leads: The same pairs.
    """

    occurrences: Occurrences
    hits: Hits
    leads: Leads

    @cached_property
    def _genes(self) -> Groups:
        proteins = self.occurrences.protein_of()
        count = len(self.occurrences.offsets) - 1
        return Groups.from_pairs(count, proteins, np.arange(len(proteins)))

    def gene_hits(self, wanted: Flags | None = None) -> Iterator[Hits]:
        """Yield the hits between genes in batches: all, or those of the genome pairs flagged."""
        if wanted is None:
            wanted = np.ones((self.occurrences.genomes.max(initial=0) + 1,) * 2, np.bool_)
        sizes = self._genes.sizes
        ends = offsets_of(sizes[self.hits.a] * sizes[self.hits.b])
        cuts = np.searchsorted(ends, np.arange(0, ends[-1], _BATCH))
        for first, end in pairwise(np.unique([*cuts, len(self.hits)]).tolist()):
            rows = np.empty((ends[end] - ends[first], 3), np.int32)
            genes = self._genes.offsets, self._genes.members
            count = _list_genes(self.occurrences, self.leads, genes, wanted, first, end, rows)
            pairs, a, b = rows[:count].T.copy()
            yield replace(self.hits.take(pairs), a=a, b=b)


@kernel
def leads_at(leads: Leads, side: int, place: int) -> bool:
    """Tell whether the opposite protein leads for a side's in its occurrence number ``place``."""
    return bool(leads.bits[np.uint64(leads.starts[side] + (place >> 3))] >> (place & 7) & 1)


@kernel
def _copy_sides(bits: Bytes, sources: Longs, starts: Longs, result: Bytes) -> None:
    for side in range(len(sources)):
        for byte in range(starts[side + 1] - starts[side]):
            result[starts[side] + byte] = bits[sources[side] + byte]


@kernel
def _sort_sides(proteins: Ints, pairs: Flags, offsets: Longs) -> Ints:
    for side in range(len(proteins)):
        if pairs[side >> 1] and not (side & 1 and proteins[side] == proteins[side ^ 1]):
            offsets[proteins[side] + 1] += 1
    for protein in range(1, len(offsets)):
        offsets[protein] += offsets[protein - 1]
    cursor, sides = offsets.copy(), np.empty(offsets[-1], np.int32)
    for side in range(len(proteins)):
        if pairs[side >> 1] and not (side & 1 and proteins[side] == proteins[side ^ 1]):
            sides[cursor[proteins[side]]] = side
            cursor[proteins[side]] += 1
    return sides


@kernel
def _list_genes(
    occurrences: Occurrences,
    leads: Leads,
    genes: tuple[Longs, Ints],
    wanted: Flags,
    first: int,
    end: int,
    rows: Ints,
) -> int:
    """Write a row (pair, gene, later gene) for each hit of some pairs, and count them."""
    (offsets, members), count = genes, 0
    for pair in range(first, end):
        a, b = leads.proteins[2 * pair], leads.proteins[2 * pair + 1]
        for x in members[offsets[a] : offsets[a + 1]]:
            at_x = occurrences.of_gene[x]
            x_leads = leads_at(leads, 2 * pair + 1, at_x - occurrences.offsets[a])
            for y in members[offsets[b] : offsets[b + 1]]:
                at_y = occurrences.of_gene[y]
                if (
                    wanted[occurrences.genomes[at_x], occurrences.genomes[at_y]]
                    and (a != b or x < y)
                    and (x_leads or leads_at(leads, 2 * pair, at_y - occurrences.offsets[b]))
                ):
                    rows[count, 0], rows[count, 1], rows[count, 2] = pair, min(x, y), max(x, y)
                    count += 1
    return count
