"""The settings of one clustering of proteins into families."""

import math
from dataclasses import dataclass, fields

from symbet.core.errors import InputError
from symbet.core.settings import require

#: The method that takes gene order into account, and the usual name of its clustering.
SYNTENY, PANGENOME = "synteny", "pangenome"
#: The default method on distinct proteins, and the usual name of either's clustering.
DISTINCT, FAMILIES = "distinct", "families"
METHODS = ("default", DISTINCT, "mcl", "force", SYNTENY)
SIMILARITIES = ("normalised", "bits", "beh", "soh")

MCL_INFLATION = 1.5
MCL_THRESHOLD = 1e-4

#: FORCE's default threshold, on each similarity's own scale.
FORCE_THRESHOLDS = {"normalised": 0.1, "bits": 30.0, "beh": 5.0, "soh": 5.0}

_SIMILARITY = {"default": "normalised", "mcl": "normalised", "force": "beh"}
_APPLICABLE = {
    "default": (),
    DISTINCT: (),
    SYNTENY: (),
    "mcl": ("similarity", "coverage", "coverage_factor", "threshold", "inflation", "symmetrise"),
    "force": ("similarity", "coverage", "coverage_factor", "threshold", "seed", "generations"),
}


@dataclass(frozen=True)
class ClusterSettings:
    """How hits become families. ``ClusterSettings(**asdict(settings))`` gives ``settings`` back.

    A setting left at None takes its method's default. One that the method would ignore is refused.

    Attributes:
        method: One of ``METHODS``. Only ``mcl`` and ``force`` have settings.
        similarity: The weight of a hit, one of ``SIMILARITIES``.
        coverage: The share of both proteins that an alignment must cover to be an edge.
        coverage_factor: FORCE's f: this many times the coverage is added to the similarity.
        threshold: For MCL, the probability below which flow is dropped. For FORCE, the similarity
            above which two proteins attract.
        inflation: MCL's power. A larger one gives smaller families.
        symmetrise: Whether MCL keeps its matrix symmetric.
        seed: The seed of FORCE's random choices.
        generations: The generations of FORCE's parameter training, or None to leave it to FORCE.
    """

    method: str = "default"
    similarity: str | None = None
    coverage: float = 0.0
    coverage_factor: float = 0.0
    threshold: float | None = None
    inflation: float = MCL_INFLATION
    symmetrise: bool = False
    seed: int = 0
    generations: int | None = None

    def __post_init__(self) -> None:
        require(self.method in METHODS, "method", self.method, "one of " + ", ".join(METHODS))
        self._refuse_ignored()
        if not _APPLICABLE[self.method]:
            return
        similarity = _SIMILARITY[self.method] if self.similarity is None else self.similarity
        require(
            similarity in SIMILARITIES,
            "similarity",
            similarity,
            "one of " + ", ".join(SIMILARITIES),
        )
        usual = MCL_THRESHOLD if self.method == "mcl" else FORCE_THRESHOLDS[similarity]
        threshold = usual if self.threshold is None else self.threshold
        object.__setattr__(self, "similarity", similarity)
        object.__setattr__(self, "threshold", threshold)
        factor, generations = self.coverage_factor, self.generations
        require(0 <= self.coverage <= 1, "coverage", self.coverage, "a share from 0 to 1")
        require(0 <= factor < math.inf, "the coverage factor", factor, "at least 0")
        require(math.isfinite(threshold), "threshold", threshold, "a finite number")
        require(0 <= self.seed < 2**63, "seed", self.seed, "from 0 to below 2^63")
        require((generations or 0) >= 0, "generations", generations, "at least 0")
        if self.method == "mcl":
            check_mcl(self.inflation, threshold)

    def _refuse_ignored(self) -> None:
        for field in fields(self):
            users = [method for method in METHODS if field.name in _APPLICABLE[method]]
            if users and self.method not in users and getattr(self, field.name) != field.default:
                raise InputError(
                    f"The {self.method} method has no {field.name.replace('_', ' ')} setting. "
                    f"Leave it out, or choose the method {' or '.join(users)}."
                )


def usual_settings(compact: bool) -> ClusterSettings:
    """Return the settings of a project's default families."""
    return ClusterSettings(DISTINCT) if compact else ClusterSettings()


def absent_margin(threshold: float) -> float:
    """Return FORCE's weight of a pair with no edge: similarity 0, unless that would not repel."""
    return -threshold if threshold > 0 else -1.0


def check_mcl(inflation: float, threshold: float) -> None:
    """Refuse values with which MCL cannot run."""
    require(1 < inflation < math.inf, "inflation", inflation, "above 1")
    require(0 <= threshold < 1, "MCL's threshold", threshold, "a probability from 0 to below 1")
