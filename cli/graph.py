"""``symbet graph``: the algorithms on one file, with no project and no database."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, TextIO

import typer

from symbet.cli.options import Memory, Output, Threads
from symbet.cli.terminal import TerminalReporter, output_stream, say
from symbet.core.clustering import MCL_INFLATION, MCL_THRESHOLD, SIMILARITIES, check_mcl
from symbet.core.settings import DEFAULT_BUDGET, PRESETS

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
    from symbet.algorithms.edge_search import edge_search
    from symbet.cli.graph_input import HitOptions, symbet_graph

    with output_stream(output) as stream:
        source = symbet_graph(file, HitOptions(evalue, coverage), TerminalReporter())
        groups = edge_search(source.graph).groups
        _write(stream, source.labels, sorted(group.tolist() for group in groups))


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
    from symbet.algorithms.stringency import stringency_groups
    from symbet.cli.graph_input import HitOptions, symbet_graph
    from symbet.core.limits import local_workers

    workers, reporter = local_workers(threads, memory), TerminalReporter()
    with output_stream(output) as stream:
        source = symbet_graph(file, HitOptions(evalue, coverage), reporter)
        found = stringency_groups(source.graph, source.genome_of, workers, budget, overlap, lowest)
        groups = (group.tolist() for group in found.groups)
        for level, group in sorted(zip(found.level.tolist(), groups, strict=True)):
            stream.write(f"{level}\t{_line(source.labels, group)}")
    for genes, level in zip(found.cut_short, found.resolved_to.tolist(), strict=True):
        reporter.warn(
            f"The COG of {source.labels[genes[0]]} ({len(genes):,} vertices) used up its budget of "
            f"{budget:,} steps. It is exact up to level {level}, and higher levels are left out. "
            "Raise --budget to go further."
        )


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
    from symbet.algorithms.mcl import mcl as markov_clusters
    from symbet.cli.graph_input import HitOptions, flow_graph
    from symbet.core.limits import local_workers

    check_mcl(inflation, threshold)
    workers = local_workers(threads, memory)
    options = HitOptions(evalue, coverage, similarity, coverage_factor, preset)
    with output_stream(output) as stream:
        source = flow_graph(file, options, workers, TerminalReporter())
        groups = markov_clusters(source.graph, inflation, workers, symmetrise, threshold)
        _write(stream, source.labels, (group.tolist() for group in groups))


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
    from symbet.algorithms.force import force as edit
    from symbet.cli.graph_input import HitOptions, editing_problem
    from symbet.core.limits import local_workers

    workers = local_workers(threads, memory)
    options = HitOptions(evalue, coverage, similarity, coverage_factor, preset)
    with output_stream(output) as stream:
        problem = editing_problem(file, threshold, absent, options, workers, TerminalReporter())
        editing = edit(problem.graph, problem.absent, workers, seed, generations, not published)
        _write(stream, problem.labels, (group.tolist() for group in editing.groups))
    say(f"Editing cost: {editing.cost:.12g}")


def _write(stream: TextIO, labels: Sequence[str], groups: Iterable[list[int]]) -> None:
    stream.writelines(_line(labels, group) for group in groups)


def _line(labels: Sequence[str], group: list[int]) -> str:
    return "\t".join([labels[vertex] for vertex in group]) + "\n"
