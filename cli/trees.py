"""``symbet trees``, and the exports of what it makes."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from symbet.cli.export import output_target
from symbet.cli.options import DEFAULT_PROJECT, Memory, Output, ProjectFolder, Scheduler, Threads
from symbet.cli.session import opened
from symbet.cli.terminal import say
from symbet.cli.updates import say_changes
from symbet.core.errors import InputError

app = typer.Typer()
exports = typer.Typer()


@app.command()
def trees(
    project: ProjectFolder = DEFAULT_PROJECT,
    species_tree: Annotated[
        Path | None,
        typer.Option(metavar="NEWICK", help="A file with the genomes' tree. By default, inferred."),
    ] = None,
    outgroup: Annotated[
        list[str] | None,
        typer.Option(metavar="GENOME", help="Root the tree here. Repeat it for several genomes."),
    ] = None,
    drop: Annotated[bool, typer.Option("--drop", help="Only delete the trees and HOGs.")] = False,
    threads: Threads = None,
    memory: Memory = None,
    scheduler: Scheduler = None,
) -> None:
    """Make gene trees, a species tree and nested groups, which later updates keep up to date."""
    if drop and (species_tree or outgroup):
        raise InputError("--drop deletes the trees, and takes no --species-tree or --outgroup.")
    with opened(project, threads, memory, scheduler) as target:
        say_changes(target.drop_trees() if drop else target.trees(species_tree, outgroup), project)
        if not drop:
            where = f"-p {shlex.quote(str(project))}"
            say(
                f"\n{target.species_tree().rooting}\nNext:\n  symbet export species-tree {where}\n"
                f"  symbet export groups --clade root {where} -o hogs.tsv\n"
                f"  symbet export orthologs --from trees {where} -o orthologs.tsv"
            )


@exports.command("species-tree")
def export_species_tree(
    project: ProjectFolder = DEFAULT_PROJECT,
    format: Annotated[
        str, typer.Option(metavar="NAME", help="newick, newick-support, tsv, csv, parquet")
    ] = "newick",
    output: Output = None,
) -> None:
    """Write the rooted species tree, or a table of each branch's gains and losses."""
    with opened(project) as source:
        source.export_species_tree(output_target(output), format)


@exports.command("gene-trees")
def export_gene_trees(
    project: ProjectFolder = DEFAULT_PROJECT,
    format: Annotated[
        str, typer.Option(metavar="NAME", help="newick, newick-plain, tsv, csv, parquet")
    ] = "newick",
    output: Output = None,
) -> None:
    """Write every gene tree with its duplications and speciations, one a line."""
    with opened(project) as source:
        source.export_gene_trees(output_target(output), format)


@exports.command("alignment")
def export_alignment(
    project: ProjectFolder = DEFAULT_PROJECT,
    dna: Annotated[bool, typer.Option("--dna", help="Write codons, not amino acids.")] = False,
    core: Annotated[
        float,
        typer.Option(metavar="SHARE", help="The share of genomes that must have exactly one gene."),
    ] = 1.0,
    partitions: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write each gene's columns, for IQ-TREE."),
    ] = None,
    output: Output = None,
) -> None:
    """Write the concatenated alignment of the single-copy core genes, as FASTA."""
    if partitions and output and partitions.resolve() == output.resolve():
        raise InputError("--partitions and -o name the same file.")
    with opened(project) as source:
        source.export_alignment(output_target(output), dna, core, partitions)


@exports.command("alignments")
def export_alignments(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder.")],
    project: ProjectFolder = DEFAULT_PROJECT,
) -> None:
    """Write a folder with each family's alignment."""
    with opened(project) as source:
        source.export_alignments(output)
