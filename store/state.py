"""The ``SymbetProject`` node: a project's settings, and how far its updates have come."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

from symbet.core.settings import Settings
from symbet.store.database import Database
from symbet.store.manifest import FORMAT_VERSION, check_format


@dataclass(frozen=True)
class Recipe:
    """All but the genomes that decides a project's results.

    Attributes:
        source: Where the hits come from: ``search``, or imported ``hits`` or ``symbets``.
        search_version: The version of the search that found them.
        clades: The clade of each genome that has one, also of genomes still to come.
        imported: The files of imported hits, oldest first.
        compact: Whether the graph holds bundles and distinct proteins in place of each SymBet.
    """

    settings: Settings = field(default_factory=Settings)
    source: str = "search"
    search_version: str = ""
    clades: dict[str, str] = field(default_factory=dict)
    imported: list[str] = field(default_factory=list)
    compact: bool = False

    def properties(self) -> dict[str, Any]:
        plain = asdict(self)
        return plain | {name: json.dumps(plain[name]) for name in ("settings", "clades")}

    @classmethod
    def from_properties(cls, node: dict[str, Any]) -> Self:
        settings, clades = Settings(**json.loads(node["settings"])), json.loads(node["clades"])
        source, compact = (node["source"], node["search_version"]), node.get("compact", False)
        return cls(settings, *source, clades, node["imported"], compact)


@dataclass(frozen=True)
class ProjectState:
    """The project as of its last finished update.

    Attributes:
        revision: The number of finished updates. 0 means that no build has finished.
        serial: Rises whenever a writer begins or ends its changes to the graph.
        ready: False from an update's first write until the last of its leftovers is deleted.
        next_key: Nodes with this key or a higher one belong to an unfinished update.
        issued: How many group IDs of each kind were ever given out.
        attempt: The token of the command that made the last update.
    """

    id: str = ""
    revision: int = 0
    serial: int = 0
    ready: bool = True
    next_key: int = 1
    recipe: Recipe = field(default_factory=Recipe)
    issued: dict[str, int] = field(default_factory=dict)
    attempt: str = ""
    format_version: int = FORMAT_VERSION


def read_state(database: Database, folder: Path) -> ProjectState | None:
    """Return the state, or None if the database has never held a project."""
    rows = database.read("MATCH (project:SymbetProject) RETURN properties(project)")
    if not rows:
        return None
    node = rows[0][0]
    check_format(node["format_version"], folder)
    progress = node["revision"], node["serial"], node["state"] == "ready", node["next_key"]
    if not node["revision"]:
        return ProjectState("", *progress)
    made = Recipe.from_properties(node), json.loads(node["issued"]), node.get("attempt", "")
    return ProjectState(node["id"], *progress, *made, node["format_version"])
