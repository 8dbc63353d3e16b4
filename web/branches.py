"""A split tree as branches, each with a letter and a colour that it keeps at every stringency."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_uppercase
from typing import NamedTuple

from symbet.views import Part


class Colour(NamedTuple):
    fill: str
    ink: str

    @property
    def tint(self) -> str:
        """The fill, mixed with twice as much white."""
        return "#" + bytes((value + 510) // 3 for value in bytes.fromhex(self.fill[1:])).hex()


_DARK, _WHITE = "#1b2430", "#ffffff"
#: Okabe and Ito's colours for colour-blind readers, without the yellow and black, and two of Tol's.
PALETTE = (
    Colour("#0072b2", _WHITE),
    Colour("#e69f00", _DARK),
    Colour("#009e73", _WHITE),
    Colour("#cc79a7", _DARK),
    Colour("#56b4e9", _DARK),
    Colour("#d55e00", _WHITE),
    Colour("#332288", _WHITE),
    Colour("#882255", _WHITE),
)


@dataclass
class Branch:
    """A group, its largest subgroup, that one's largest, and so on.

    Attributes:
        parent: The row of the branch from which this one splits off.
    """

    row: int
    parent: int | None
    parts: list[Part]
    colour: Colour = PALETTE[0]

    @property
    def letter(self) -> str:
        """A to Z, then AA, AB and so on."""
        letters, rest = "", self.row + 1
        while rest:
            rest, digit = divmod(rest - 1, len(ascii_uppercase))
            letters = ascii_uppercase[digit] + letters
        return letters

    @property
    def first(self) -> int:
        return self.parts[0].min_stringency

    @property
    def last(self) -> int:
        return self.parts[-1].max_stringency

    def at(self, stringency: int) -> Part | None:
        """Return the branch's group of a stringency."""
        found = (p for p in self.parts if p.min_stringency <= stringency <= p.max_stringency)
        return next(found, None)


def branches_of(parts: Sequence[Part]) -> list[Branch]:
    """Cut a tree into branches. In this order, no line to a branch crosses another branch."""
    branches: list[Branch] = []
    branch_of: dict[str, Branch] = {}
    for part in parts:
        above, _, rank = part.path.rpartition(".")
        if above and rank == "1":
            branch = branch_of[above]
            branch.parts.append(part)
        else:
            branch = Branch(len(branches), branch_of[above].row if above else None, [part])
            branches.append(branch)
        branch_of[part.path] = branch
    _colour(branches)
    return branches


def groups_at(branches: Sequence[Branch], stringency: int) -> list[tuple[Branch, Part]]:
    return [(branch, part) for branch in branches if (part := branch.at(stringency))]


def _colour(branches: Sequence[Branch]) -> None:
    """Colours must repeat, so keep like ones off groups that overlap and off neighbouring rows."""
    done: list[Branch] = []
    uses: Counter[Colour] = Counter()
    for branch in sorted(branches, key=lambda b: (b.first, -len(b.parts[0].members))):
        genes = set(branch.parts[0].members)
        clashes: Counter[Colour] = Counter()
        covered: Counter[Colour] = Counter()
        for other, part in groups_at(done, branch.first):
            clashes[other.colour] += len(genes.intersection(part.members))
            covered[other.colour] += len(part.members)
        clashes.update(other.colour for other in done if abs(other.row - branch.row) == 1)
        branch.colour = min(PALETTE, key=lambda c: (clashes[c], covered[c], uses[c]))
        uses[branch.colour] += 1
        done.append(branch)
