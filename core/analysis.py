"""What a project holds on request, beside its SymBets and COGs."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Analysis:
    """One use of a stage, such as a clustering. Every later update keeps it current.

    Attributes:
        name: Unique among a project's analyses.
        stage: The name of the stage's file.
        settings: All else that its result depends on, as values that JSON can hold.
    """

    name: str
    stage: str
    settings: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # Settings that come back from the graph must compare equal to those that went in.
        object.__setattr__(self, "settings", json.loads(json.dumps(self.settings)))


@dataclass(frozen=True)
class StoredAnalysis:
    """An analysis with the key and the properties of the node that records it."""

    analysis: Analysis
    key: int
    properties: Mapping[str, Any]
    is_clustering: bool
