"""``symbet pangenome`` and ``symbet traits``: questions about a species' strains."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from symbet.cli.options import DEFAULT_PROJECT, Output, ProjectFolder
from symbet.cli.session import opened
from symbet.cli.tables import Format, TableFormat, print_table
from symbet.cli.terminal import say
from symbet.core.errors import InputError
from symbet.core.partitions import MOST_REACH, NO_DESCENT, ORDERS, REACH, Thresholds

if TYPE_CHECKING:
    from symbet.project import Project

app = typer.Typer(
    help="Ask about the pangenome, which `symbet cluster --method synteny` makes.",
    no_args_is_help=True,
)
traits_app = typer.Typer()

Genomes = Annotated[
    str | None,
    typer.Option(metavar="NAMES", help="Only these: names with commas, or a file of one a line."),
]
Where = Annotated[
    list[str] | None,
    typer.Option(metavar="TRAIT=VALUE", help="Only the genomes with this trait. May be repeated."),
]
Without = Annotated[
    str | None,
    typer.Option(metavar="NAMES", help="Leave these out. `flagged` means all that stand out."),
]
Core = Annotated[float, typer.Option(metavar="PERCENT", help="Of the genomes, for the core.")]
SoftCore = Annotated[float, typer.Option(metavar="PERCENT", help="For the soft core.")]
Shell = Annotated[float, typer.Option(metavar="PERCENT", help="For the shell.")]
Intact = Annotated[
    bool, typer.Option("--intact", help="A genome with only fragments of a family lacks it.")
]


def chosen(
    project: "Project", genomes: str | None, where: list[str] | None, without: str | None
) -> list[str]:
    """Return the genomes that the three options leave."""
    names = None if genomes is None else project.genomes_named(genomes)
    return project.select_genomes(names, where or (), project.genomes_named(without or ""))


@app.command()
def summary(
    project: ProjectFolder = DEFAULT_PROJECT,
    genomes: Genomes = None,
    where: Where = None,
    without: Without = None,
    core: Core = Thresholds.core,
    soft_core: SoftCore = Thresholds.soft_core,
    shell: Shell = Thresholds.shell,
    format: Format = TableFormat.TABLE,
    output: Output = None,
) -> None:
    """Count the core, soft core, shell and cloud, and give Heaps' exponent."""
    with opened(project) as source:
        names = chosen(source, genomes, where, without)
        pangenome = source.pangenome(names, Thresholds(core, soft_core, shell))
    print_table(pangenome.summary(), format, output)
    for remark in pangenome.remarks():
        say(remark)


@app.command()
def families(
    project: ProjectFolder = DEFAULT_PROJECT,
    genomes: Genomes = None,
    where: Where = None,
    without: Without = None,
    core: Core = Thresholds.core,
    soft_core: SoftCore = Thresholds.soft_core,
    shell: Shell = Thresholds.shell,
    format: Format = TableFormat.TABLE,
    output: Output = None,
) -> None:
    """List the families with their partitions, the commonest first."""
    with opened(project) as source:
        names = chosen(source, genomes, where, without)
        pangenome = source.pangenome(names, Thresholds(core, soft_core, shell))
    print_table(pangenome.families_table(), format, output)


@app.command("genomes")
def quality(
    project: ProjectFolder = DEFAULT_PROJECT,
    genomes: Genomes = None,
    where: Where = None,
    without: Without = None,
    format: Format = TableFormat.TABLE,
    output: Output = None,
) -> None:
    """List the genomes, first those that look incomplete, contaminated or of another species."""
    with opened(project) as source:
        pangenome = source.pangenome(chosen(source, genomes, where, without))
    print_table(pangenome.genomes_table(), format, output)
    say(pangenome.verdict())


@app.command()
def curves(
    project: ProjectFolder = DEFAULT_PROJECT,
    genomes: Genomes = None,
    where: Where = None,
    without: Without = None,
    orders: Annotated[
        int, typer.Option(metavar="N", help="Random orders of the genomes.")
    ] = ORDERS,
    seed: Annotated[int, typer.Option(metavar="N", help="Of these orders.")] = 0,
    format: Format = TableFormat.TABLE,
    output: Output = None,
) -> None:
    """Count the families in any and in all of the first 1, 2, 3 ... genomes."""
    with opened(project) as source:
        found = source.pangenome(chosen(source, genomes, where, without)).curves(orders, seed)
    print_table(found.table(), format, output)
    say(str(found))


@app.command()
def matrix(
    genes: Annotated[
        list[str], typer.Argument(help="Symbols, genes or family IDs, or a file of one a line.")
    ],
    project: ProjectFolder = DEFAULT_PROJECT,
    genomes: Genomes = None,
    where: Where = None,
    without: Without = None,
    intact: Intact = False,
    format: Format = TableFormat.TABLE,
    output: Output = None,
) -> None:
    """Show which genomes have some genes."""
    with opened(project) as source:
        table = source.presence_matrix(genes, chosen(source, genomes, where, without), intact)
    print_table(table, format, output)


@app.command()
def neighbourhood(
    gene: Annotated[str, typer.Argument(help="A symbol, a gene or a family's ID.")],
    project: ProjectFolder = DEFAULT_PROJECT,
    reach: Annotated[
        int, typer.Option(metavar="N", help=f"Genes on each side, up to {MOST_REACH}.")
    ] = REACH,
    genomes: Genomes = None,
    where: Where = None,
    without: Without = None,
    format: Format = TableFormat.TABLE,
    output: Output = None,
) -> None:
    """List each order of families around a gene, the commonest first."""
    with opened(project) as source:
        table = source.neighbourhood(gene, reach, chosen(source, genomes, where, without))
    print_table(table, format, output)


@app.command()
def associate(
    trait: Annotated[str, typer.Argument(metavar="TRAIT=VALUE", help="Such as serotype=19A.")],
    project: ProjectFolder = DEFAULT_PROJECT,
    genomes: Genomes = None,
    where: Where = None,
    without: Without = None,
    fdr: Annotated[
        float, typer.Option(metavar="Q", help="The largest false discovery rate to list.")
    ] = 0.05,
    intact: Intact = False,
    format: Format = TableFormat.TABLE,
    output: Output = None,
) -> None:
    """List the families that set one value of a trait apart, with no account of descent."""
    name, equals, value = (part.strip() for part in trait.partition("="))
    if not equals:
        raise InputError(f'Name a trait and its value as TRAIT=VALUE, not as "{trait}".')
    with opened(project) as source:
        pangenome = source.pangenome(chosen(source, genomes, where, without))
    print_table(pangenome.associations(name, value, fdr, intact), format, output)
    say(NO_DESCENT)


@traits_app.command()
def traits(
    table: Annotated[
        Path | None, typer.Argument(help="A column of genomes, and one for each trait.")
    ] = None,
    project: ProjectFolder = DEFAULT_PROJECT,
    drop: Annotated[
        list[str] | None, typer.Option(metavar="TRAIT", help="Delete this trait.")
    ] = None,
    format: Format = TableFormat.TABLE,
    output: Output = None,
) -> None:
    """Store traits of the genomes, such as serotype or host, or without a table list them."""
    with opened(project) as target:
        if drop:
            target.drop_traits(*drop)
        if table:
            target.set_traits(table)
        stored = target.traits()
    if table or drop:
        say(f"The genomes have these traits: {', '.join(stored.columns[1:]) or 'none'}.")
    else:
        print_table(stored, format, output)
