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
from symbet.core.version import __version__ as __version__

if TYPE_CHECKING:
    from symbet.comparing import Comparison, compare_files
    from symbet.core.clustering import ClusterSettings
    from symbet.core.estimate import Estimate
    from symbet.core.history import UpdateSummary
    from symbet.core.partitions import Thresholds
    from symbet.core.progress import Reporter
    from symbet.core.settings import Settings
    from symbet.core.table import Table
    from symbet.operations import ServerInfo
    from symbet.project import Project
    from symbet.queries.explain.explanation import Explanation
    from symbet.queries.library import Query
    from symbet.queries.names import GeneName, RetiredGroup
    from symbet.queries.pangenome.presence import Pangenome
    from symbet.queries.profiles import GeneProfile, GroupProfile
    from symbet.queries.status import Status
    from symbet.queries.trees.profile import GeneTreeProfile
    from symbet.queries.trees.species import SpeciesTree
    from symbet.store.manifest import Address

__all__ = [
    "Address",
    "ClusterSettings",
    "Comparison",
    "Estimate",
    "Explanation",
    "FormatTooNewError",
    "FormatTooOldError",
    "GeneName",
    "GeneProfile",
    "GeneTreeProfile",
    "GroupProfile",
    "InputError",
    "NotFoundError",
    "Pangenome",
    "Project",
    "ProjectBusyError",
    "Query",
    "QueryError",
    "Reporter",
    "RetiredGroup",
    "ServerError",
    "ServerInfo",
    "Settings",
    "SpeciesTree",
    "Status",
    "SymbetError",
    "Table",
    "Thresholds",
    "UpdateSummary",
    "compare_files",
]

_HOMES = {
    "Address": "store.manifest",
    "ClusterSettings": "core.clustering",
    "Comparison": "comparing",
    "Estimate": "core.estimate",
    "Explanation": "queries.explain.explanation",
    "GeneName": "queries.names",
    "GeneProfile": "queries.profiles",
    "GeneTreeProfile": "queries.trees.profile",
    "GroupProfile": "queries.profiles",
    "Pangenome": "queries.pangenome.presence",
    "Project": "project",
    "Query": "queries.library",
    "Reporter": "core.progress",
    "RetiredGroup": "queries.names",
    "ServerInfo": "operations",
    "Settings": "core.settings",
    "SpeciesTree": "queries.trees.species",
    "Status": "queries.status",
    "Table": "core.table",
    "Thresholds": "core.partitions",
    "UpdateSummary": "core.history",
    "compare_files": "comparing",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'symbet' has no attribute {name!r}")
    return getattr(import_module(f"symbet.{_HOMES[name]}"), name)
