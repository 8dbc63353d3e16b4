"""What `Project.explain` returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Protocol

from symbet.core.table import Table
from symbet.queries.names import GeneName

if TYPE_CHECKING:
    import pandas as pd


class Verdict(StrEnum):
    """Why two genes are together, or the first step at which they are not."""

    JOINED = "joined by triangles"
    IN_PARALOGS = "in-paralogs"
    SAME_GENOME = "same genome"
    SAME_CLADE = "same clade"
    NO_HIT = "no hit"
    TOO_LITTLE_COVERAGE = "too little coverage"
    NOT_RECIPROCAL = "not reciprocal"
    NO_SYMBET = "no SymBet"
    NO_TRIANGLE = "no triangle"


@dataclass(frozen=True)
class Hit:
    """An alignment of two genes.

    Attributes:
        bits: The score with ``query`` as the query, or 0 if only the reverse search found it.
        coverage: The smaller of the two proteins' shares that are aligned.
    """

    query: GeneName
    target: GeneName
    bits: float
    evalue: float
    coverage: float


class GeneHits(Protocol):
    """One gene's hits before the coverage rule, the best first. They lie outside the graph."""

    def stored(self, gene: GeneName, genome: str) -> list[Hit] | None:
        """Return the hits in one genome, or None if their file is gone."""

    def strongest(self, gene: GeneName, coverage: float) -> tuple[Hit | None, bool]:
        """Return the best hit in any other genome, and whether all the files were there."""

    def aligned(self, gene: GeneName, genome: str) -> list[Hit]:
        """Align a gene with every protein of a genome."""

    def alignment(self, gene: GeneName, other: GeneName) -> Hit | None:
        """Align two genes, however weak the result."""


@dataclass(frozen=True)
class Parting:
    """The last common ancestor of two genes in their gene tree.

    Attributes:
        node: Its number in the tree, counted in preorder from 0.
        event: ``speciation``, ``duplication`` or ``conflict``.
        clade: The clade or genome in which that happened.
    """

    tree: str
    node: int
    event: str
    clade: str


@dataclass(frozen=True)
class Explanation:
    """How two genes are joined, or why they are not.

    Attributes:
        text: The whole explanation in words.
        cogs: The COGs that hold both.
        together_to: The highest stringency at which a group holds both.
        parts_at: The next one. None for in-paralogs, and where the work budget ran out first.
        triangles: A shortest chain from ``a`` to ``b``, each sharing an edge with the next. A
            corner is an in-paralog set, named by ``a``, by ``b`` or else by its representative.
        hit: The two genes' alignment, where that decides.
        better_hits: The best hits that either gene has in place of the other.
        symbets_table: The SymBets behind the triangles' edges, or behind the edge that is in none.
        groups_table: The groups that hold both, families included.
        parting: Where they part in their gene tree, if the project has trees and they share one.
        fused: The fused genes that alone join them, if the project has domains.
    """

    a: GeneName
    b: GeneName
    verdict: Verdict
    text: str
    symbets_table: Table = field(repr=False)
    groups_table: Table = field(repr=False)
    cogs: Sequence[str] = ()
    together_to: int | None = None
    parts_at: int | None = None
    triangles: Sequence[tuple[GeneName, ...]] = ()
    hit: Hit | None = None
    better_hits: Sequence[Hit] = ()
    parting: Parting | None = None
    fused: Sequence[GeneName] = ()

    def __str__(self) -> str:
        return self.text

    @property
    def symbets(self) -> "pd.DataFrame":
        return self.symbets_table.to_pandas()

    @property
    def groups(self) -> "pd.DataFrame":
        return self.groups_table.to_pandas()
