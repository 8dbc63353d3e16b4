"""What a command asks of the runner, and the state from which that starts."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from symbet.core.analysis import Analysis, StoredAnalysis
from symbet.core.catalog import Catalog, StoredGenes
from symbet.pipeline.inputs import Imports
from symbet.store.state import ProjectState, Recipe


@dataclass(frozen=True)
class Request:
    """The genomes and the analyses that a project should hold.

    Attributes:
        command: Its name in the history. Nothing else depends on it.
        arriving: The genomes to write, whether they are new or replace one of their name.
        analyses: Those to make or to redo with other settings, and with None, to drop.
        imports: The arriving genomes' hits, if they come from tables.
        placed: The stored genomes that stay, but have other positions or DNA in ``catalog``.
    """

    command: str
    catalog: Catalog
    recipe: Recipe
    arriving: Collection[str] = ()
    analyses: Mapping[str, Analysis | None] = field(default_factory=dict)
    imports: Imports | None = None
    placed: Collection[str] = ()


@dataclass(frozen=True)
class Stored:
    """What a project holds, read under the writer's lock. By default nothing, as before a build."""

    state: ProjectState = field(default_factory=ProjectState)
    genes: StoredGenes = field(default_factory=StoredGenes.none)
    analyses: Mapping[str, StoredAnalysis] = field(default_factory=dict)

    @property
    def is_empty(self) -> bool:
        return not self.state.revision
