"""Projects that several benchmarks use, each built once a run, as a user would build it."""

import atexit
import shutil
import tarfile
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from benchmarks.harness import SYMBET, THREADS, Run, data, process
from symbet import Project


@dataclass(frozen=True)
class Build:
    """A finished build, with the peak memory of its server."""

    folder: Path
    run: Run
    server_peak_bytes: int

    def disk_bytes(self) -> int:
        return sum(path.stat().st_size for path in self.folder.rglob("*"))

    def stage_seconds(self) -> dict[str, float]:
        lines = (line.rpartition(": ") for line in self.run.stderr.splitlines())
        return {name: float(time[:-2]) for name, _, time in lines if time.endswith(" s")}


@cache
def scratch() -> Path:
    """Return a folder that is deleted at exit, after its projects' servers have been stopped."""
    folder = Path(tempfile.mkdtemp(prefix="symbet-benchmarks-"))

    @atexit.register
    def clean_up() -> None:
        for manifest in folder.glob("*/symbet.json"):
            Project(manifest.parent).stop_server()
        shutil.rmtree(folder)

    return folder


def build(name: str, *arguments: object) -> Build:
    folder = scratch() / name
    run = process(*SYMBET, "build", *arguments, "-p", folder, "--threads", THREADS)
    status = Path(f"/proc/{Project(folder).server_info().pid}/status").read_text()
    peak = next(line for line in status.splitlines() if line.startswith("VmHWM"))
    return Build(folder, run, int(peak.split()[1]) * 1024)


@cache
def dataset_build(name: str) -> Build:
    """Build one of the sets of proteomes, or ``bacteria-graph`` from its SymBets."""
    warm_up()
    if name == "bacteria-graph":
        return build(name, "--symbets", data("graphs/bacteria.abc.gz"))
    return build(name, proteomes(name))


@cache
def proteomes(name: str) -> Path:
    """Return the folder of a set. ``pneumococci-60`` has the first 60 of the 616."""
    if data(f"proteomes/{name}").is_dir():
        return data(f"proteomes/{name}")
    folder, whole = scratch() / "proteomes" / name, name.removesuffix("-60")
    with tarfile.open(data(f"proteomes/{whole}.tar.xz")) as archive:
        files = sorted((member for member in archive if member.isfile()), key=lambda m: m.name)
        chosen = files if name == whole else files[:60]
        archive.extractall(folder, sorted(chosen, key=lambda m: m.offset), filter="data")
    return folder


def built(name: str) -> Path:
    return dataset_build(name).folder


@cache
def warm_up() -> None:
    """Fetch Neo4j and compile the kernels, which a user waits for only once."""
    folder = scratch() / "warm-up"
    process(*SYMBET, "demo", "-p", folder)
    process(*SYMBET, "add", folder / "simulated" / "more-proteomes", "-p", folder)
    for command in ("trees", "domains", "cluster --method synteny", "rebuild --compact"):
        process(*SYMBET, *command.split(), "-p", folder)
    process(*SYMBET, "db", "stop", "-p", folder)
