"""Letters, BLOSUM62 with gaps 11/1, and what a score means in bits and as an e-value.

Scores are counted in halves, because each of two aligned residues brings half of the correction for
biased composition.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symbet.core.records import Doubles, Ints
from symbet.core.settings import DATABASE_SIZE

AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"

#: The letter for B, J, X and Z.
UNKNOWN = 20
#: The letter between proteins, which no alignment gains from.
PAD = 21

#: The cost in halves of a gap's first residue, and of each further one.
GAP_FIRST, GAP_NEXT = 24, 2

#: Each amino acid's share of a typical protein.
BACKGROUND = (
    np.array([78, 51, 45, 54, 19, 43, 63, 74, 22, 51, 90, 57, 22, 39, 52, 71, 58, 13, 32, 66]) / 1e3
)

# Karlin-Altschul parameters of gapped BLOSUM62 11/1, as BLAST reports them.
_LAMBDA, _K = 0.267, 0.041

_BLOSUM62 = """
 4
-1  5
-2  0  6
-2 -2  1  6
 0 -3 -3 -3  9
-1  1  0  0 -3  5
-1  0  0  2 -4  2  5
 0 -2  0 -1 -3 -2 -2  6
-2  0  1 -1 -3  0  0 -2  8
-1 -3 -3 -3 -1 -3 -3 -4 -3  4
-1 -2 -3 -4 -1 -2 -3 -4 -3  2  4
-1  2  0 -1 -3  1  1 -2 -1 -3 -2  5
-1 -1 -2 -3 -1  0 -2 -3 -2  1  2 -1  5
-2 -3 -3 -3 -2 -3 -3 -3 -1  0  0 -3  0  6
-1 -2 -2 -1 -3 -1 -1 -2 -2 -3 -3 -1 -2 -4  7
 1 -1  1  0 -1  0  0  0 -1 -2 -2  0 -1 -2 -1  4
 0 -1  0 -1 -1 -1 -1 -2 -2 -1 -1 -1 -1 -2 -1  1  5
-3 -3 -4 -4 -2 -2 -3 -2 -2 -3 -2 -3 -1  1 -4 -3 -2 11
-2 -2 -2 -3 -2 -1 -2 -3  2 -1 -1 -2 -1  3 -3 -2 -2  2  7
 0 -3 -3 -3 -1 -2 -2 -3 -3  3  1 -2  1 -1 -2 -2  0 -3 -1  4
"""


def _halves() -> NDArray[np.int8]:
    matrix = np.full((PAD + 1, PAD + 1), -1, np.int8)
    rows, columns = np.tril_indices(UNKNOWN)
    matrix[rows, columns] = matrix[columns, rows] = list(map(int, _BLOSUM62.split()))
    matrix[PAD, :] = matrix[:, PAD] = -8
    return matrix + matrix


def _letter(character: str) -> int:
    """Read selenocysteine as cysteine and pyrrolysine as lysine."""
    character = {"U": "C", "O": "K"}.get(character, character)
    return PAD if character == " " else (AMINO_ACIDS + character).index(character)


#: The score of each two letters, in halves.
SCORES = _halves()

#: The table with which ``bytes.translate`` turns text into letters, and a space into `PAD`.
LETTERS = bytes(_letter(chr(code)) for code in range(256))


def bits_of(scores: NDArray[Any]) -> Doubles:
    return np.asarray((_LAMBDA / 2 * scores - math.log(_K)) / math.log(2), np.float64)


def evalues_of(scores: Ints, longer: Ints) -> Doubles:
    """Return the e-values of scores, given the length of each pair's longer protein."""
    # NumPy's exp differs in its last bit between instruction sets.
    distinct, which = np.unique(scores, return_inverse=True)
    chances = np.array([math.exp(-_LAMBDA / 2 * score) for score in distinct.tolist()], np.float64)
    return np.asarray(_K * DATABASE_SIZE * longer * chances[which], np.float64)
