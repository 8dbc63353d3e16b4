"""``symbet domains``: cut fused proteins apart."""

from typing import Annotated

import typer

from symbet.cli.options import DEFAULT_PROJECT, Memory, ProjectFolder, Scheduler, Threads
from symbet.cli.session import opened
from symbet.cli.terminal import say
from symbet.cli.updates import say_changes

app = typer.Typer()


@app.command()
def domains(
    project: ProjectFolder = DEFAULT_PROJECT,
    drop: Annotated[bool, typer.Option("--drop", help="Only delete the domains.")] = False,
    threads: Threads = None,
    memory: Memory = None,
    scheduler: Scheduler = None,
) -> None:
    """Cut fused proteins into parts and give each its family, which later updates keep current."""
    with opened(project, threads, memory, scheduler) as target:
        say_changes(target.domains(drop=drop), project)
        if not drop:
            cut = len(target.query_table("cut-genes").rows)
            say(f"\nGenes that are cut into parts: {cut:,}. `symbet query cut-genes` lists them,")
            say("and `symbet export domains` writes every gene's parts with their families.")
