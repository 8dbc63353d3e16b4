"""Progressive multiple alignment of one family's distinct proteins.

Proteins are merged along a guide tree from the words of four residues that they share. The result
depends on the set of sequences alone.

>>> proteins = ["MKWLYCHEDFPRWNQ", "MKWLYCHFPRWNQ", "YCHEDFPRW"]
>>> print(*align(proteins).rows(proteins), sep="\\n")
MKWLYCHEDFPRWNQ
MKWLYCH--FPRWNQ
----YCHEDFPRW--
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.sparse import csr_array

from symbet.algorithms.trees.profiles import Profile, merge
from symbet.algorithms.trees.residues import BLANK, encode
from symbet.core.records import Bytes, Doubles, Ints, Longs, offsets_of

#: The most proteins of a family that are compared all with all.
MOST_COMPARED = 2000

_WORD = 4
_WORDS = (BLANK + 1) ** _WORD
#: The chance that two words of unrelated proteins are equal.
_CHANCE = 0.06**_WORD


@dataclass(frozen=True)
class Alignment:
    """The column of each residue, one protein after another.

    Attributes:
        narrowed: Whether some very long proteins were aligned only near their diagonal.
    """

    columns: Ints
    offsets: Longs
    narrowed: bool = False

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def width(self) -> int:
        return int(self.columns.max(initial=-1)) + 1

    def columns_of(self, protein: int) -> Ints:
        return self.columns[self.offsets[protein] : self.offsets[protein + 1]]

    def matrix(self, letters: Bytes, gap: int, kept: Longs | None = None) -> Bytes:
        """Lay out a letter for each residue, a row a protein, in all columns or in some."""
        kept = np.arange(self.width) if kept is None else kept
        place = np.full(self.width, len(kept))
        place[kept] = np.arange(len(kept))
        matrix = np.full((len(self), len(kept) + 1), gap, np.uint8)
        matrix[np.repeat(np.arange(len(self)), np.diff(self.offsets)), place[self.columns]] = (
            letters
        )
        return np.ascontiguousarray(matrix[:, :-1])

    def rows(self, sequences: Sequence[str]) -> list[str]:
        letters = np.frombuffer("".join(sequences).encode(), np.uint8)
        return [row.tobytes().decode() for row in self.matrix(letters, ord("-"))]


def align(sequences: Sequence[str]) -> Alignment:
    """Align proteins, none of which is empty."""
    residues = [encode(sequence) for sequence in sequences]
    joins = _guide_tree(residues)
    profiles: dict[int, Profile] = {}
    places: dict[int, Longs] = {}
    narrowed = False
    for node, pair in enumerate(joins, len(residues)):
        merger = merge(
            *(profiles.pop(v) if v in profiles else Profile.of(residues[v]) for v in pair)
        )
        profiles[node], places[pair[0]], places[pair[1]] = (
            merger.profile,
            merger.first,
            merger.second,
        )
        narrowed |= merger.narrowed
    root = len(residues) + len(joins) - 1
    places[root] = np.arange(len(profiles[root] if joins else residues[0]))
    for node in range(root, len(residues) - 1, -1):
        above = places.pop(node)
        for child in joins[node - len(residues)]:
            places[child] = above[places[child]]
    columns = np.concatenate([places[protein] for protein in range(len(residues))])
    return Alignment(columns.astype(np.int32), offsets_of([len(r) for r in residues]), narrowed)


def representatives(residues: Sequence[Bytes]) -> Longs:
    """Return the protein that stands for each: itself, unless there are over `MOST_COMPARED`."""
    if len(residues) <= MOST_COMPARED:
        return np.arange(len(residues))
    chosen = np.arange(MOST_COMPARED) * len(residues) // MOST_COMPARED
    words = _words(residues)
    parts = (words[start : start + MOST_COMPARED] for start in range(0, len(residues), len(chosen)))
    nearest: Longs = chosen[
        np.concatenate([_likeness(p, words[chosen]).argmax(axis=1) for p in parts])
    ]
    nearest[chosen] = chosen
    return nearest


def _guide_tree(residues: Sequence[Bytes]) -> list[tuple[int, int]]:
    """Return joins in the manner of `Tree.from_joins`, by average linkage."""
    if len(residues) < 3:
        return [(0, 1)][: len(residues) - 1]
    joins: list[tuple[int, int]] = []
    nearest = representatives(residues).tolist()
    top = {protein: protein for protein in sorted(set(nearest))}
    for protein, chosen in enumerate(nearest):
        if protein != chosen:
            joins.append((top[chosen], protein))
            top[chosen] = len(residues) + len(joins) - 1
    words, nodes = _words([residues[protein] for protein in top]), list(top.values())
    distances = 1 - _likeness(words, words)[np.triu_indices(len(nodes), 1)] ** (1 / _WORD)
    for first, second in linkage(distances, "average")[:, :2].astype(int).tolist():
        joins.append((nodes[first], nodes[second]))
        nodes.append(len(residues) + len(joins) - 1)
    return joins


def _words(residues: Sequence[Bytes]) -> "csr_array[np.int32]":
    """Return which words each protein has."""
    found = []
    for letters in residues:
        codes = np.sort(np.convolve(letters, (BLANK + 1) ** np.arange(_WORD))[: len(letters)])
        found.append(codes[np.diff(codes, prepend=-1) != 0])
    offsets = offsets_of([len(codes) for codes in found])
    ones = np.ones(offsets[-1], np.int32)
    return csr_array((ones, np.concatenate(found), offsets), (len(residues), _WORDS))


def _likeness(first: "csr_array[np.int32]", second: "csr_array[np.int32]") -> Doubles:
    """Return the share of the shorter protein's words that the other has, beyond chance."""
    a, b = np.diff(first.indptr)[:, None].astype(np.float64), np.diff(second.indptr)
    beyond = (first @ second.T).toarray() - _CHANCE * a * b
    likeness: Doubles = np.maximum(beyond, 0) / np.minimum(a, b)
    return likeness
