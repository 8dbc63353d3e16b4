"""The search's scoring and filter, one residue at a time."""

import numpy as np
from Bio.Align import substitution_matrices

from symbet.loader.search.scoring import AMINO_ACIDS, BACKGROUND
from symbet.loader.search.seeds import CLASS_CODES

_MATRIX = substitution_matrices.load("BLOSUM62")
_BLOSUM62 = {(x, y): int(_MATRIX[x][y]) for x in AMINO_ACIDS for y in AMINO_ACIDS}
_TYPICAL = {
    x: sum(share * _BLOSUM62[x, y] for y, share in zip(AMINO_ACIDS, BACKGROUND, strict=True))
    for x in AMINO_ACIDS
}
_CODES = {letter: code for letters, code in CLASS_CODES.items() for letter in letters}


def plain(protein):
    return protein.translate(str.maketrans("UOBJZ", "CKXXX"))


def bias(protein):
    """Return each residue's mean excess score against the 40 residues around it, unrounded."""
    protein = plain(protein)
    return [
        sum(
            _BLOSUM62[x, y] - _TYPICAL[x]
            for y in protein[max(0, i - 20) : i] + protein[i + 1 : i + 21]
            if (x, y) in _BLOSUM62
        )
        / 40
        for i, x in enumerate(protein)
    ]


def smith_waterman(a, b, bias_a, bias_b, low=-np.inf, high=np.inf):
    """Return the best score in halves within some diagonals, and the first cell that has it."""
    a, b = plain(a), plain(b)
    score, down, across = {}, {}, {}
    best = (0, None, None)
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            if low <= j - i <= high:
                down[i, j] = max(score.get((i - 1, j), 0) - 24, down.get((i - 1, j), 0) - 2)
                across[i, j] = max(score.get((i, j - 1), 0) - 24, across.get((i, j - 1), 0) - 2)
                gain = 2 * _BLOSUM62.get((x, y), -1) - bias_a[i] - bias_b[j]
                score[i, j] = max(0, score.get((i - 1, j - 1), 0) + gain, down[i, j], across[i, j])
                if score[i, j] > best[0]:
                    best = (score[i, j], i, j)
    return best


def seeds(protein, shape):
    """Return the seed of each position that starts a varied stretch."""
    protein = plain(protein)
    offsets = [offset for offset, mark in enumerate(shape) if mark == "1"]
    padded = protein + " " * len(shape)
    return {
        i: "".join(_CODES.get(padded[i + offset], _CODES["W"]) for offset in offsets)[:18]
        for i in range(len(protein))
        if len(set(protein[i : i + 12]) - {"X"}) >= 5
    }


def good_windows(a, b, bias_a, bias_b, shapes, preset):
    """Yield the score and diagonal of each seed match whose window passes the filter."""
    for shape in shapes:
        seeds_b = seeds(b, shape)
        for i, seed in seeds(a, shape).items():
            for j in (j for j, other in seeds_b.items() if other == seed):
                window = list(zip(_window(a, bias_a, i), _window(b, bias_b, j), strict=True))
                sums = np.cumsum([0, *(_gain(*x, *y) for x, y in window)])[::4]
                score = (sums - np.minimum.accumulate(sums)).max()
                identities = sum(x[0] == y[0] for x, y in window)
                if identities >= preset.identities and score >= preset.window_score:
                    yield score, j - i


def _window(protein, biases, position):
    residues = dict(enumerate(zip(plain(protein), biases, strict=True)))
    return [residues.get(at, (" ", 0)) for at in range(position - 28, position + 36)]


def _gain(x, bias_x, y, bias_y):
    return 2 * (-8 if " " in (x, y) else _BLOSUM62.get((x, y), -1)) - bias_x - bias_y
