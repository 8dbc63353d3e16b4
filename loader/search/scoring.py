"""Letters, BLOSUM62 with gaps 11/1, and what a score means in bits and as an e-value.

Scores are counted in halves, because each of two aligned residues brings half of the correction for
biased composition.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symbet.core.kernels import kernel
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
# BLAST's finite-size correction for that scoring: the slope and intercept, against the score, of a
# chance alignment's span in a protein, of its variance, and of its covariance between the two.
_SPAN, _VARIANCE, _COVARIANCE = (1.9, -26.6), (42.6, -903.3), (43.6, -928.1)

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


def evalues_of(scores: Ints, lengths_a: Ints, lengths_b: Ints) -> Doubles:
    """Return each score's e-value, with the longer of its two proteins as the query."""
    evalues = np.empty(len(scores))
    _write_evalues(
        scores, np.minimum(lengths_a, lengths_b), np.maximum(lengths_a, lengths_b), evalues
    )
    return evalues


@kernel
def _write_evalues(scores: Ints, shorter: Ints, longer: Ints, evalues: Doubles) -> None:
    for pair in range(len(scores)):
        evalues[pair] = evalue_of(scores[pair], shorter[pair], longer[pair])


@kernel
def evalue_of(halves: int, shorter: int, longer: int) -> float:
    """Count only the starts from which a chance alignment of that score fits in both proteins."""
    score = halves / 2
    span = _SPAN[0] * score + _SPAN[1]
    deviation = math.sqrt(max(_VARIANCE[0] * score + _VARIANCE[1], 2 * _VARIANCE[0] / _LAMBDA))
    covariance = max(_COVARIANCE[0] * score + _COVARIANCE[1], 2 * _COVARIANCE[0] / _LAMBDA)
    fits_query, query_room = _room(longer - span, deviation)
    fits_target, target_room = _room(shorter - span, deviation)
    starts = query_room * target_room + covariance * fits_query * fits_target
    return _K * starts * math.exp(-_LAMBDA * score) * DATABASE_SIZE / max(shorter, 1)


@kernel
def _room(mean: float, deviation: float) -> tuple[float, float]:
    """Return the chance that a normal variable is positive, and the mean of its positive part."""
    z = mean / deviation
    chance = math.erfc(-z / math.sqrt(2)) / 2
    return chance, max(
        0.0, mean * chance + deviation * math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    )
