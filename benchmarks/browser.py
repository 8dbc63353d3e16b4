"""The browser's pages and look-up queries, for one client and for twenty at once.

Each request names another gene or group, drawn with a seed, so it finds nothing kept from an
earlier one, except on the overview and the list of genomes. A first sample, which is not timed,
lets Neo4j plan its queries and compile its code.
"""

import random
import signal
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import httpx
import numpy as np

from benchmarks.harness import SYMBET, data, process, table
from benchmarks.projects import built
from benchmarks.strains import every
from symbet import Project
from symbet.web.links import url

SAMPLE = 40
CLIENTS = 20
LARGEST = 20
_PATIENCE = 600

_PAIRS = """
UNWIND $cogs AS id
MATCH (:Group {id: id})<-[:MEMBER_OF]-(gene)
WITH id, gene ORDER BY gene.genome, gene.id
WITH id, collect(gene) AS genes
RETURN id, [gene IN [genes[0], genes[-1]] | [gene.genome, gene.genome + ':' + gene.id]],
  genes[0].description
ORDER BY id
"""

Requests = dict[str, list[str]]


def _requests_about(cog: str, a: list[str], b: list[str], words: str, turn: int) -> dict[str, str]:
    (genome, gene), (other_genome, other_gene) = a, b
    sort = ("-genes", "name", "genomes", "-subgroups")[turn % 4]
    presence = {"present": genome, "absent": other_genome}
    return {
        "overview": "/",
        "search for words": url("/search", q=words),
        "search for a gene": url("/search", q=gene),
        "COG list": url("/groups", sort=sort, page=1 + 4 * turn),
        "COG list, filtered": url("/groups", **presence),
        "subgroup list, filtered": url("/groups", stringency=4 + turn % 5, **presence),
        "COG": f"/groups/{cog}",
        "gene": url("/gene", name=gene),
        "genome list": url("/genomes", sort=("genome", "-genes")[turn % 2], page=1 + turn % 2),
        "genome": url("/genome", name=genome),
        "explanation": url("/explain", a=gene, b=other_gene),
        **{
            f"query {name}": url(f"/api/queries/{name}", gene=gene)
            for name in ("orthologs", "in-paralogs", "groups", "symbets")
        },
        **{f"query {name}": url(f"/api/queries/{name}", group=cog) for name in ("members", "tree")},
    }


def _samples(folder: Path) -> tuple[list[Requests], list[str]]:
    """Return three samples of requests about different COGs, and the largest COGs' pages."""
    with Project(folder) as project:
        ranked = project.cypher_table("MATCH (c:COG) RETURN c.id ORDER BY c.size DESC, c.id").rows
        cogs = [cog for [cog] in ranked]
        drawn = random.Random(0).sample(cogs[LARGEST:], 3 * SAMPLE)
        rows = project.cypher_table(_PAIRS, {"cogs": drawn}).rows
    samples: list[Requests] = [{}, {}, {}]
    for turn, (cog, (a, b), description) in enumerate(rows):
        # A project from SymBets alone has no descriptions, so that its search finds nothing.
        words = " ".join(description.split()[-2:]) or "DNA polymerase"
        for kind, path in _requests_about(cog, a, b, words, turn // 3).items():
            samples[turn % 3].setdefault(kind, []).append(path)
    return samples, [f"/groups/{cog}" for cog in cogs[:LARGEST]]


@contextmanager
def _served(folder: Path) -> Iterator[str]:
    command = [*SYMBET, "serve", "--port", "0", "-p", str(folder)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        try:
            yield server.stdout.readline().strip()
        finally:
            server.send_signal(signal.SIGINT)


def _visit(address: str, paths: list[str]) -> tuple[list[float], int]:
    """Return each request's milliseconds, and the number that failed."""
    times, failed = [], 0
    with httpx.Client(base_url=address, trust_env=False, timeout=_PATIENCE) as client:
        for path in paths:
            start = time.perf_counter()
            try:
                failed += client.get(path).is_error
            except httpx.TransportError:
                failed += 1
            times.append(1000 * (time.perf_counter() - start))
    return times, failed


def _latency_rows(address: str, requests: Requests) -> Iterator[list[object]]:
    for kind, paths in requests.items():
        times, failed = _visit(address, paths)
        median, high, most = np.percentile(times, [50, 95, 100])
        yield [kind, f"{median:.0f}", f"{high:.0f}", f"{most:.0f}", failed]


def _crowd_row(address: str, requests: Requests) -> list[object]:
    paths = [path for of_kind in requests.values() for path in of_kind]
    random.Random(0).shuffle(paths)
    start = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as clients:
        visits = list(clients.map(lambda n: _visit(address, paths[n::CLIENTS]), range(CLIENTS)))
    rate, failed = len(paths) / (time.perf_counter() - start), sum(n for _, n in visits)
    high = np.percentile([ms for times, _ in visits for ms in times], 95)
    return [len(paths), f"{rate:.0f}", f"{high:.0f}", failed]


def measure(name: str, folder: Path) -> None:
    (warming, timed, crowded), largest = _samples(folder)
    timed[f"the {LARGEST} largest COGs"] = largest
    timed["the same, at another stringency"] = [f"{path}?stringency=5" for path in largest]
    with _served(folder) as address:
        for paths in warming.values():
            _visit(address, paths)
        table(
            f"Browser, {name}: milliseconds for one client",
            ["request", "median", "95th percentile", "slowest", "errors"],
            _latency_rows(address, timed),
        )
        table(
            f"Browser, {name}: {CLIENTS} clients at once",
            ["requests", "a second", "95th percentile, ms", "errors"],
            [_crowd_row(address, crowded)],
        )


def during_an_add(folder: Path, genome: Path) -> Iterator[list[object]]:
    """Every answer must be that of the project before the `add`, or that after it."""
    (requests, *_), _ = _samples(folder)
    paths = [path for of_kind in requests.values() for path in of_kind]
    counts = "/api/overview"
    with _served(folder) as address, ThreadPoolExecutor(CLIENTS) as clients:

        def state() -> str:
            return httpx.get(address.rstrip("/") + counts, trust_env=False, timeout=_PATIENCE).text

        def browse(seed: int) -> tuple[int, int, set[str]]:
            chance, states, asked, failed = random.Random(seed), set(), 0, 0
            while adding.poll() is None:
                failed += _visit(address, [chance.choice(paths)])[1]
                states.add(state())
                asked += 2
            return asked, failed, states

        before, start = state(), time.perf_counter()
        with subprocess.Popen([*SYMBET, "add", genome, "-p", folder]) as adding:
            asked, failed, states = zip(*clients.map(browse, range(CLIENTS)), strict=True)
        assert adding.returncode == 0
        mixed = set().union(*states) - {before, state()}
        yield [f"{time.perf_counter() - start:.0f}", sum(asked), sum(failed), len(mixed)]


def run() -> None:
    for name in ("phages", "bacteria-graph"):
        measure(name, built(name))
    folder, added = every(1).folder, data("proteomes/cog12/Mge.faa.gz")
    table(
        f"Browser, 616 pneumococci: {CLIENTS} clients during an add",
        ["add, s", "requests", "errors", "mixed states"],
        during_an_add(folder, added),
    )
    process(*SYMBET, "remove", "Mge", "-p", folder)
