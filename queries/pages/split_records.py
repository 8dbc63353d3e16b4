"""What the drawings of one COG are made from."""

from dataclasses import dataclass, field

from symbet.core.table import Table


@dataclass(frozen=True)
class Member:
    """A gene, named ``genome:id``, and its vertex: its in-paralog set, or a bundle of those."""

    name: str
    genome: str
    description: str
    vertex: int


@dataclass(frozen=True)
class Part:
    """A COG or one of its subgroups. ``members`` are positions in the COG's genes."""

    id: str
    name: str
    path: str
    min_stringency: int
    max_stringency: int
    members: list[int]


@dataclass(frozen=True)
class Splits:
    """How a COG comes apart.

    Attributes:
        parts: The COG first, each group before its subgroups, and larger subgroups first.
        resolved_to: The stringency at which the work budget cut the tree short, if it did.
        places: Each vertex's x and y, from about -0.5 to 0.5. Empty if there are too many to draw.
        spacing: The distance that the layout tried to keep between vertices.
        queries: The Cypher behind it, without the rows.
        widths: Each vertex's diameter, if the graph is drawn by bundle. ``edges`` then has a loop
            for each bundle whose own genes are SymBets.
    """

    parts: list[Part]
    resolved_to: int | None
    genes: list[Member]
    edges: list[tuple[int, int]]
    places: list[list[float]]
    spacing: float
    queries: list[Table]
    widths: list[float] = field(default_factory=list)
