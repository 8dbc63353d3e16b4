"""The kinds of Group node, each with the rules by which its IDs last."""

from dataclasses import dataclass


@dataclass(frozen=True)
class GroupKind:
    """A label that Group nodes carry.

    Attributes:
        prefix: The letters with which its IDs begin.
        least_shared: The genes that an old and a new group must share to be linked.
        membership: The relationship from a gene to the group.
        nested: The kind of the groups that have a parent, if there are any.
        nesting: The relationship from a parent to such a group.
        within: A property that two groups must agree in for an ID to pass between them.
    """

    label: str
    prefix: str
    least_shared: int = 1
    membership: str = "MEMBER_OF"
    nested: "GroupKind | None" = None
    nesting: str = "SPLITS_INTO"
    within: str | None = None

    @property
    def labels(self) -> str:
        return f"Group:{self.label}"


SUBGROUP = GroupKind("Subgroup", "SS")
#: COGs overlap in single genes as a matter of course, so one shared gene does not link two.
COG = GroupKind("COG", "SC", least_shared=2, nested=SUBGROUP)
FAMILY = GroupKind("Family", "SF")
HOG = GroupKind("HOG", "SH", nesting="DIVIDES_INTO", within="clade")
