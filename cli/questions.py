"""The commands that ask a project questions."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from symbet.cli.options import DEFAULT_PROJECT, Output, ProjectFolder
from symbet.cli.session import opened, project_class
from symbet.cli.tables import Format, TableFormat, print_table, terminal_width
from symbet.cli.terminal import output_stream, say
from symbet.core.errors import InputError, QueryError
from symbet.core.lazy import LazyModule
from symbet.core.table import Table

if TYPE_CHECKING:
    from symbet.cli import portraits
else:
    portraits = LazyModule("symbet.cli.portraits")

app = typer.Typer()


@app.command()
def query(
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME] [KEY=VALUE...]", help="A query and its parameters."),
    ] = None,
    cypher: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Run this Cypher in place of a NAME.")
    ] = None,
    write: Annotated[bool, typer.Option("--write", help="Let --cypher change the graph.")] = False,
    describe: Annotated[
        bool, typer.Option("--describe", help="Print the query's documentation and Cypher.")
    ] = False,
    source: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="NAME", help="Orthologs by symbets (the default), groups or trees."
        ),
    ] = None,
    project: ProjectFolder = DEFAULT_PROJECT,
    format: Format = TableFormat.TABLE,
    output: Output = None,
) -> None:
    """Run a query of the library, or your own Cypher. With neither, list the library."""
    words = words or []
    if write and cypher is None:
        raise InputError("--write goes with --cypher. The library's queries only read.")
    if describe and (cypher is not None or not words):
        raise InputError("--describe needs the NAME of a query. `symbet query` lists them.")
    if source is not None:
        if cypher is not None or not words:
            raise InputError("--from goes with the queries orthologs and orthologs-between.")
        words.append(f"from={source}")
    if cypher is not None:
        print_table(_run_cypher(project, cypher, _assignments(words), write), format, output)
    elif not words:
        _list_library(format, output)
    else:
        chosen = project_class().describe_query(words[0])
        if describe:
            _print_lines(chosen.cypher.splitlines(), output)
            return
        with opened(project) as asked:
            table = asked.query_table(chosen.name, **_assignments(words[1:]))
        print_table(table, format, output)
        if table.truncated:
            say(f"There are more than these {len(table.rows):,} rows. Raise limit=.")


@app.command()
def show(
    name: Annotated[
        str,
        typer.Argument(
            metavar="GROUP_OR_GENE", help="Such as SC000012, SC000012.1.2 or genome:id."
        ),
    ],
    project: ProjectFolder = DEFAULT_PROJECT,
    output: Output = None,
) -> None:
    """Draw a group's split tree, or list a gene's groups, or say why it is in no COG."""
    with opened(project) as source:
        _print_lines(portraits.portrait(source.find(name), terminal_width(output)), output)


@app.command()
def explain(
    a: Annotated[str, typer.Argument(metavar="GENE", help="genome:id, or an unambiguous ID.")],
    b: Annotated[str, typer.Argument(metavar="GENE")],
    project: ProjectFolder = DEFAULT_PROJECT,
    output: Output = None,
) -> None:
    """Tell how two genes are joined and where they part, or why they are apart."""
    with opened(project) as source:
        _print_lines(
            portraits.explanation_lines(source.explain(a, b), terminal_width(output)), output
        )


def _print_lines(lines: Iterable[str], output: Path | None) -> None:
    with output_stream(output) as stream:
        stream.writelines(f"{line}\n" for line in lines)


def _list_library(format: TableFormat, output: Path | None) -> None:
    queries = project_class().queries()
    if format != TableFormat.TABLE:
        rows = [[query.name, query.usage, query.summary] for query in queries]
        print_table(Table(["query", "parameters", "summary"], rows), format, output)
        return
    _print_lines((f"{q.name} {q.usage}".rstrip() + f"\n    {q.summary}" for q in queries), output)
    say("\nRun one with `symbet query NAME KEY=VALUE`, or read it with --describe.")


def _run_cypher(folder: Path, text: str, values: dict[str, str], write: bool) -> Table:
    parameters = {key: _literal(value) for key, value in values.items()}
    with opened(folder) as source:
        try:
            return source.cypher_table(text, parameters, write=write)
        except QueryError as error:
            if str(error).startswith("This query writes"):
                raise QueryError(f"{error} To allow it, add --write.") from error
            raise


def _assignments(words: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for word in words:
        key, equals, value = word.partition("=")
        if not key or not equals:
            raise InputError(f'"{word}" is not a parameter. Write it as KEY=VALUE.')
        if key in values:
            raise InputError(f'"{key}" is given twice. A list is one value, with commas.')
        values[key] = value
    return values


def _literal(text: str) -> Any:
    """Read a value as JSON where it is JSON, and else as text."""
    try:
        return json.loads(text, parse_constant=str, parse_int=_integer)
    except ValueError:
        return text
    except RecursionError:
        raise InputError("A parameter's lists or maps are nested too deeply.") from None


def _integer(text: str) -> int | str:
    """Digits that are too many for Cypher's 64 bits can only be meant as text."""
    return int(text) if abs(int(text)) < 2**63 else text
