"""What a build is expected to take."""

from dataclasses import dataclass

from symbet.core.table import Table


@dataclass(frozen=True)
class Cost:
    """What a build takes in one layout.

    Attributes:
        seconds: From the files to the stored hierarchies, once Neo4j and the kernels are there.
        memory: The most bytes that symbet holds at once.
        server_memory: The same of Neo4j.
        disk: The bytes of the graph and the hit cache.
    """

    seconds: float
    memory: float
    server_memory: float
    disk: float


@dataclass(frozen=True)
class Estimate:
    """The size of some input, and the cost of building it in either layout.

    The genomes, genes and distinct proteins are counted. The rest is estimated.
    """

    genomes: int
    genes: int
    proteins: int
    symbets: int
    full: Cost
    compact: Cost

    def table(self) -> Table:
        """Return a row for each layout, rounded for people."""
        rows = [
            (name, duration(cost.seconds), *map(size, (cost.memory, cost.server_memory, cost.disk)))
            for name, cost in (("full", self.full), ("compact", self.compact))
        ]
        return Table(["layout", "time", "memory", "Neo4j's memory", "disk"], rows)


def duration(seconds: float) -> str:
    """Spell out a time that is only roughly known.

    >>> [duration(seconds) for seconds in (42.4, 200, 12_000, 1e6)]
    ['42 s', '3.3 min', '3.3 h', '12 days']
    """
    units = (("days", 86_400), ("h", 3_600), ("min", 60))
    unit, length = next((one for one in units if seconds >= 2 * one[1]), ("s", 1))
    return f"{rounded(seconds / length) if length > 1 else round(seconds):,g} {unit}"


def size(count: float) -> str:
    """Spell out a number of bytes that is only roughly known.

    >>> [size(count) for count in (3.21e8, 5.55e10, 2e12)]
    ['320 MB', '56 GB', '2 TB']
    """
    unit, length = ("TB", 1e12) if count >= 1e12 else ("GB", 1e9) if count >= 1e9 else ("MB", 1e6)
    return f"{rounded(count / length):,g} {unit}"


def rounded(value: float) -> float:
    """Keep two digits."""
    return float(f"{value:.2g}")
