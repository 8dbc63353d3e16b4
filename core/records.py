"""The records that pass between the stages.

Genes are numbered in *canonical order*: genomes by name, and each genome's genes by ID. Whatever
breaks a tie by number therefore gives one answer for a set of genomes.
"""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from symbet.core.positions import CodingDna, Positions

Bytes = NDArray[np.uint8]
Flags = NDArray[np.bool_]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]

#: Bounds the temporary arrays of work on many groups.
_MEMBERS_AT_ONCE = 1 << 20


def offsets_of(sizes: ArrayLike) -> Longs:
    """Return where each of consecutive runs of these sizes starts, and then their end."""
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(sizes, dtype=np.int64)])


def pair_codes(first: ArrayLike, second: ArrayLike) -> Longs:
    """Return a number for each pair that sorts as the pairs do, with 32 bits for the second."""
    codes: Longs = np.asarray(first, np.int64) << 32 | np.asarray(second, np.int64)
    return codes


@dataclass(frozen=True)
class Proteome:
    """One genome's proteins, sorted by ID.

    Sequences hold the letters A to Z alone. They are empty where only SymBets were imported.
    ``positions`` and ``dna`` are None where the input has none. No hit depends on them.
    """

    name: str
    ids: Sequence[str]
    descriptions: Sequence[str]
    sequences: Sequence[str]
    positions: Positions | None = field(default=None, repr=False)
    dna: CodingDna | None = field(default=None, repr=False)

    def __len__(self) -> int:
        return len(self.ids)

    def fasta(self) -> str:
        return "".join(map(">{} {}\n{}\n".format, self.ids, self.descriptions, self.sequences))

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all that this genome's hits depend on: name, IDs and sequences."""
        text = "\n".join([self.name, *self.ids, *self.sequences])
        return hashlib.sha256(text.encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Hits:
    """Similar pairs of genes, one row a pair with ``a < b``, before the coverage rule.

    Attributes:
        bits_ab: The best bit score with ``a`` as the query, or 0 if that direction found nothing.
        bits_ba: The same with ``b`` as the query. The built-in search makes the two equal.
        evalue: The worse of the found directions' best e-values.
        coverage: The smaller of the two proteins' shares of residues inside any HSP.
        soh: FORCE's sum-of-hits similarity. With one HSP it is -log10 of ``evalue``.
    """

    a: Ints
    b: Ints
    bits_ab: Floats
    bits_ba: Floats
    evalue: Doubles
    coverage: Floats
    soh: Floats

    def __len__(self) -> int:
        return len(self.a)

    def columns(self) -> dict[str, NDArray[Any]]:
        return {column.name: getattr(self, column.name) for column in fields(self)}

    def take(self, rows: NDArray[Any]) -> Self:
        """Return the rows that a mask or an array of positions selects."""
        return type(self)(**{name: column[rows] for name, column in self.columns().items()})

    @classmethod
    def empty(cls) -> Self:
        genes, scores = np.empty(0, np.int32), np.empty(0, np.float32)
        return cls(genes, genes, scores, scores, np.empty(0, np.float64), scores, scores)

    @classmethod
    def concatenate(cls, parts: Iterable["Hits"]) -> Self:
        tables = [cls.empty().columns(), *(part.columns() for part in parts)]
        return cls(**{name: np.concatenate([t[name] for t in tables]) for name in tables[0]})


@dataclass(frozen=True)
class PairHits:
    """All the hits of some genome pairs.

    ``pairs`` has a row ``(i, j)`` with ``i <= j`` for each pair, hits or none, as positions in a
    list of proteomes sorted by name. Genes are numbered through that whole list.
    """

    pairs: Ints
    hits: Hits


@dataclass(frozen=True)
class Graph:
    """An undirected graph without loops, as sorted neighbour lists (CSR), each edge in both."""

    offsets: Longs
    neighbours: Ints
    weights: Doubles | None = None

    @property
    def vertex_count(self) -> int:
        return len(self.offsets) - 1

    @property
    def edge_count(self) -> int:
        return len(self.neighbours) // 2

    def sources(self) -> Ints:
        """Return the vertex whose list holds each entry of ``neighbours``."""
        return np.repeat(np.arange(self.vertex_count, dtype=np.int32), np.diff(self.offsets))

    @classmethod
    def from_edges(
        cls, vertex_count: int, a: ArrayLike, b: ArrayLike, weights: ArrayLike | None = None
    ) -> Self:
        """Build a graph, dropping loops. Of repeated edges the heaviest stays."""
        first, second = np.asarray(a, np.int64), np.asarray(b, np.int64)
        proper = first != second
        first, second = first[proper], second[proper]
        codes = np.concatenate([pair_codes(first, second), pair_codes(second, first)])
        if weights is None:
            codes.sort()
        else:
            order = np.argsort(codes)
            codes = codes[order]
            values = np.tile(np.asarray(weights, np.float64)[proper], 2)[order]
        starts = np.flatnonzero(np.diff(codes, prepend=-1))
        codes = codes[starts]
        return cls(
            offsets_of(np.bincount(codes >> 32, minlength=vertex_count)),
            (codes & 0xFFFFFFFF).astype(np.int32),
            None if weights is None else np.maximum.reduceat(values, starts),
        )


@dataclass(frozen=True)
class Groups:
    """Sets of vertices, which may overlap, each sorted."""

    offsets: Longs
    members: Ints

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int) -> Ints:
        return self.members[self.offsets[index] : self.offsets[index + 1]]

    def __iter__(self) -> Iterator[Ints]:
        return (self.members[start:end] for start, end in pairwise(self.offsets.tolist()))

    @property
    def sizes(self) -> Longs:
        return np.diff(self.offsets)

    def owners(self) -> Ints:
        """Return the group that holds each entry of ``members``."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.sizes)

    def take(self, indices: NDArray[Any]) -> Self:
        """Return the groups at these positions, in their order."""
        sizes = self.sizes[indices]
        offsets = offsets_of(sizes)
        shift = np.repeat(self.offsets[:-1][indices] - offsets[:-1], sizes)
        return type(self)(offsets, self.members[np.arange(offsets[-1]) + shift])

    def expand(self, sets: "Groups") -> Self:
        """Replace each member by the members of its set. The sets are disjoint."""
        offsets = offsets_of(sets.sizes[self.members])[self.offsets]
        members = np.empty(offsets[-1], np.int32)
        cuts = np.flatnonzero(np.diff(offsets[:-1] // _MEMBERS_AT_ONCE, prepend=-1)).tolist()
        for start, end in pairwise([*cuts, len(self)]):
            some = self.take(np.arange(start, end))
            inner = sets.take(some.members)
            found = self.from_pairs(len(some), np.repeat(some.owners(), inner.sizes), inner.members)
            members[offsets[start] : offsets[end]] = found.members
        return type(self)(offsets, members)

    def renumber(self, numbers: Ints) -> Self:
        """Replace each member by its number, or drop it where that is -1."""
        members = numbers[self.members]
        return self.from_pairs(len(self), self.owners()[members >= 0], members[members >= 0])

    @classmethod
    def from_pairs(cls, count: int, owners: ArrayLike, members: ArrayLike) -> Self:
        """Build ``count`` groups from (group, member) pairs in any order, without repeats."""
        codes = np.sort(pair_codes(owners, members))
        codes = codes[np.diff(codes, prepend=-1) != 0]
        sizes = np.bincount(codes >> 32, minlength=count)
        return cls(offsets_of(sizes), (codes & 0xFFFFFFFF).astype(np.int32))

    @classmethod
    def from_lists(cls, lists: Sequence[Sequence[int] | Ints]) -> Self:
        owners = np.repeat(np.arange(len(lists)), [len(members) for members in lists])
        members = np.concatenate([np.empty(0, np.int64), *(np.asarray(m, np.int64) for m in lists)])
        return cls.from_pairs(len(lists), owners, members)

    @classmethod
    def from_labels(cls, labels: ArrayLike) -> Self:
        """Build disjoint groups from each vertex's label, largest first, then by first member."""
        _, first, owner, sizes = np.unique(labels, True, True, True)
        rank = np.argsort(np.lexsort((first, -sizes)))
        return cls.from_pairs(len(sizes), rank[owner], np.arange(len(owner)))


@dataclass(frozen=True)
class Hierarchy:
    """The split trees of COGs. A node is one group over a range of stringencies.

    Each tree is contiguous and in preorder. A child starts one level above its parent's last, and
    an only child with its parent's members is no node: it extends the parent's range.

    Attributes:
        parent: Each node's parent, or -1 for a COG.
        resolved_to: 0 where the tree is complete. Otherwise the work budget ran out, and every
            node of that tree holds the highest level that is exact. Higher levels are left out.
    """

    groups: Groups
    parent: Ints
    min_stringency: Ints
    max_stringency: Ints
    resolved_to: Ints
