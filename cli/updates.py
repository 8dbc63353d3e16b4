"""The commands that make or change a project."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import symbet
from symbet.cli.options import (
    DEFAULT_PROJECT,
    Memory,
    NeoDatabase,
    NeoUri,
    NeoUsername,
    ProjectFolder,
    Scheduler,
    Threads,
)
from symbet.cli.session import opened, project_class
from symbet.cli.several_files import SeveralFiles
from symbet.cli.tables import TableFormat, print_table
from symbet.cli.terminal import TerminalReporter, say
from symbet.core.estimate import Estimate
from symbet.core.history import UpdateSummary
from symbet.core.settings import ENGINES, PRESETS, Settings

if TYPE_CHECKING:
    from symbet.project import Project

app = typer.Typer()

_DEFAULTS = Settings()

Proteomes = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="FILE_OR_FOLDER...", help="FASTA, GenBank, EMBL, GFF3 or GTF: one a genome."
    ),
]
Hits = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="A BLAST, DIAMOND or MMseqs2 table, in place of a search."),
]
Symbets = Annotated[
    list[Path] | None, typer.Option(metavar="FILE", help="Finished SymBets, in place of a search.")
]
GeneMap = Annotated[
    Path | None, typer.Option(metavar="TABLE", help="Each gene's genome, for a pooled FASTA.")
]
Isoforms = Annotated[
    Path | None,
    typer.Option(metavar="TABLE_OR_GFF", help="Each protein's gene: the longest is kept."),
]
Positions = Annotated[
    list[Path] | None,
    typer.Option(metavar="GFF_OR_FOLDER", help="Where the genes lie: GFF3 or GTF, by genome name."),
]
Clades = Annotated[
    Path | None, typer.Option(metavar="TABLE", help="Genomes that count as one lineage.")
]
_BUDGET = typer.Option(metavar="STEPS", help="The work that one COG's hierarchy may take.")


@app.command(cls=SeveralFiles)
def build(
    proteomes: Proteomes = None,
    project: ProjectFolder = DEFAULT_PROJECT,
    hits: Hits = None,
    symbets: Symbets = None,
    gene_map: GeneMap = None,
    isoforms: Isoforms = None,
    clades: Clades = None,
    positions: Positions = None,
    evalue: Annotated[
        float, typer.Option(metavar="E", help="A hit's largest e-value.")
    ] = _DEFAULTS.evalue,
    coverage: Annotated[
        float, typer.Option(metavar="SHARE", help="How much of both proteins a hit must cover.")
    ] = _DEFAULTS.coverage,
    tolerance: Annotated[
        float, typer.Option(metavar="SHARE", help="How far below the best score a hit still ties.")
    ] = _DEFAULTS.tolerance,
    in_paralogs: Annotated[
        bool, typer.Option(help="Treat each in-paralog set as one vertex.")
    ] = _DEFAULTS.in_paralogs,
    preset: Annotated[
        str, typer.Option(metavar="NAME", help=", ".join(PRESETS) + ".")
    ] = _DEFAULTS.preset,
    engine: Annotated[
        str, typer.Option(metavar="NAME", help=", ".join(ENGINES) + ".")
    ] = _DEFAULTS.engine,
    budget: Annotated[int, _BUDGET] = _DEFAULTS.budget,
    compact: Annotated[
        bool, typer.Option("--compact", help="Store SymBets as bundles: for many strains.")
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Replace a project that is there.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only estimate the time, memory and disk.")
    ] = False,
    ignore_estimate: Annotated[
        bool, typer.Option("--ignore-estimate", help="Try a build that seems too large.")
    ] = False,
    threads: Threads = None,
    memory: Memory = None,
    scheduler: Scheduler = None,
    neo4j_uri: NeoUri = None,
    neo4j_username: NeoUsername = None,
    neo4j_database: NeoDatabase = None,
) -> None:
    """Make a project: genes, SymBets, COGs and their hierarchies."""
    shared: dict[str, Any] = {
        "settings": Settings(evalue, coverage, tolerance, in_paralogs, preset, engine, budget),
        "hits": hits,
        "symbets": symbets,
        "gene_map": gene_map,
        "isoforms": isoforms,
        "threads": threads,
        "memory": memory,
        "reporter": TerminalReporter(),
    }
    if dry_run:
        _print_estimate(project_class().estimate(proteomes, **shared))
        return
    with project_class().build(
        proteomes,
        project,
        clades=clades,
        positions=positions,
        compact=compact,
        server=symbet.Address.chosen(neo4j_uri, neo4j_username, neo4j_database),
        force=force,
        ignore_estimate=ignore_estimate,
        scheduler=scheduler,
        **shared,
    ) as built:
        say_built(built)


@app.command(cls=SeveralFiles)
def add(
    proteomes: Proteomes = None,
    project: ProjectFolder = DEFAULT_PROJECT,
    replace: Annotated[
        bool, typer.Option("--replace", help="Take a new annotation of a genome that is there.")
    ] = False,
    hits: Hits = None,
    symbets: Symbets = None,
    gene_map: GeneMap = None,
    isoforms: Isoforms = None,
    clades: Clades = None,
    positions: Positions = None,
    threads: Threads = None,
    memory: Memory = None,
    scheduler: Scheduler = None,
) -> None:
    """Add genomes, with the result of a fresh build and lasting IDs."""
    with opened(project, threads, memory, scheduler) as target:
        summary = target.add(
            proteomes,
            replace=replace,
            hits=hits,
            symbets=symbets,
            gene_map=gene_map,
            isoforms=isoforms,
            clades=clades,
            positions=positions,
        )
        say_changes(summary, project)


@app.command()
def remove(
    genomes: Annotated[list[str], typer.Argument(metavar="GENOME...")],
    project: ProjectFolder = DEFAULT_PROJECT,
    threads: Threads = None,
    memory: Memory = None,
    scheduler: Scheduler = None,
) -> None:
    """Remove genomes: the inverse of add."""
    with opened(project, threads, memory, scheduler) as target:
        say_changes(target.remove(genomes), project)


@app.command()
def rebuild(
    project: ProjectFolder = DEFAULT_PROJECT,
    budget: Annotated[int | None, _BUDGET] = None,
    compact: Annotated[
        bool | None, typer.Option(help="Convert to the compact layout, or to the full one.")
    ] = None,
    threads: Threads = None,
    memory: Memory = None,
    scheduler: Scheduler = None,
) -> None:
    """Compute everything again from the stored proteomes, keeping the IDs."""
    with opened(project, threads, memory, scheduler) as target:
        say_changes(target.rebuild(budget=budget, compact=compact), project)


def _print_estimate(found: Estimate) -> None:
    say(
        f"\n{found.genomes:,} genomes have {found.genes:,} genes, {found.proteins:,} distinct"
        f" proteins and about {found.symbets:,} SymBets. A build takes about:"
    )
    print_table(found.table(), TableFormat.TABLE)


def say_built(project: "Project") -> None:
    status, where = project.status(), _flag(project.folder)
    say(
        f"\nBuilt {project.folder}: {status.genomes:,} genomes, {status.genes:,} genes,"
        f" {status.symbets:,} SymBets, {status.cogs:,} COGs and {status.subgroups:,} subgroups."
    )
    if status.genomes < 3:
        say("A COG needs three genomes. Bring more in with `symbet add`.")
    say(
        f"Next:\n  symbet serve {where}\n  symbet query {where}\n"
        f"  symbet export groups {where} -o groups.tsv\n  symbet cluster {where}"
    )


def say_changes(summary: UpdateSummary, folder: Path) -> None:
    if summary.revision is None:
        say("Nothing changed.")
        return
    say("")
    genomes = {"Added": summary.added, "Replaced": summary.replaced, "Removed": summary.removed}
    genomes["Stored the positions of"] = summary.placed
    for verb, names in genomes.items():
        if names:
            say(f"{verb} {', '.join(names) if len(names) <= 5 else f'{len(names):,} genomes'}.")
    for kind in dict.fromkeys(change.kind for change in summary.changes):
        title = "Families" if kind == "Family" else f"{kind}s"
        if counts := [f"{n:,} {event}" for event, n in summary.counts(kind).items() if n]:
            say(f"{title}: {', '.join(counts)}.")
    if summary.changes:
        say(f"For each group: symbet history {summary.revision} {_flag(folder)}")
    else:
        say("No COG or family changed.")


def _flag(folder: Path) -> str:
    return f"-p {shlex.quote(str(folder))}"
