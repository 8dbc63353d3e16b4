"""A split tree as branches, each with a letter and a colour that it keeps at every stringency."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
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
#: A branch's colour heeds so many of the older branches that live beside it.
_MOST_RIVALS = 24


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
        if not self.first <= stringency <= self.last:
            return None
        return self.parts[bisect_left(self.parts, stringency, key=lambda p: p.max_stringency)]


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


def main_branches(branches: Sequence[Branch], most: int, group: str) -> Sequence[Branch]:
    """Keep a group's branch, then those that hold most genes longest, each with its ancestors."""

    def weight(branch: Branch) -> float:
        if any(part.id == group for part in branch.parts):
            return inf
        return sum(len(p.members) * (p.max_stringency - p.min_stringency + 1) for p in branch.parts)

    kept: set[int] = set()
    for branch in sorted(branches, key=weight, reverse=True):
        line, row = [], branch.row
        while row not in kept and row not in line:
            line.append(row)
            row = branches[row].parent or 0
        if not kept or len(kept) + len(line) <= most:
            kept.update(line)
    return [branches[row] for row in sorted(kept)]


def _colour(branches: Sequence[Branch]) -> None:
    """Colours must repeat, so keep like ones off groups that overlap and off neighbouring rows."""
    done: dict[int, Branch] = {}
    alive: list[Branch] = []
    uses: Counter[Colour] = Counter()
    for branch in sorted(branches, key=lambda b: (b.first, -len(b.parts[0].members))):
        genes = set(branch.parts[0].members)
        clashes: Counter[Colour] = Counter()
        covered: Counter[Colour] = Counter()
        alive = [other for other in alive if other.last >= branch.first]
        for other, part in groups_at(alive[:_MOST_RIVALS], branch.first):
            clashes[other.colour] += len(genes.intersection(part.members))
            covered[other.colour] += len(part.members)
        clashes.update(done[row].colour for row in (branch.row - 1, branch.row + 1) if row in done)
        branch.colour = min(PALETTE, key=lambda c: (clashes[c], covered[c], uses[c]))
        uses[branch.colour] += 1
        done[branch.row] = branch
        alive.append(branch)
