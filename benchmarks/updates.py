"""Adding one genome, beside building all of them. Each is the first update on its server."""

from collections.abc import Iterator, Sequence

from benchmarks.harness import SYMBET, THREADS, data, process, table, verdict
from benchmarks.projects import build, scratch, warm_up
from symbet import Project


def _cog_ids(project: Project) -> set[str]:
    return {row[0] for row in project.cypher_table("MATCH (c:COG) RETURN c.id").rows}


def _rows() -> Iterator[Sequence[object]]:
    phages = sorted(data("proteomes/phages").iterdir())
    # The data has no 324th phage, so a copy of one of median size stands in for a close relative.
    phage = scratch() / "another-phage.faa.gz"
    phage.write_bytes(
        sorted(phages, key=lambda path: path.stat().st_size)[len(phages) // 2].read_bytes()
    )
    mollicute = max(
        data("proteomes/mollicutes-extra").iterdir(), key=lambda path: path.stat().st_size
    )
    for dataset, genome, target in (("mollicutes", mollicute, 0.25), ("phages", phage, 0.15)):
        proteomes = data(f"proteomes/{dataset}")
        whole = build(f"{dataset}-whole", proteomes, genome).run.seconds
        with Project(build(f"{dataset}-growing", proteomes).folder) as project:
            before = _cog_ids(project)
            added = process(
                *SYMBET, "add", genome, "-p", project.folder, "--threads", THREADS
            ).seconds
            live = len(before & _cog_ids(project)) / len(before)
        met = verdict(added / whole <= target and live >= 0.98)
        yield (
            dataset,
            f"{whole:.1f}",
            f"{added:.1f}",
            f"{added / whole:.1%}",
            f"{live:.1%}",
            f"{target:.0%}, 98%: {met}",
        )


def run() -> None:
    warm_up()
    header = ["set", "build all, s", "add one, s", "share", "COG IDs that stay live", "target"]
    table("Adding one genome", header, _rows())
