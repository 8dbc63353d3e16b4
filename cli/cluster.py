"""``symbet cluster``: make, list and drop clusterings."""

from typing import Annotated, Any

import typer

from symbet.cli.options import DEFAULT_PROJECT, Memory, ProjectFolder, Scheduler, Threads
from symbet.cli.session import opened
from symbet.cli.tables import Format, TableFormat, print_table
from symbet.cli.terminal import say
from symbet.cli.updates import say_changes
from symbet.core.clustering import METHODS, SIMILARITIES, SYNTENY, ClusterSettings

app = typer.Typer()

_METHODS = f"{', '.join(METHODS)}. A compact project's default is distinct."
_NEXT = "`symbet export groups --clustering NAME` writes a clustering's families.\n"
_NEXT_FOR_PANGENOME = "Next: `symbet pangenome summary`, or `symbet export pangenome -o FOLDER`.\n"


@app.command()
def cluster(
    context: typer.Context,
    project: ProjectFolder = DEFAULT_PROJECT,
    method: Annotated[str, typer.Option(metavar="NAME", help=_METHODS)] = "default",
    name: Annotated[
        str | None,
        typer.Option(
            "--name", metavar="NAME", help="By default `families`, `pangenome` or the method."
        ),
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Redo a clustering of that name with these settings.")
    ] = False,
    show_list: Annotated[bool, typer.Option("--list", help="Only list the clusterings.")] = False,
    drop: Annotated[str | None, typer.Option(metavar="NAME", help="Only delete this one.")] = None,
    similarity: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"A hit's weight: {', '.join(SIMILARITIES)}.")
    ] = None,
    coverage: Annotated[
        float | None,
        typer.Option(metavar="SHARE", help="How much of both proteins a hit must cover."),
    ] = None,
    coverage_factor: Annotated[
        float | None, typer.Option(metavar="F", help="Add F times the coverage to each weight.")
    ] = None,
    threshold: Annotated[
        float | None,
        typer.Option(
            "--threshold", "-t", metavar="T", help="MCL: the least flow. FORCE: above T attracts."
        ),
    ] = None,
    inflation: Annotated[
        float | None,
        typer.Option(
            "--inflation", "-I", metavar="R", help="MCL: a larger one gives smaller families."
        ),
    ] = None,
    symmetrise: Annotated[
        bool | None, typer.Option("--symmetrise", help="MCL: keep the matrix symmetric.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="FORCE: of all random choices.")
    ] = None,
    generations: Annotated[
        int | None, typer.Option(metavar="N", help="FORCE: of parameter training.")
    ] = None,
    format: Format = TableFormat.TABLE,
    threads: Threads = None,
    memory: Memory = None,
    scheduler: Scheduler = None,
) -> None:
    """Cluster the genes into protein families, which later updates keep up to date."""
    given: dict[str, Any] = {
        "similarity": similarity,
        "coverage": coverage,
        "coverage_factor": coverage_factor,
        "threshold": threshold,
        "inflation": inflation,
        "symmetrise": symmetrise,
        "seed": seed,
        "generations": generations,
    }
    given = {key: value for key, value in given.items() if value is not None}
    if (source := context.get_parameter_source("method")) and source.name != "DEFAULT":
        given["method"] = method
    settings = ClusterSettings(**given) if given else None
    with opened(project, threads, memory, scheduler) as target:
        if drop is not None:
            say_changes(target.drop_clustering(drop), project)
        elif not show_list:
            say_changes(target.cluster(name, settings, replace=replace), project)
            say(_NEXT_FOR_PANGENOME if method == SYNTENY else _NEXT)
        print_table(target.clusterings_table(), format)
