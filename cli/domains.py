"""``symbet domains``: cut fused proteins apart, and export the parts."""

from typing import Annotated

import typer

from symbet.cli.export import output_target
from symbet.cli.options import DEFAULT_PROJECT, Memory, Output, ProjectFolder, Scheduler, Threads
from symbet.cli.session import opened
from symbet.cli.terminal import say
from symbet.cli.updates import say_changes

app = typer.Typer()
exports = typer.Typer()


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
        say_changes(target.drop_domains() if drop else target.domains(), project)
        if not drop:
            cut = len(target.query_table("cut-genes").rows)
            say(f"\nGenes that are cut into parts: {cut:,}. `symbet query cut-genes` lists them,")
            say("and `symbet export domains` writes every gene's parts with their families.")


@exports.command("domains")
def export_domains(
    project: ProjectFolder = DEFAULT_PROJECT,
    format: Annotated[str, typer.Option(metavar="NAME", help="tsv, csv, parquet, gff3")] = "tsv",
    output: Output = None,
) -> None:
    """Write each gene's parts, with their ends and their families."""
    with opened(project) as source:
        source.export_domains(output_target(output), format)
