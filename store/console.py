"""Cypher from a source that is not trusted: it may read the graph, and only so much of it.

A READ transaction refuses writes, but neither LOAD CSV nor procedures. So the plan is checked
before a query runs. A plan does not show the operators of a subquery inside an expression, nor
functions from plug-ins, so the text is checked too.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from symbet.core.errors import QueryError, ServerError
from symbet.core.table import Table
from symbet.store.project import Store

PROCEDURES = (
    "db.index.fulltext.queryNodes",
    "db.labels",
    "db.propertyKeys",
    "db.relationshipTypes",
    "db.schema.nodeTypeProperties",
    "db.schema.relTypeProperties",
)
_BUILT_IN_FUNCTIONS = re.compile(r"((local)?(date)?time|date|duration|point)\.\w+", re.IGNORECASE)
_MOST_CHARACTERS = 20_000
_GRACE_SECONDS = 5

_QUOTED = re.compile(
    r"""(?P<comment>//[^\r\n]*|/\*.*?\*/)|(?P<name>(?:`[^`]*`)+)"""
    r"""|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\"""",
    re.DOTALL,
)
_LOAD_CSV = re.compile(r"LOAD\W*CSV", re.IGNORECASE)
_CALLED = re.compile(r"(?<![a-z_])CALL\s+(\w+(?:\.\w+)*)", re.IGNORECASE)
_QUALIFIED = re.compile(r"(?<![\w.])(\w++(?:\.\w++)++)\s*\(")
_ADMINISTRATION = re.compile(r"Show|Terminate|Transaction|Administration")

_NO_CSV = "LOAD CSV is not allowed in the console."
_NO_ADMINISTRATION = "Administration is not allowed in the console, which is read-only."


@dataclass(frozen=True)
class ConsoleLimits:
    """What one query may take: time, rows, and characters of JSON in those rows."""

    seconds: float = 10
    rows: int = 1000
    characters: int = 2_000_000


def run_guarded(
    store: Store, cypher: str, parameters: Mapping[str, Any], limits: ConsoleLimits
) -> Table:
    """Check a query and run it.

    Raises:
        QueryError: The query is wrong, not allowed, or past a limit.
    """
    check_text(cypher)
    check_plan(*store.database.plan(cypher, parameters, limits.seconds))
    return _run_apart(store, cypher, parameters, limits)


def check_text(cypher: str) -> None:
    if not cypher.strip():
        raise QueryError("The query is empty.")
    if len(cypher) > _MOST_CHARACTERS:
        raise QueryError(f"The query is longer than {_MOST_CHARACTERS:,} characters.")
    # Neo4j decodes these before it parses, so that they could spell a keyword or end a string.
    if re.search(r"\\u+[0-9a-f]{4}", cypher, re.IGNORECASE):
        raise QueryError(r"The console takes no \u escapes. Write the character itself.")
    code = _QUOTED.sub(_blank, cypher)
    code = re.sub(r" ?\. ?", ".", " ".join(code.split()))
    if _LOAD_CSV.search(code):
        raise QueryError(_NO_CSV)
    for name in _CALLED.findall(code):
        _check_procedure(name)
    for name in _QUALIFIED.findall(code):
        if not _BUILT_IN_FUNCTIONS.fullmatch(name):
            _check_procedure(name)


def check_plan(query_type: str, plan: Mapping[str, Any]) -> None:
    if "w" in query_type:
        raise QueryError("This query writes, and the console is read-only.")
    if query_type != "r":
        raise QueryError(_NO_ADMINISTRATION)
    for step in _steps(plan):
        operator = step["operatorType"]
        if operator.startswith("LoadCSV"):
            raise QueryError(_NO_CSV)
        if _ADMINISTRATION.match(operator):
            raise QueryError(_NO_ADMINISTRATION)
        if operator.startswith("ProcedureCall"):
            _check_procedure(step["args"]["Details"].partition("(")[0])


def _blank(quoted: re.Match[str]) -> str:
    return " " if quoted["comment"] else " quoted_name " if quoted["name"] else " '' "


def _check_procedure(name: str) -> None:
    if name not in PROCEDURES:
        raise QueryError(
            f"{name} is not allowed in the console, which is read-only. It may call"
            f" {', '.join(PROCEDURES)}."
        )


def _steps(plan: Mapping[str, Any]) -> Iterator[Mapping[str, Any]]:
    waiting = [plan]
    while waiting:
        step = waiting.pop()
        waiting.extend(step.get("children", ()))
        yield step


def _run_apart(
    store: Store, cypher: str, parameters: Mapping[str, Any], limits: ConsoleLimits
) -> Table:
    """Use a process that can be ended: the driver takes in a row whole, however large it is."""
    address, password = store.credentials()
    job: dict[str, Any] = {
        "address": asdict(address),
        "password": password,
        "limits": asdict(limits),
    }
    job["bookmarks"] = store.database.bookmarks()
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", "symbet.store.console_process"],
            input=json.dumps(job | {"cypher": cypher, "parameters": dict(parameters)}).encode(),
            capture_output=True,
            timeout=limits.seconds + _GRACE_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise QueryError(f"The query passed its time limit of {limits.seconds:g} s.") from None
    if done.returncode:
        raise QueryError("The answer is too large for the console. Use `symbet query --cypher`.")
    answer = json.loads(done.stdout)
    if "error" in answer:
        raise (QueryError if answer["in_query"] else ServerError)(answer["error"])
    store.database.follow(answer["bookmarks"])
    return Table(answer["columns"], answer["rows"], cypher, parameters, answer["truncated"])
