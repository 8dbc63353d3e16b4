"""Hundreds of strains on the compact layout: beside PPanGGOLiN, by their number, and estimated."""

import shutil
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from benchmarks.harness import SYMBET, THREADS, UnavailableError, process, table
from benchmarks.projects import Build, build, proteomes, scratch, warm_up
from symbet import Project
from symbet.algorithms.pangenome.simulation import back_translated, simulate_strains
from symbet.loader.formats.proteomes import read_proteomes

#: A simulated strain has a twentieth of a real one's genes, so that thousands can be built.
_SIMULATED_GENES = 100

SIZES = [
    *("strains", "genes", "distinct proteins", "SymBets", "COGs", "cut short"),
    *("MEMBER_OF for each gene", "s", "symbet, GB", "Neo4j, GB", "disk, GB"),
]


def _files() -> list[Path]:
    return sorted(proteomes("pneumococci").iterdir())


@cache
def every(step: int) -> Build:
    """Build every so many of the 616 pneumococci."""
    return build(f"strains-{step}", *_files()[::step], "--compact")


def sizes(built: Build) -> list[object]:
    counts = "RETURN COUNT { (:Protein) }, COUNT { ()-[:MEMBER_OF]->() }"
    with Project(built.folder) as project:
        status, ((proteins, memberships),) = project.status(), project.cypher_table(counts).rows
        project.stop_server()
    numbers = status.genomes, status.genes, proteins, status.symbets, status.cogs
    gigabytes = built.run.peak_bytes, built.server_peak_bytes, built.disk_bytes()
    return [
        *(f"{number:,}" for number in (*numbers, len(status.unresolved))),
        f"{memberships / status.genes:.1f}",
        f"{built.run.seconds:.0f}",
        *(f"{size / 1e9:.2f}" for size in gigabytes),
    ]


def simulated(strains: int) -> Build:
    folder = scratch() / f"simulated-strains-{strains}"
    simulate_strains(strains, _SIMULATED_GENES, seed=1).write(folder, None)
    return build(f"simulated-{strains}", folder, "--compact")


def ppanggolin() -> Iterator[Sequence[object]]:
    """It needs DNA, so it is given each proteome back-translated, as one contig."""
    if not shutil.which("ppanggolin"):
        raise UnavailableError("ppanggolin is not installed")
    folder = scratch() / "ppanggolin"
    folder.mkdir()
    genomes = read_proteomes(_files())
    for proteome in genomes:
        (folder / f"{proteome.name}.gff").write_text(_as_gff(proteome.name, proteome.sequences))
    (folder / "genomes.tsv").write_text("".join(f"{p.name}\t{p.name}.gff\n" for p in genomes))
    runs = [
        process("ppanggolin", *step.split(), "-c", THREADS, "-d", cwd=folder)
        for step in (
            "annotate --anno genomes.tsv -o pp",
            "cluster -p pp/pangenome.h5",
            "write_pangenome -p pp/pangenome.h5 -o pp/out --Rtab",
        )
    ]
    seconds, peak = sum(run.seconds for run in runs), max(run.peak_bytes for run in runs)
    own = every(1).run.seconds
    yield f"{own:.0f}", f"{seconds:.0f}", f"{peak / 1e9:.1f}", f"{own / seconds:.2f}"


def _as_gff(name: str, sequences: Sequence[str]) -> str:
    genes, rows, end = [back_translated(sequence) for sequence in sequences], [], 0
    for number, bases in enumerate(genes):
        place = f"{end + 1}\t{(end := end + len(bases))}"
        rows.append(f"c{name}\t.\tCDS\t{place}\t.\t+\t0\tID={name}_{number}\n")
    header = f"##gff-version 3\n##sequence-region c{name} 1 {end}\n"
    return f"{header}{''.join(rows)}##FASTA\n>c{name}\n{''.join(genes)}\n"


def adding() -> Iterator[Sequence[object]]:
    """The server is started by the `add`, as it is by the build."""
    last, *others = reversed(_files())
    folder, whole = build("strains-but-one", *others, "--compact").folder, every(1)
    Project(folder).stop_server()
    seconds = process(*SYMBET, "add", last, "-p", folder, "--threads", THREADS).seconds
    share, equal = seconds / whole.run.seconds, _hierarchy(folder) == _hierarchy(whole.folder)
    yield f"{whole.run.seconds:.0f}", f"{seconds:.0f}", f"{share:.0%}", equal


def _hierarchy(folder: Path) -> tuple[int, list[list[object]], set[frozenset[str]]]:
    """Return the number of SymBets, the shape of every hierarchy, and the genes of the COGs."""
    shape = "c.size, c.genomes, c.min_stringency, c.max_stringency, c.pattern"
    genes = "MATCH (g:Gene)-[:MEMBER_OF]->(c:COG) RETURN c.id, collect(g.genome + '|' + g.id)"
    with Project(folder) as project:
        groups = project.cypher_table(f"MATCH (c:Group) RETURN {shape} ORDER BY {shape}").rows
        cogs = {frozenset(row[1]) for row in project.cypher_table(genes).rows}
        symbets = project.status().symbets
        project.stop_server()
    return symbets, [list(row) for row in groups], cogs


def estimates(builds: dict[str, tuple[Sequence[Path], Build]]) -> Iterator[Sequence[object]]:
    for name, (files, built) in builds.items():
        cost = Project.estimate(files, threads=THREADS).compact
        guesses = cost.seconds, cost.memory, cost.server_memory, cost.disk
        found = built.run.seconds, built.run.peak_bytes, built.server_peak_bytes, built.disk_bytes()
        yield name, *(f"{guess / true:.2f}" for guess, true in zip(guesses, found, strict=True))


def run() -> None:
    warm_up()
    steps = (8, 4, 2, 1)
    table("The pneumococci", SIZES, (sizes(every(step)) for step in steps))
    header = ["symbet, s", "PPanGGOLiN, s", "PPanGGOLiN, GB", "symbet's share of its time"]
    table("All 616, beside PPanGGOLiN", header, ppanggolin())
    table("Adding one strain to 615", ["build, s", "add, s", "share", "equal"], adding())
    rows = (sizes(simulated(strains)) for strains in (616, 5000))
    table(f"Simulated strains of {_SIMULATED_GENES} genes", SIZES, rows)
    builds = {str(len(_files()[::step])): (_files()[::step], every(step)) for step in steps}
    header = ["strains", "time", "symbet's memory", "Neo4j's memory", "disk"]
    table("The estimate, as a multiple of what was measured", header, estimates(builds))
