"""Neo4j's own costs: its start, batches against the importer, and the rate of streaming."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

from benchmarks.harness import data, table, timed
from benchmarks.projects import scratch, warm_up
from symbet import Project, Reporter
from symbet.queries.neighbourhoods import symbet_graph
from symbet.queries.stored import read_genes
from symbet.store.project import Store


def write_symbets(path: Path, genomes: int, families: int, presence: float, missing: float) -> int:
    """Simulate families of one gene a genome, less a share of their edges, and count the rest."""
    random, count = np.random.default_rng(0), 0
    with path.open("w") as file:
        for family in range(families):
            genes = np.array(
                [f"g{g:04}|f{family}" for g in np.flatnonzero(random.random(genomes) < presence)],
                object,
            )
            a, b = np.triu_indices(len(genes), 1)
            kept = random.random(len(a)) >= missing
            file.writelines(genes[a[kept]] + "\t" + genes[b[kept]] + "\t200\n")
            count += int(kept.sum())
    return count


def _both_ways(name: str, **inputs: Path) -> Sequence[object]:
    times = []
    for way, threshold in (("batches", 10**9), ("importer", 0)):
        with patch("symbet.pipeline.building.BULK_GENES", threshold):
            folder = scratch() / f"{way}-{name}"
            seconds, project = timed(partial(Project.build, folder=folder, **inputs))
        times.append(f"{seconds:.1f}")
        status = project.status()
        project.stop_server()
    return name, f"{status.genes:,}", f"{status.symbets:,}", *times


def _builds() -> Iterator[Sequence[object]]:
    for name in ("mollicutes", "cog12"):
        yield _both_ways(name, proteomes=data(f"proteomes/{name}"))
    write_symbets(scratch() / "symbets.abc", 20, 6000, 0.5, 0.3)
    yield _both_ways("simulated", symbets=scratch() / "symbets.abc")


def _rates() -> Iterator[Sequence[object]]:
    store = Store(scratch() / "importer-simulated", Reporter())
    yield "start, up to the first answer", f"{timed(store.state)[0]:.1f} s"
    genes = read_genes(store.database)
    own, inside = np.arange(len(genes.keys), dtype=np.int32), np.ones(len(genes.keys), np.bool_)
    seconds, graph = timed(lambda: symbet_graph(store.database, genes, inside, own, own), 2)
    yield "SymBets streamed into arrays", f"{graph.edge_count / seconds:,.0f} a second"
    store.database.close()


def run() -> None:
    warm_up()
    header = ["set", "genes", "SymBets", "in batches, s", "with the importer, s"]
    table("A whole build. The simulated set is SymBets, with no search.", header, _builds())
    table("The server", ["work", "figure"], _rates())
