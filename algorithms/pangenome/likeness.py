"""How alike two proteins are, and two families.

Likeness is a hit's bit score as a share of a protein's score against itself. It is about the share
of identical residues: a little more for related proteins, and 0.3 to 0.4 at 40% identity.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symbet.core.catalog import DistinctProteins
from symbet.core.records import Doubles, Groups, Hits, Ints, pair_codes

#: BLOSUM62's score of each letter against itself, where that is not 4.
_OWN_SCORES = {5: "EKMQRT", 6: "DFGN", 7: "PY", 8: "H", 9: "C", 11: "W", 0: "BJXZ"}
_BITS_PER_SCORE, _BITS_PER_HIT = 0.38, 4.6


@dataclass(frozen=True)
class Likeness:
    """Pairs of proteins or of families.

    Attributes:
        part: The likeness measured on the shorter protein. A piece of a gene has nearly 1.
        whole: The likeness measured on the longer.
    """

    a: Ints
    b: Ints
    part: Doubles
    whole: Doubles

    def take(self, rows: NDArray[Any]) -> "Likeness":
        return Likeness(self.a[rows], self.b[rows], self.part[rows], self.whole[rows])


def protein_likeness(proteins: DistinctProteins, hits: Hits) -> Likeness:
    """Return the likeness of each two different proteins that have a hit."""
    bits = np.maximum(hits.bits_ab, hits.bits_ba).astype(np.float64)
    own, same = _bits_against_itself(proteins), hits.a == hits.b
    # A measured score is better, as it allows for a biased composition.
    own[hits.a[same]] = np.maximum(bits[same], 1)
    a, b, bits = hits.a[~same], hits.b[~same], bits[~same]
    part, whole = bits / np.minimum(own[a], own[b]), bits / np.maximum(own[a], own[b])
    return Likeness(a, b, np.minimum(part, 0.999), np.minimum(whole, 0.999))


def family_likeness(likeness: Likeness, protein_of: Ints, family_of: Ints) -> Likeness:
    """Return the best likeness between the proteins of each two families, with ``a < b``."""
    homes = Groups.from_pairs(int(protein_of.max()) + 1, protein_of, family_of)
    shared = np.flatnonzero(homes.sizes > 1).astype(np.int32)
    only = np.where(homes.sizes == 1, homes.members[homes.offsets[:-1]], -1)
    apart = likeness.take((only[likeness.a] != only[likeness.b]) | (only[likeness.a] < 0))
    pairs = Likeness(
        np.append(apart.a, shared),
        np.append(apart.b, shared),
        np.append(apart.part, np.ones(len(shared))),
        np.append(apart.whole, np.ones(len(shared))),
    )
    for _ in range(2):
        # Replace the first protein by each of its families, and turn the pair round.
        families = homes.take(pairs.a)
        pairs = pairs.take(families.owners())
        pairs = _best(Likeness(pairs.b, families.members, pairs.part, pairs.whole))
    pairs = pairs.take(pairs.a != pairs.b)
    low, high = np.minimum(pairs.a, pairs.b), np.maximum(pairs.a, pairs.b)
    return _best(Likeness(low, high, pairs.part, pairs.whole))


def _best(pairs: Likeness) -> Likeness:
    codes = pair_codes(pairs.a, pairs.b)
    order = np.argsort(codes)
    starts = np.flatnonzero(np.diff(codes[order], prepend=-1))
    part, whole = (np.maximum.reduceat(x[order], starts) for x in (pairs.part, pairs.whole))
    return Likeness(pairs.a[order[starts]], pairs.b[order[starts]], part, whole)


def _bits_against_itself(proteins: DistinctProteins) -> Doubles:
    table = np.full(256, 4, np.uint8)
    for score, letters in _OWN_SCORES.items():
        table[list(letters.encode())] = score
    scores = table.tobytes()
    sums = [sum(text.encode().translate(scores)) for text in proteins.sequences]
    return np.array(sums, np.float64) * _BITS_PER_SCORE + _BITS_PER_HIT
