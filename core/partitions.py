"""The terms in which a pangenome is reported: above all core, soft core, shell and cloud."""

from dataclasses import dataclass

from symbet.core.settings import require

PARTITIONS = ("core", "soft core", "shell", "cloud")
#: Their colours in every figure and file.
COLOURS = dict(zip(PARTITIONS, ("#0b3c5d", "#0072b2", "#e69f00", "#b8336a"), strict=True))
#: The orders of the genomes over which accumulation curves are averaged.
ORDERS = 50
#: The genes on each side that a neighbourhood shows: by default, and at most.
REACH, MOST_REACH = 5, 20
NO_DESCENT = (
    "This takes no account of descent: whatever a lineage shares is listed, and the p-values are"
    " too small. To test an association, give the exported matrix to Scoary or pyseer."
)


@dataclass(frozen=True)
class Thresholds:
    """The least percentage of genomes for each partition but the cloud. The defaults are Roary's.

    >>> [Thresholds().partition(genomes, 100) for genomes in (99, 98, 15, 14)]
    ['core', 'soft core', 'shell', 'cloud']
    """

    core: float = 99
    soft_core: float = 95
    shell: float = 15

    def __post_init__(self) -> None:
        for name, percent in vars(self).items():
            require(0 < percent <= 100, name.replace("_", " "), percent, "above 0 and at most 100")
        # A core of 90% leaves no room for a soft core, as in Roary.
        object.__setattr__(self, "soft_core", min(self.soft_core, self.core))
        object.__setattr__(self, "shell", min(self.shell, self.soft_core))

    def ranges(self) -> dict[str, tuple[float, float]]:
        """Return the percentage from which each partition starts, and that of the next."""
        bounds = (100, self.core, self.soft_core, self.shell, 0)
        return {name: (bounds[n + 1], bounds[n]) for n, name in enumerate(PARTITIONS)}

    def partition(self, genomes: int, total: int) -> str:
        percent = round(100 * genomes / total, 9)
        return next(name for name, (least, _) in self.ranges().items() if percent >= least)
