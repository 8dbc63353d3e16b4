"""The commands that write files for other tools."""

import sys
from pathlib import Path
from typing import IO, Annotated

import typer

from symbet.cli.options import DEFAULT_PROJECT, Output, ProjectFolder
from symbet.cli.pangenome import Core, Genomes, Shell, SoftCore, Where, Without, chosen
from symbet.cli.session import opened
from symbet.core.partitions import Thresholds

app = typer.Typer(
    help="Write groups, SymBets and hierarchies for other tools.", no_args_is_help=True
)

Stringency = Annotated[
    int | None,
    typer.Option(min=1, metavar="M", help="The groups of this stringency. By default 3, the COGs."),
]
Clustering = Annotated[
    str | None, typer.Option(metavar="NAME", help="The families of this clustering.")
]
Disjoint = Annotated[
    bool, typer.Option("--disjoint", help="Keep a gene only in its group with the most genomes.")
]
SingleCopy = Annotated[
    bool, typer.Option("--single-copy", help="Only groups with exactly one gene of every genome.")
]
Clade = Annotated[
    str | None, typer.Option(metavar="NAME", help="The HOGs at this clade, such as root.")
]
_TABLES = "tsv, csv, parquet"
_GROUP_FORMATS = (
    f"{_TABLES}, orthofinder, orthofinder-counts, orthofinder-hogs, proteinortho, roary, rtab,"
    " cogtriangles, orthoxml, graphml, fasta (a folder)"
)
_SYMBET_FORMATS = f"{_TABLES}, graphml"
_PANGENOME_FORMATS = (
    "folder (all of them), roary, rtab, summary, proteins, dna, graphml, gfa, genes, families,"
    " genomes, curves"
)
_HIERARCHY_FORMATS = f"{_TABLES}, json, newick"


@app.command()
def groups(
    project: ProjectFolder = DEFAULT_PROJECT,
    stringency: Stringency = None,
    clustering: Clustering = None,
    format: Annotated[str, typer.Option(metavar="NAME", help=_GROUP_FORMATS)] = "tsv",
    disjoint: Disjoint = False,
    single_copy: SingleCopy = False,
    clade: Clade = None,
    all_genes: Annotated[
        bool, typer.Option("--all-genes", help="Give a gene in no group a group of its own.")
    ] = False,
    output: Output = None,
) -> None:
    """Write the COGs, another stringency's groups, families or HOGs."""
    choice = stringency, clustering, disjoint, single_copy, clade, all_genes
    with opened(project) as source:
        source.export_groups(output_target(output), format, *choice)


@app.command()
def symbets(
    project: ProjectFolder = DEFAULT_PROJECT,
    format: Annotated[str, typer.Option(metavar="NAME", help=_SYMBET_FORMATS)] = "tsv",
    output: Output = None,
) -> None:
    """Write every SymBet once."""
    with opened(project) as source:
        source.export_symbets(output_target(output), format)


@app.command()
def hierarchy(
    project: ProjectFolder = DEFAULT_PROJECT,
    format: Annotated[str, typer.Option(metavar="NAME", help=_HIERARCHY_FORMATS)] = "tsv",
    output: Output = None,
) -> None:
    """Write every COG's split tree."""
    with opened(project) as source:
        source.export_hierarchy(output_target(output), format)


@app.command()
def orthologs(
    project: ProjectFolder = DEFAULT_PROJECT,
    stringency: Stringency = None,
    clustering: Clustering = None,
    format: Annotated[str, typer.Option(metavar="NAME", help=_TABLES)] = "tsv",
    disjoint: Disjoint = False,
    single_copy: SingleCopy = False,
    clade: Clade = None,
    source: Annotated[
        str,
        typer.Option("--from", metavar="NAME", help="groups, symbets, or trees (most accurate)."),
    ] = "groups",
    output: Output = None,
) -> None:
    """Write the pairs of orthologs: by shared groups, by SymBets or by gene trees."""
    choice = stringency, clustering, disjoint, single_copy, clade, source
    with opened(project) as asked:
        asked.export_orthologs(output_target(output), format, *choice)


@app.command()
def pangenome(
    project: ProjectFolder = DEFAULT_PROJECT,
    format: Annotated[str, typer.Option(metavar="NAME", help=_PANGENOME_FORMATS)] = "folder",
    genomes: Genomes = None,
    where: Where = None,
    without: Without = None,
    core: Core = Thresholds.core,
    soft_core: SoftCore = Thresholds.soft_core,
    shell: Shell = Thresholds.shell,
    output: Output = None,
) -> None:
    """Write the pangenome: Roary's files, the representatives and the graph."""
    thresholds = Thresholds(core, soft_core, shell)
    with opened(project) as source:
        names = chosen(source, genomes, where, without)
        source.export_pangenome(output_target(output), format, names, thresholds)


def output_target(output: Path | None) -> Path | IO[bytes]:
    """Standard output takes bytes, so that an export is UTF-8 in any locale."""
    return sys.stdout.buffer if output is None or output == Path("-") else output
