"""``symbet graph``: the algorithms on one file, with no project and no database."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from symbet.cli.options import Memory, Output, Threads
from symbet.cli.terminal import TerminalReporter, output_stream, say
from symbet.core.clustering import MCL_INFLATION, MCL_THRESHOLD, SIMILARITIES
from symbet.core.lazy import LazyModule
from symbet.core.settings import DEFAULT_BUDGET, PRESETS

if TYPE_CHECKING:
    from symbet import graphs
else:
    graphs = LazyModule("symbet.graphs")

app = typer.Typer(
    help="Find groups in one file, with no project and no database.", no_args_is_help=True
)

SymbetFile = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        help="An edge list (two labels and an optional weight), or a BLAST table of genome|gene.",
    ),
]
Similarity = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help=f"The weight of a table's or FASTA's hits: {', '.join(SIMILARITIES)}."
    ),
]
Evalue = Annotated[
    float | None,
    typer.Option(metavar="E", help="A hit's largest e-value. By default, 1e-3."),
]
Coverage = Annotated[
    float | None,
    typer.Option(metavar="SHARE", help="How much of both proteins a hit must cover."),
]
CoverageFactor = Annotated[
    float | None,
    typer.Option(metavar="F", help="Add F times the coverage to each hit's weight."),
]
Preset = Annotated[
    str | None,
    typer.Option(metavar="NAME", help=f"The search of a FASTA: {', '.join(PRESETS)}."),
]


@app.command()
def cog(
    file: SymbetFile, output: Output = None, evalue: Evalue = None, coverage: Coverage = None
) -> None:
    """List the COGs, one a line: triangles, merged where they share an edge."""
    with output_stream(output) as stream:
        hits = graphs.HitOptions(evalue, coverage)
        stream.writelines(map(_line, graphs.cogs(file, hits, reporter=TerminalReporter())))


@app.command()
def stringency(
    file: SymbetFile,
    output: Output = None,
    overlap: Annotated[
        int | None,
        typer.Option(min=2, metavar="K", help="Merge m-cliques that share K vertices, not m - 1."),
    ] = None,
    lowest: Annotated[
        int,
        typer.Option(
            min=1, metavar="M", help="The first level. 1 is all vertices, 2 the components."
        ),
    ] = 3,
    budget: Annotated[
        int, typer.Option(min=1, metavar="STEPS", help="The work that one COG may take.")
    ] = DEFAULT_BUDGET,
    evalue: Evalue = None,
    coverage: Coverage = None,
    threads: Threads = None,
    memory: Memory = None,
) -> None:
    """List the groups of every stringency, one a line, each after its level."""
    with output_stream(output) as stream:
        found = graphs.stringencies(
            file,
            graphs.HitOptions(evalue, coverage),
            overlap=overlap,
            lowest=lowest,
            budget=budget,
            threads=threads,
            memory=memory,
            reporter=TerminalReporter(),
        )
        stream.writelines(_line([str(level), *group]) for level, group in found)


@app.command()
def mcl(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="An edge list, a BLAST table or a protein FASTA."),
    ],
    output: Output = None,
    inflation: Annotated[
        float,
        typer.Option("--inflation", "-I", metavar="R", help="A larger one gives smaller groups."),
    ] = MCL_INFLATION,
    symmetrise: Annotated[
        bool, typer.Option("--symmetrise", help="Keep the matrix symmetric, as Szilágyi does.")
    ] = False,
    threshold: Annotated[
        float, typer.Option(metavar="P", help="Drop flow below this probability.")
    ] = MCL_THRESHOLD,
    similarity: Similarity = None,
    evalue: Evalue = None,
    coverage: Coverage = None,
    coverage_factor: CoverageFactor = None,
    preset: Preset = None,
    threads: Threads = None,
    memory: Memory = None,
) -> None:
    """List the Markov clusters, one a line, largest first."""
    with output_stream(output) as stream:
        groups = graphs.markov_clusters(
            file,
            graphs.HitOptions(evalue, coverage, similarity, coverage_factor, preset),
            inflation=inflation,
            symmetrise=symmetrise,
            threshold=threshold,
            threads=threads,
            memory=memory,
            reporter=TerminalReporter(),
        )
        stream.writelines(map(_line, groups))


@app.command()
def force(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="An edge list, a PACE .gr, a TransClust .cm, a BLAST table or a protein FASTA.",
        ),
    ],
    output: Output = None,
    threshold: Annotated[
        float | None,
        typer.Option(
            "--threshold", "-t", metavar="T", help="Pairs with a similarity above T attract."
        ),
    ] = None,
    absent: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="The similarity of a pair with no edge: 0 if T > 0, or else T - 1."
        ),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Of all random choices.")] = 0,
    generations: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="Of parameter training: 0, or 1 if --published."),
    ] = None,
    published: Annotated[
        bool,
        typer.Option(
            "--published", help="FORCE as published: no exact solving, no perturbing and repairing."
        ),
    ] = False,
    similarity: Similarity = None,
    evalue: Evalue = None,
    coverage: Coverage = None,
    coverage_factor: CoverageFactor = None,
    preset: Preset = None,
    threads: Threads = None,
    memory: Memory = None,
) -> None:
    """List the groups of a cluster editing, largest first, and report its cost."""
    with output_stream(output) as stream:
        editing = graphs.edited_clusters(
            file,
            graphs.HitOptions(evalue, coverage, similarity, coverage_factor, preset),
            threshold=threshold,
            absent=absent,
            seed=seed,
            generations=generations,
            published=published,
            threads=threads,
            memory=memory,
            reporter=TerminalReporter(),
        )
        stream.writelines(map(_line, editing.groups))
    say(f"Editing cost: {editing.cost:.12g}")


def _line(cells: Sequence[str]) -> str:
    return "\t".join(cells) + "\n"
