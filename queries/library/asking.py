"""Running a query of the library with the values that a user gave."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from symbet.core.errors import InputError, NotFoundError, not_found
from symbet.core.table import Table
from symbet.queries import names
from symbet.queries.library import Parameter, Query, find_query
from symbet.store.database import Database

_LARGEST_COUNT = 2**31 - 2
_MOST_WORDS = 100

_CUT_BELOW = """
MATCH (cog:COG:SymbetNode) WHERE cog.resolved_to < $stringency RETURN cog.id ORDER BY cog.id
"""


def ask(database: Database, query: Query, given: Mapping[str, Any]) -> Table:
    """Check and convert the values, which may all be text, and run the query."""
    values = {p.name: _value(database, p, given.get(p.name)) for p in query.parameters}
    if "limit" not in values:
        return database.table(query.cypher, values)
    limit = values["limit"]
    table = database.table(query.cypher, values | {"limit": limit + 1}, max_rows=limit)
    return replace(table, parameters=values)


def answer(database: Database, name: str, **values: Any) -> Table:
    """Run a query with values that are known to be right."""
    query = find_query(name)
    return database.table(query.cypher, {p.name: p.default for p in query.parameters} | values)


def check_parameter_names(query: Query, given: Mapping[str, Any]) -> None:
    known = [parameter.name for parameter in query.parameters]
    usage = f"The query {query.name} takes {query.usage or 'none'}."
    for name in given:
        if name not in known:
            raise NotFoundError(f"{not_found('parameter', name, known)} {usage}")
    for parameter in query.parameters:
        if parameter.required and given.get(parameter.name) is None:
            raise InputError(f'The parameter "{parameter.name}" is missing. {usage}')


def left_out(database: Database, table: Table) -> list[str]:
    """Return the COGs that an answer lacks, as the work budget ran out below its stringency."""
    stringency = table.parameters.get("stringency", 3)
    if stringency == 3 or table.parameters.get("clustering"):
        return []
    return [cog for [cog] in database.read(_CUT_BELOW, stringency=stringency)]


def _value(database: Database, parameter: Parameter, value: Any) -> Any:
    if value is None:
        return parameter.default
    if parameter.kind in _NAMED:
        return _NAMED[parameter.kind](database, value)
    expected, convert = _PLAIN[parameter.kind]
    try:
        return convert(str(value))
    except ValueError:
        raise InputError(f"{parameter.name} must be {expected}, not {value!r}.") from None


def _gene(database: Database, value: Any) -> dict[str, str]:
    return names.find_gene(database, value if isinstance(value, tuple) else str(value))._asdict()


def _group(database: Database, value: Any) -> str:
    group = names.find_group(database, str(value))
    if isinstance(group, names.RetiredGroup):
        raise NotFoundError(str(group))
    return group


def _genomes(database: Database, value: Any) -> list[str]:
    known = names.genome_names(database)
    if isinstance(value, str) or not isinstance(value, Iterable):
        value = split_at_commas(str(value), known)
    wanted = [str(name) for name in value]
    names.require_genomes(known, *wanted)
    return wanted


def split_at_commas(text: str, known: set[str]) -> list[str]:
    """Split a list of names, but not at a comma that is part of a known one."""
    parts, found = text.split(","), []
    longest = 1 + max((name.count(",") for name in known), default=0)
    while parts:
        fitting = (n for n in range(longest, 0, -1) if ",".join(parts[:n]).strip() in known)
        count = next(fitting, 1)
        found.append(",".join(parts[:count]).strip())
        parts = parts[count:]
    return [name for name in found if name]


def _within(convert: Callable[[str], float], low: float, high: float) -> Callable[[str], float]:
    def checked(text: str) -> float:
        if not low <= (number := convert(text)) <= high:
            raise ValueError(text)
        return number

    return checked


def _words(text: str) -> str:
    if not 0 < len(words := text.split()) <= _MOST_WORDS:
        raise ValueError(text)
    return " ".join(words)


_NAMED: dict[str, Callable[[Database, Any], Any]] = {
    "gene": _gene,
    "group": _group,
    "genome": lambda database, value: _genomes(database, [value])[0],
    "genomes": _genomes,
    "clustering": lambda database, value: names.find_clustering(database, str(value)),
}
_PLAIN: dict[str, tuple[str, Callable[[str], Any]]] = {
    "stringency": ("a whole number from 3", _within(int, 3, _LARGEST_COUNT)),
    "count": ("a whole number from 1", _within(int, 1, _LARGEST_COUNT)),
    "share": ("a share from 0 to 1", _within(float, 0, 1)),
    "text": (f"1 to {_MOST_WORDS} words", _words),
}
