"""SymBets, stored as Turán-type graphs."""

from dataclasses import dataclass

from symbet.core.records import Ints


@dataclass(frozen=True)
class Bundles:
    """Sets of genes with the same partners, and the links between these sets.

    Two genes are SymBets exactly if they are of different genomes and their bundles are linked. A
    bundle whose own genes are SymBets of each other is linked to itself. Bundles are numbered by
    their first genes, and links are sorted rows with ``a <= b``.

    Attributes:
        of_gene: Each gene's bundle, or -1 for a gene with no SymBet.
    """

    of_gene: Ints
    a: Ints
    b: Ints

    def __len__(self) -> int:
        return int(self.of_gene.max(initial=-1)) + 1
