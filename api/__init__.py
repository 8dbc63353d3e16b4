"""Orthology in Neo4j: COGs, their split hierarchy and protein families from proteomes.

Start with `Project`. Names load on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from symbet.core.errors import (
    FormatTooNewError,
    FormatTooOldError,
    InputError,
    NotFoundError,
    ProjectBusyError,
    QueryError,
    ServerError,
    SymbetError,
)

if TYPE_CHECKING:
    from symbet.core.clustering import ClusterSettings
    from symbet.core.progress import Reporter
    from symbet.core.settings import Settings
    from symbet.project import Project
    from symbet.store.manifest import Address

__version__ = "1.0.0"
__all__ = [
    "Address",
    "ClusterSettings",
    "FormatTooNewError",
    "FormatTooOldError",
    "InputError",
    "NotFoundError",
    "Project",
    "ProjectBusyError",
    "QueryError",
    "Reporter",
    "ServerError",
    "Settings",
    "SymbetError",
]

_HOMES = {
    "Address": "store.manifest",
    "ClusterSettings": "core.clustering",
    "Project": "project",
    "Reporter": "core.progress",
    "Settings": "core.settings",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'symbet' has no attribute {name!r}")
    return getattr(import_module(f"symbet.{_HOMES[name]}"), name)
