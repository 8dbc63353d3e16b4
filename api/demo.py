"""Small projects from simulated genomes."""

import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from symbet.algorithms.pangenome.simulation import simulate_strains
from symbet.algorithms.simulation import Simulation, simulate
from symbet.core.clustering import SYNTENY, ClusterSettings
from symbet.core.errors import NotFoundError
from symbet.core.paths import PathName
from symbet.core.progress import Reporter
from symbet.core.records import Proteome
from symbet.project import Project
from symbet.queries.stored import read_fingerprints

_BUILT, _SPARE = 10, 2
_STRAINS, _STRAIN_GENES = 12, 150


def build_demo(
    folder: PathName, threads: int | None = None, reporter: Reporter | None = None
) -> Project:
    """Build the demo project with its trees, or open it if the folder holds it already.

    Its ``simulated`` folder gets the proteomes, two more to add, and the true species tree.
    """
    simulation = simulate(_BUILT + _SPARE)
    with TemporaryDirectory() as work:
        _write_files(simulation, Path(work))
        project = _opened(folder, simulation.proteomes, threads, reporter) or Project.build(
            Path(work, "proteomes"), folder, threads=threads, reporter=reporter
        )
        shutil.copytree(work, Path(folder, "simulated"), dirs_exist_ok=True)
    if not project.has_trees():
        project.trees()
    return project


def build_strains(demo: Project, threads: int | None = None) -> Project | None:
    """Build the pangenome of simulated strains, as the project ``strains`` in the demo's folder.

    A user's own server holds only one project, so there this only writes the strains' files.
    """
    simulation = simulate_strains(_STRAINS, _STRAIN_GENES)
    annotations, folder = demo.folder / "simulated" / "strains", demo.folder / "strains"
    simulation.write(None, annotations, dna=True)
    if demo._store.server is None:
        return None
    proteomes = (strain.proteome for strain in simulation)
    project = _opened(folder, proteomes, threads, demo.reporter) or Project.build(
        annotations, folder, threads=threads, reporter=demo.reporter
    )
    project.cluster(settings=ClusterSettings(SYNTENY))
    return project


def _opened(
    folder: PathName, proteomes: Iterable[Proteome], threads: int | None, reporter: Reporter | None
) -> Project | None:
    """Return the project in a folder, if there is one and it has no other genomes than these."""
    with suppress(NotFoundError), Project(folder, threads=threads, reporter=reporter) as project:
        store = project._store
        stored = store.consistent(lambda: read_fingerprints(store.database))
        if set(stored.values()) <= {p.fingerprint for p in proteomes}:
            return project
    return None


def _write_files(simulation: Simulation, folder: Path) -> None:
    for number, (name, text) in enumerate(simulation.fasta().items()):
        path = folder / ("proteomes" if number < _BUILT else "more-proteomes") / f"{name}.faa"
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
    (folder / "species.nwk").write_text(simulation.tree + "\n")
