"""The URL of each thing. Users' names go in the query string, where any character can."""

import json
import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote, urlencode

from symbet.core.table import Table

_GROUP_ID = re.compile(r"S[CSFH]\d{6,}")


def url(path: str, /, **query: Any) -> str:
    """Leave out what is None, and repeat the key of a list."""
    given = {key: value for key, value in query.items() if value is not None}
    return f"{path}?{urlencode(given, doseq=True, safe=':')}" if given else path


def group_url(group: str) -> str:
    return f"/groups/{quote(group, safe='')}"


def gene_url(name: object) -> str:
    return f"/gene?name={quote(str(name), safe=':')}"


def genome_url(name: str) -> str:
    return f"/genome?name={quote(name, safe='')}"


def clade_url(name: str) -> str:
    return url("/clades", clade=name)


def gene_tree_url(name: object) -> str:
    return url("/gene-tree", name=name)


def console_url(query: Table) -> str:
    parameters = json.dumps(dict(query.parameters)) if query.parameters else None
    return url("/console", cypher=query.cypher, parameters=parameters)


def link_for(column: str, item: object, row: Mapping[str, Any]) -> str | None:
    """Return the page of what a cell names. A column ``gene_a`` goes with ``genome_a``."""
    if not isinstance(item, str):
        return None
    kind = column.removesuffix("_a").removesuffix("_b")
    if kind == "gene":
        genome = row.get(column.replace("gene", "genome"))
        return gene_url(f"{genome}:{item}" if genome else item)
    if kind == "genome":
        return genome_url(item)
    return group_url(item) if _GROUP_ID.fullmatch(item) else None
