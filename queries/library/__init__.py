"""The query library: the ``.cypher`` files beside this module, read with their headers.

A header is a comment with a summary line, any details, a line for each parameter in the form
``$name (kind[, optional | , default JSON]): Meaning.``, and a ``:param`` line for Neo4j Browser.
"""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import takewhile
from typing import Any

from symbet.core.errors import not_found

_PARAMETER = re.compile(r"\$(\w+) \((\w+)(, optional|, default (.+?))?\): (.+)")
_EXAMPLE = ":param "


@dataclass(frozen=True)
class Parameter:
    """A value that a query takes.

    Attributes:
        kind: gene, genome, genomes, group, clustering, stringency, count, share or text.
    """

    name: str
    kind: str
    meaning: str
    required: bool
    default: Any = None


@dataclass(frozen=True)
class Query:
    """A query of the library.

    Attributes:
        cypher: The whole file, which runs as it is.
        example: A Cypher map of parameters, as Neo4j Browser's ``:param`` takes it.
    """

    name: str
    summary: str
    details: str
    parameters: tuple[Parameter, ...]
    cypher: str
    example: str

    @property
    def usage(self) -> str:
        """The parameters as the command line takes them, optional ones in brackets."""
        words = {
            f"{p.name}={p.kind.upper() if p.default is None else p.default}": p.required
            for p in self.parameters
        }
        return " ".join(word if required else f"[{word}]" for word, required in words.items())


@cache
def library() -> Mapping[str, Query]:
    """Return every query by its name, in alphabetical order."""
    sources = {
        file.name.removesuffix(".cypher"): file.read_text("utf-8")
        for file in files(__name__).iterdir()
        if file.name.endswith(".cypher")
    }
    return {name: _parse(name, sources[name]) for name in sorted(sources)}


def find_query(name: str) -> Query:
    """Return a query. An underscore in its name may stand for a hyphen."""
    if query := library().get(name.replace("_", "-")):
        return query
    raise not_found("query", name, library())


def _parse(name: str, cypher: str) -> Query:
    comment = takewhile(lambda line: line.startswith("//"), cypher.splitlines())
    summary, *lines = (line.removeprefix("//").strip() for line in comment)
    details, parameters, example = [], [], "{}"
    for line in filter(None, lines):
        if match := _PARAMETER.fullmatch(line):
            key, kind, optional, default, meaning = match.groups()
            value = json.loads(default or "null")
            parameters.append(Parameter(key, kind, meaning, not optional, value))
        elif line.startswith(_EXAMPLE):
            example = line.removeprefix(_EXAMPLE)
        else:
            details.append(line)
    return Query(name, summary, " ".join(details), tuple(parameters), cypher, example)
