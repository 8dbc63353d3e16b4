"""The settings of one clustering of proteins into families."""

import math
from dataclasses import dataclass

from symbet.core.settings import require

METHODS = ("default", "mcl", "force")
SIMILARITIES = ("normalised", "bits", "beh", "soh")

MCL_INFLATION = 1.5
MCL_THRESHOLD = 1e-4


def check_mcl(inflation: float, threshold: float) -> None:
    require(1 < inflation < math.inf, "inflation", inflation, "above 1")
    require(0 <= threshold < 1, "MCL's threshold", threshold, "a probability from 0 to below 1")
