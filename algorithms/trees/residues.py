"""Amino acids as numbers, and how alike they are."""

import numpy as np
from Bio.Align import substitution_matrices

from symbet.core.records import Bytes

AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"

#: The number of a gap, and of any letter that is none of the twenty.
BLANK = 20

_NUMBERS = bytes((AMINO_ACIDS + chr(code)).index(chr(code)) for code in range(256))

BLOSUM62 = np.array(substitution_matrices.load("BLOSUM62").select(AMINO_ACIDS), np.float32)

_unlike = (BLOSUM62.diagonal()[:, None] + BLOSUM62.diagonal()) / 2 - BLOSUM62

#: How unlike two residues are: 0 for equal ones and for a blank, and about 1 for unrelated ones.
UNLIKENESS = np.pad(_unlike / 6, (0, 1)).astype(np.float32)


def encode(sequence: str) -> Bytes:
    return np.frombuffer(bytearray(sequence.encode().translate(_NUMBERS)), np.uint8)
