"""The commands that ask a project questions."""

import json
from typing import Annotated, Any

import typer

from symbet.cli.options import DEFAULT_PROJECT, Output, ProjectFolder
from symbet.cli.session import opened
from symbet.cli.tables import Format, TableFormat, print_table
from symbet.core.errors import InputError, QueryError

app = typer.Typer()


@app.command()
def query(
    cypher: Annotated[str, typer.Option(metavar="TEXT", help="Run this Cypher.")],
    words: Annotated[list[str] | None, typer.Argument(metavar="[KEY=VALUE...]")] = None,
    write: Annotated[bool, typer.Option("--write", help="Let --cypher change the graph.")] = False,
    project: ProjectFolder = DEFAULT_PROJECT,
    format: Format = TableFormat.TABLE,
    output: Output = None,
) -> None:
    """Run your own Cypher."""
    parameters = {key: _literal(text) for key, text in _assignments(words or []).items()}
    with opened(project) as source:
        try:
            table = source.cypher_table(cypher, parameters, write=write)
        except QueryError as error:
            if "read-only" in str(error):
                raise QueryError(f"{error} To allow it, add --write.") from error
            raise
    print_table(table, format, output)


def _assignments(words: list[str]) -> dict[str, str]:
    values = {}
    for word in words:
        key, equals, value = word.partition("=")
        if not key or not equals:
            raise InputError(f'"{word}" is not a parameter. Write it as KEY=VALUE.')
        values[key] = value
    return values


def _literal(text: str) -> Any:
    """Read a value as JSON where it is JSON, and else as text."""
    try:
        return json.loads(text, parse_constant=str)
    except ValueError:
        return text
