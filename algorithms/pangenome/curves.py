"""How the pangenome grows and the core shrinks as genomes are taken one by one.

>>> curves = accumulation_curves(np.array([[1, 1, 1], [1, 0, 0], [0, 1, 0], [0, 0, 1]], bool))
>>> curves.total.mean, curves.core.mean
([2.0, 3.0, 4.0], [2.0, 1.0, 1.0])
"""

import numpy as np

from symbet.core.curves import Curve, Curves
from symbet.core.partitions import ORDERS
from symbet.core.records import Doubles, Flags
from symbet.core.settings import require


def accumulation_curves(present: Flags, orders: int = ORDERS, seed: int = 0) -> Curves:
    """Take the columns of a matrix of families by genomes in seeded random orders."""
    require(orders >= 1, "orders", orders, "at least 1")
    require(seed >= 0, "seed", seed, "at least 0")
    genomes, random = present.shape[1], np.random.default_rng(seed)
    packed = np.packbits(present.T, axis=1)
    total, core = np.empty((orders, genomes)), np.empty((orders, genomes))
    for order in range(orders):
        taken = packed[random.permutation(genomes)]
        total[order] = np.bitwise_count(np.bitwise_or.accumulate(taken)).sum(axis=1)
        core[order] = np.bitwise_count(np.bitwise_and.accumulate(taken)).sum(axis=1)
    mean, counts = total.mean(axis=0), np.arange(1.0, genomes + 1)
    decay = _exponent(counts[1:], np.diff(mean))
    heaps = _exponent(counts, mean) if genomes >= 3 else None
    return Curves(_curve(total), _curve(core), heaps, decay and -decay)


def _curve(counts: Doubles) -> Curve:
    whole = counts.astype(np.int64)
    return Curve(counts.mean(axis=0).tolist(), whole.min(0).tolist(), whole.max(0).tolist())


def _exponent(x: Doubles, y: Doubles) -> float | None:
    """Return the slope of the least-squares line through the logarithms."""
    if np.count_nonzero(y) < 2:
        return None
    return round(float(np.polyfit(np.log(x[y > 0]), np.log(y[y > 0]), 1)[0]), 4) + 0.0
