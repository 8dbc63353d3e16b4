"""The families whose presence sets some genomes apart from the others.

Each genome counts as an independent observation, which strains of one lineage are not.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from symbet.core.records import Doubles, Flags, Longs


@dataclass(frozen=True)
class Association:
    """For each family, the genomes that have it inside and outside the chosen ones.

    Attributes:
        p_value: Of Fisher's exact test, two-sided.
        q_value: Benjamini and Hochberg's false discovery rate, over the families that vary.
    """

    inside: Longs
    outside: Longs
    p_value: Doubles
    q_value: Doubles


def associate(present: Flags, chosen: Flags) -> Association:
    """Test each row of a matrix of families by genomes against the chosen columns."""
    inside, holders = present[:, chosen].sum(axis=1), present.sum(axis=1)
    p_value = np.ones(len(present))
    for count in np.unique(holders).tolist():
        rows = holders == count
        p_value[rows] = _fisher(len(chosen), int(chosen.sum()), count)[inside[rows]]
    varying = np.flatnonzero((holders > 0) & (holders < len(chosen)))
    ranked = varying[np.argsort(-p_value[varying], kind="stable")]
    q_value = np.ones(len(present))
    ranks = np.arange(len(ranked), 0, -1)
    q_value[ranked] = np.minimum.accumulate(p_value[ranked] * len(ranked) / ranks)
    return Association(inside, holders - inside, p_value, q_value)


def _fisher(genomes: int, chosen: int, holders: int) -> Doubles:
    """Return the p-value for each number of holders among the chosen genomes."""
    inside = np.arange(min(chosen, holders) + 1)
    cells = inside, chosen - inside, holders - inside, genomes - chosen - holders + inside
    logs = -sum(gammaln(np.maximum(cell + 1, 0)) for cell in cells)
    chances = np.exp(logs - np.max(logs))
    rising = np.sort(chances)
    sums = np.cumsum(rising)
    # Tables that are as likely but for rounding count as equal.
    return np.asarray(sums[np.searchsorted(rising, chances * (1 + 1e-9), "right") - 1] / sums[-1])
