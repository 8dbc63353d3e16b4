"""The three definitions of an ortholog, the query that stands for each, and what queries need."""

from typing import Any

from symbet.core.errors import InputError
from symbet.queries.library import Query, library

SOURCES = ("groups", "symbets", "trees")


def require_source(source: object) -> None:
    if source not in SOURCES:
        raise InputError(f'Orthologs come from groups, symbets or trees, and not from "{source}".')


def choose_source(query: Query, parameters: dict[str, Any]) -> Query:
    """Take ``from``, which Python spells ``source``, from the parameters, and return its query."""
    if f"{query.name}-from-trees" not in library():
        return query
    source = parameters.pop("from", None) or parameters.pop("source", None) or "symbets"
    require_source(source)
    return query if source == "symbets" else library()[f"{query.name}-from-{source}"]


def needs_trees(query: Query) -> bool:
    return query.name.endswith("-from-trees") or query.name == "clades"


def needs_domains(query: Query) -> bool:
    return "HAS_DOMAIN" in query.cypher
