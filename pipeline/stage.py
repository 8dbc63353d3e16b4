"""What a stage declares, and what the runner may ask of it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import ClassVar, TypeVar

from symbet.core.analysis import Analysis, StoredAnalysis
from symbet.core.group_kinds import GroupKind
from symbet.pipeline.checking import Checking
from symbet.pipeline.output import Output
from symbet.pipeline.run import Run
from symbet.pipeline.writing import Writing
from symbet.store.database import Statement
from symbet.store.state import Recipe

Needed = TypeVar("Needed", bound="Stage")


class Stage:
    """One step from the genomes to the graph. Most stages define `compute` and nothing else.

    What later stages take from one is a cached property of it, which `compute` sets. If the stage
    was not due, the property reads the stored result instead.

    Attributes:
        title: What the progress display calls it.
        needs: The stages whose results it takes. It is due whenever one of them is.
        owns: Its kinds of group and its other labels. Dropping it deletes their nodes.
        is_clustering: Whether it is recorded by a Clustering node, on which its groups hang.
        importable: Whether in a build it only adds nodes and relationships, and reads none, so
            that they can go to Neo4j's importer.
        analysis: What it runs for, unless it is part of every project.
        advance: Takes each amount done of `amount`.
    """

    title: str
    needs: ClassVar[tuple[type["Stage"], ...]] = ()
    owns: ClassVar[tuple[GroupKind | str, ...]] = ()
    is_clustering: ClassVar[bool] = False
    importable: ClassVar[bool] = False

    def __init__(self, run: Run, analysis: Analysis | None, needed: Sequence["Stage"]) -> None:
        self.run, self.analysis, self._needed = run, analysis, needed
        self.advance: Callable[[float], None] = lambda amount: None
        self.is_due: bool = any(stage.is_due for stage in needed) or self.has_new_input()

    @classmethod
    def file_name(cls) -> str:
        return cls.__module__.rpartition(".")[2]

    @classmethod
    def applies(cls, recipe: Recipe) -> bool:
        """Tell whether a project with this recipe has the stage, if it is one of the basis."""
        return True

    @classmethod
    def usual(cls, recipe: Recipe) -> Analysis:
        """Return the analysis with default settings, which is made if another stage needs it."""
        return Analysis(cls.file_name(), cls.file_name())

    @classmethod
    def serves(cls, analysis: Analysis, recipe: Recipe) -> bool:
        """Tell whether a stage that needs this one may take the analysis."""
        usual = cls.usual(recipe)
        return replace(analysis, name=usual.name) == usual

    @property
    def stored(self) -> StoredAnalysis | None:
        """The node that recorded this analysis before, if there is one."""
        return self.run.old.analyses.get(self.analysis.name) if self.analysis else None

    def need(self, kind: type[Needed]) -> Needed:
        """Return one of the stages in ``needs``."""
        return next(stage for stage in self._needed if isinstance(stage, kind))

    def has_new_input(self) -> bool:
        """Tell whether it is due even if no stage that it needs is."""
        return self.analysis != (self.stored and self.stored.analysis)

    def amount(self) -> float | None:
        """Return the total of its progress bar, if it has one."""
        return None

    def statements(self) -> list[Statement]:
        """Name the Cypher that `update` will run, for the server to plan during earlier stages."""
        return []

    def compute(self, output: Output) -> None:
        """Work out the stage's whole part of the graph, trusting nothing of it that is stored."""
        raise NotImplementedError

    def update(self, output: Writing) -> None:
        """Bring the graph up to date. A shortcut goes here, where no check depends on it."""
        self.compute(output)

    def check(self, output: Checking) -> None:
        self.compute(output)

    def drop(self, output: Writing) -> None:
        output.drop(self.owns)

    def tidy(self) -> None:
        """Delete the files that the stage no longer needs, now that the update has taken effect."""
