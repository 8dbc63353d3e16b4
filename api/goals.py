"""Where an update starts, and where it leads."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from symbet.core.clustering import ClusterSettings
from symbet.store.state import ProjectState
from symbet.store.writer import Writer

if TYPE_CHECKING:
    from symbet.core.catalog import Catalog, StoredGenes


@dataclass(frozen=True)
class Goal:
    """The state that an update leads to.

    Attributes:
        arriving: The genomes to write, whether they are new or replace one of their name.
        clusterings: Clusterings to make or to redo with other settings, and with None, to drop.
    """

    command: str
    catalog: "Catalog"
    arriving: Collection[str] = ()
    clusterings: Mapping[str, ClusterSettings | None] = field(default_factory=dict)


@dataclass(frozen=True)
class Start:
    """The state that an update leaves, read while holding the writer's lock."""

    writer: Writer
    state: ProjectState
    genes: "StoredGenes"
