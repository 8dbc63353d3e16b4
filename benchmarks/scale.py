"""The largest builds: time by stage, memory, and how the search grows with the genome pairs."""

from collections.abc import Iterator, Sequence

from benchmarks.database import write_symbets
from benchmarks.harness import THREADS, data, table, timed
from benchmarks.projects import Build, build, dataset_build, scratch
from symbet import Project, Reporter, Settings
from symbet.core.catalog import Catalog
from symbet.core.workers import Workers
from symbet.loader.formats.proteomes import read_proteomes
from symbet.loader.search.run import search_pairs


def _describe(built: Build) -> dict[str, str]:
    with Project(built.folder) as project:
        status = project.status()
        project.stop_server()
    return {
        "genomes, genes": f"{status.genomes}, {status.genes:,}",
        "SymBets": f"{status.symbets:,}",
        "COGs, of them cut short": f"{status.cogs:,}, {len(status.unresolved)}",
        "whole build, s": f"{built.run.seconds:.0f}",
        **{f"{name}, s": f"{seconds:.0f}" for name, seconds in built.stage_seconds().items()},
        "symbet's peak, GB": f"{built.run.peak_bytes / 1e9:.1f}",
        "Neo4j's peak, GB": f"{built.server_peak_bytes / 1e9:.1f}",
        "on disk, GB": f"{built.disk_bytes() / 1e9:.2f}",
    }


def _growth(whole_seconds: float) -> Iterator[Sequence[object]]:
    """Genomes differ in size, so the work is also counted in pairs of residues."""
    proteomes = read_proteomes([data("proteomes/bacteria")])
    for step in (8, 4, 1):
        catalog = Catalog(proteomes[::step])
        pairs = catalog.pairs()
        found = search_pairs(catalog.proteomes, pairs, Settings(), Workers(THREADS), Reporter())
        seconds = whole_seconds if step == 1 else timed(lambda: list(found))[0]  # noqa: B023
        work = float(catalog.lengths.sum()) ** 2 / 2e12
        yield (
            len(catalog.names),
            len(pairs),
            f"{seconds:.1f}",
            f"{seconds / len(pairs):.3f}",
            f"{seconds / work:.3f}",
        )


def run() -> None:
    columns = {name: _describe(dataset_build(name)) for name in ("bacteria", "ecoli-strains")}
    write_symbets(scratch() / "simulated.abc", 100, 2520, 0.9, 0.01)
    columns["simulated SymBets"] = _describe(
        build("simulated", "--symbets", scratch() / "simulated.abc")
    )
    names = dict.fromkeys(name for column in columns.values() for name in column)
    rows = ([name, *(column.get(name, "") for column in columns.values())] for name in names)
    table("Large builds. Storing SymBets runs beside the search.", ["", *columns], rows)
    header = ["genomes", "pairs", "s", "s a pair", "s a 1e12 pairs of residues"]
    table(
        "The search on more and more of the bacteria",
        header,
        _growth(dataset_build("bacteria").stage_seconds()["Searching"]),
    )
