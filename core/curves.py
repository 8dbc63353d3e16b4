"""A pangenome's accumulation curves."""

from dataclasses import dataclass

from symbet.core.table import Table


@dataclass(frozen=True)
class Curve:
    """Families among the first 1, 2, 3 ... genomes: the mean, least and most over the orders."""

    mean: list[float]
    least: list[int]
    most: list[int]


@dataclass(frozen=True)
class Curves:
    """Accumulation curves, and the power laws that fit them, which need three genomes.

    Attributes:
        total: The families that any of the genomes has.
        core: The families that all of them have.
        heaps_exponent: Gamma in total = k N^gamma, Heaps' law.
        decay_exponent: Alpha in new families = k N^-alpha. At 1 or below, the pangenome is open.
    """

    total: Curve
    core: Curve
    heaps_exponent: float | None
    decay_exponent: float | None

    def __str__(self) -> str:
        if self.heaps_exponent is None:
            return "Heaps' exponent needs three genomes."
        growth = f"Heaps' exponent is {self.heaps_exponent:.3f}."
        if (alpha := self.decay_exponent) is None:
            return growth
        verdict = "open" if alpha <= 1 else "closed"
        return f"{growth} New families fall off with alpha {alpha:.2f}, so it looks {verdict}."

    def table(self) -> Table:
        total, core = self.total, self.core
        columns = {"genomes": range(1, len(total.mean) + 1)} | {
            f"{name}_{figure}": values
            for name, curve in (("total", total), ("core", core))
            for figure, values in vars(curve).items()
        }
        return Table(list(columns), list(zip(*columns.values(), strict=True)))
