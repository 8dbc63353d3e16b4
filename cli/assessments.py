"""The commands that report on a project, or set it beside something else."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from symbet.cli.options import DEFAULT_PROJECT, Memory, Output, ProjectFolder, Scheduler, Threads
from symbet.cli.session import opened
from symbet.cli.tables import Format, TableFormat, print_table
from symbet.cli.terminal import TerminalReporter, output_stream, printable, say
from symbet.core.errors import SymbetError
from symbet.core.lazy import LazyModule
from symbet.core.table import Table

if TYPE_CHECKING:
    from symbet import comparing
else:
    comparing = LazyModule("symbet.comparing")

app = typer.Typer()

_GROUPING = "cogs, cogs:M for stringency M, a clustering's name, or a file."


@app.command()
def status(project: ProjectFolder = DEFAULT_PROJECT, output: Output = None) -> None:
    """Say what the project holds, and how it was made."""
    with opened(project) as target:
        found = target.status()
    clusterings = [f"{name} ({count:,} families)" for name, count in found.clusterings.items()]
    lines = {
        "Project": f"{project} (format {found.format_version}, revision {found.revision})",
        "Server": found.server,
        "Genomes": found.genomes,
        "Genes": found.genes,
        "SymBets": found.symbets,
        **({} if found.bundles is None else {"Bundles": f"{found.bundles} (compact layout)"}),
        "In-paralogs": found.in_paralogs,
        "COGs": found.cogs,
        "Subgroups": found.subgroups,
        "Cut short": ", ".join(found.unresolved) or "no hierarchy",
        "Clusterings": ", ".join(clusterings) or "none",
        "Hits from": found.source,
        "Settings": ", ".join(f"{name}={value}" for name, value in asdict(found.settings).items()),
    }
    with output_stream(output) as stream:
        stream.writelines(printable(f"{name + ':':13}{value}\n") for name, value in lines.items())


@app.command()
def history(
    revision: Annotated[
        int | None, typer.Argument(metavar="[REVISION]", help="List this update's changes.")
    ] = None,
    group: Annotated[
        str | None, typer.Option(metavar="ID", help="List the changes of this COG or family.")
    ] = None,
    project: ProjectFolder = DEFAULT_PROJECT,
    format: Format = TableFormat.TABLE,
    output: Output = None,
) -> None:
    """List the updates, with the COGs that each created, grew, merged, split and dissolved."""
    with opened(project) as target:
        print_table(target.history_table(revision, group), format, output)


@app.command()
def check(
    project: ProjectFolder = DEFAULT_PROJECT,
    search: Annotated[
        bool, typer.Option("--search", help="Search again too, rather than trust the hit cache.")
    ] = False,
    threads: Threads = None,
    memory: Memory = None,
    scheduler: Scheduler = None,
) -> None:
    """Verify the stored graph against a fresh computation."""
    with opened(project, threads, memory, scheduler) as target:
        differences = target.check(search=search)
    print(printable("\n".join(differences)) or "The stored graph equals a fresh computation.")
    if differences:
        raise SymbetError("The stored graph differs. `symbet rebuild` computes it again.")


@app.command()
def place(
    fasta: Annotated[Path, typer.Argument(metavar="FASTA", help="The proteins to place.")],
    project: ProjectFolder = DEFAULT_PROJECT,
    format: Format = TableFormat.TSV,
    output: Output = None,
    threads: Threads = None,
    memory: Memory = None,
    scheduler: Scheduler = None,
) -> None:
    """Assign new proteins to the existing groups, and change nothing."""
    with opened(project, threads, memory, scheduler) as target:
        table = target.place_table(fasta)
    print_table(table, format, output)
    placed = {row[0] for row in table.rows if row[1]}
    say(f"{len(placed):,} of {len({row[0] for row in table.rows}):,} proteins have a COG.")


@app.command()
def compare(
    found: Annotated[str, typer.Argument(metavar="FOUND", help=_GROUPING)],
    reference: Annotated[
        str, typer.Argument(metavar="REFERENCE", help="The same. Its genes count.")
    ],
    project: ProjectFolder = DEFAULT_PROJECT,
    differences: Annotated[
        bool,
        typer.Option("--differences", help="List all groups that split or merge, not the scores."),
    ] = False,
    format: Format = TableFormat.TABLE,
    output: Output = None,
) -> None:
    """Score one grouping against another. Two files need no project."""
    if comparing.names_a_file(found) and comparing.names_a_file(reference):
        result = comparing.compare_files(found, reference, TerminalReporter())
    else:
        with opened(project) as target:
            result = target.compare(found, reference)
    print_table(result.differences if differences else result.scores(), format, output)
    if format == TableFormat.TABLE and not (differences or output) and result.differences.rows:
        rows = result.differences.rows
        worst = [
            row for kind in ("split", "merged") for row in [r for r in rows if r[0] == kind][:5]
        ]
        print("\nThe largest differences (--differences lists all):\n")
        print_table(Table(result.differences.columns, worst))
