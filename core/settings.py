"""The settings that, with the set of genomes, decide every result."""

import math
from dataclasses import dataclass

from symbet.core.errors import InputError

PRESETS = ("fast", "default", "sensitive", "exhaustive")
ENGINES = ("builtin", "diamond", "mmseqs", "blast")

#: E-values assume this many residues in the database, so they stay put as a project grows.
DATABASE_SIZE = 100_000_000

#: The steps that one COG's hierarchy may take.
DEFAULT_BUDGET = 4_000_000_000


def require(holds: bool, setting: str, value: object, expected: str) -> None:
    """Refuse a setting unless ``holds``."""
    if not holds:
        raise InputError(f"{setting} must be {expected}, not {value!r}.")


@dataclass(frozen=True)
class Settings:
    """How a project finds hits, SymBets and COGs. Fixed when it is built, and stored with it.

    Attributes:
        evalue: The largest e-value of a hit.
        coverage: The share of both proteins that a hit must cover.
        tolerance: A hit within this share of the best one's bit score ties with it.
        in_paralogs: Whether an in-paralog set is one vertex of the SymBet graph.
        preset: The search's trade between speed and sensitivity.
        engine: The built-in search, or an installed aligner.
        budget: The steps that one COG's hierarchy may take.
    """

    evalue: float = 1e-3
    coverage: float = 0.5
    tolerance: float = 0.0
    in_paralogs: bool = True
    preset: str = "default"
    engine: str = "builtin"
    budget: int = DEFAULT_BUDGET

    def __post_init__(self) -> None:
        require(0 < self.evalue < math.inf, "evalue", self.evalue, "above 0")
        require(0 <= self.coverage <= 1, "coverage", self.coverage, "a share from 0 to 1")
        require(0 <= self.tolerance < 1, "tolerance", self.tolerance, "a share from 0 to below 1")
        require(self.preset in PRESETS, "preset", self.preset, "one of " + ", ".join(PRESETS))
        require(self.engine in ENGINES, "engine", self.engine, "one of " + ", ".join(ENGINES))
        require(0 < self.budget < 2**62, "budget", self.budget, "a positive number of steps")
