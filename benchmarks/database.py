"""Neo4j's own costs: its start, batches against the importer, and the rate of streaming."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from unittest.mock import patch

import numpy as np

from benchmarks.harness import table, timed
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


def _builds() -> Iterator[Sequence[object]]:
    for families in (1500, 6000):
        path = scratch() / f"{families}.abc"
        symbets, times = write_symbets(path, 20, families, 0.5, 0.3), []
        for name, threshold in (("batches", 10**9), ("importer", 0)):
            folder = scratch() / f"{name}-{families}"
            with patch("symbet.building.BULK_GENES", threshold):
                seconds, project = timed(lambda: Project.build(folder=folder, symbets=path))  # noqa: B023
            times.append(f"{seconds:.1f}")
            genes = project.status().genes
            project.stop_server()
        yield f"{genes:,}", f"{symbets:,}", *times


def _rates() -> Iterator[Sequence[object]]:
    store = Store(scratch() / "importer-6000", Reporter())
    yield "start, up to the first answer", f"{timed(store.state)[0]:.1f} s"
    genes = read_genes(store.database)
    own, inside = np.arange(len(genes.keys), dtype=np.int32), np.ones(len(genes.keys), np.bool_)
    seconds, graph = timed(lambda: symbet_graph(store.database, genes, inside, own, own), 2)
    yield "SymBets streamed into arrays", f"{graph.edge_count / seconds:,.0f} a second"
    store.database.close()


def run() -> None:
    warm_up()
    header = ["genes", "SymBets", "in batches, s", "with the importer, s"]
    table("A whole build from simulated SymBets", header, _builds())
    table("The server", ["work", "figure"], _rates())
