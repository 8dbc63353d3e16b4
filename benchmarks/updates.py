"""Adding one genome, beside building all of them.

The build and the `add` each start their own server, so that their times compare.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.harness import SYMBET, THREADS, data, process, table
from benchmarks.projects import build, warm_up
from symbet import Project


def _cog_ids(project: Project) -> set[str]:
    return {row[0] for row in project.cypher_table("MATCH (c:COG) RETURN c.id").rows}


def _median_first(dataset: str) -> list[Path]:
    paths = sorted(data(f"proteomes/{dataset}").iterdir(), key=lambda p: (p.stat().st_size, p))
    return [paths.pop(len(paths) // 2), *paths]


def _rows() -> Iterator[Sequence[object]]:
    for dataset in ("mollicutes", "cog12", "phages"):
        genome, *others = _median_first(dataset)
        whole = build(f"{dataset}-whole", genome, *others)
        Project(whole.folder).stop_server()
        folder = build(f"{dataset}-growing", *others).folder
        with Project(folder) as project:
            before = _cog_ids(project)
            project.stop_server()
        added = process(*SYMBET, "add", genome, "-p", folder, "--threads", THREADS).seconds
        with Project(folder) as project:
            live = len(before & _cog_ids(project)) / len(before)
            project.stop_server()
        share = added / whole.run.seconds
        yield dataset, f"{whole.run.seconds:.1f}", f"{added:.1f}", f"{share:.0%}", f"{live:.1%}"


def run() -> None:
    warm_up()
    header = ["set", "build all, s", "add one, s", "share", "COG IDs that stay live"]
    table("Adding the genome of median size to the others", header, _rows())
