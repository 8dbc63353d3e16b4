"""A small project from simulated genomes."""

import shutil
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from symbet.algorithms.simulation import Simulation, simulate
from symbet.core.errors import NotFoundError
from symbet.core.paths import PathName
from symbet.core.progress import Reporter
from symbet.project import Project
from symbet.queries.stored import read_fingerprints

_BUILT, _SPARE = 10, 2


def build_demo(
    folder: PathName, threads: int | None = None, reporter: Reporter | None = None
) -> Project:
    """Build the demo project, or open it if the folder holds it already.

    Its ``simulated`` folder gets the proteomes, two more to add, and the true species tree.
    """
    simulation = simulate(_BUILT + _SPARE)
    with TemporaryDirectory() as work:
        _write_files(simulation, Path(work))
        project = _open_demo(folder, simulation, reporter) or Project.build(
            Path(work, "proteomes"), folder, threads=threads, reporter=reporter
        )
        shutil.copytree(work, Path(folder, "simulated"), dirs_exist_ok=True)
    return project


def _open_demo(
    folder: PathName, simulation: Simulation, reporter: Reporter | None
) -> Project | None:
    with suppress(NotFoundError), Project(folder, reporter=reporter) as project:
        store = project._store
        stored = store.consistent(lambda: read_fingerprints(store.database))
        if set(stored.values()) <= {p.fingerprint for p in simulation.proteomes}:
            return project
    return None


def _write_files(simulation: Simulation, folder: Path) -> None:
    for number, (name, text) in enumerate(simulation.fasta().items()):
        path = folder / ("proteomes" if number < _BUILT else "more-proteomes") / f"{name}.faa"
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
    (folder / "species.nwk").write_text(simulation.tree + "\n")
