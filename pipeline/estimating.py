"""From a build's workload to its time, memory and disk, and whether the machine has those."""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from symbet.core.errors import InputError
from symbet.core.estimate import Cost, Estimate, duration, rounded, size
from symbet.core.limits import available_memory
from symbet.core.progress import Reporter
from symbet.core.workers import Workers
from symbet.pipeline.request import Request
from symbet.pipeline.workload import Workload
from symbet.store.state import Recipe

#: From this many SymBets on, a build with the full layout names the compact one.
HUGE = 20_000_000
#: The estimate may be too high by this factor, so only what exceeds a limit by it is refused.
_DOUBT = 2


class _Rates(NamedTuple):
    """What each unit of a workload takes of one resource. An edge is a SymBet or a link."""

    fixed: float = 0
    gene: float = 0
    residue: float = 0
    hit: float = 0
    edge: float = 0

    def total(self, work: Workload, compact: bool) -> float:
        residues = work.protein_residues if compact else work.residues
        amounts = (
            1,
            work.genes,
            residues,
            work.protein_hits,
            work.links if compact else work.symbets,
        )
        return sum(rate * amount for rate, amount in zip(self, amounts, strict=True))


# Fitted on the sets of docs/benchmarks.md, with times between those of its two machines.
_DATABASE_SECONDS = _Rates(fixed=15, gene=90e-6, edge=15e-6)
_SEARCH_SECONDS = _Rates(fixed=2, residue=0.5e-6, hit=70e-6)
_SECONDS_A_RESIDUE_PAIR = 0.35e-12
_MEMORY = _Rates(fixed=450e6, gene=800, residue=18, hit=100, edge=150)
_SERVER_MEMORY = _Rates(fixed=650e6, gene=500, edge=50)
_DISK = _Rates(fixed=10e6, gene=450, residue=2, hit=20, edge=100)

#: The search's time beside that of the default preset, and that of an installed aligner.
_PRESET_FACTORS = {"fast": 0.6, "default": 1, "sensitive": 4, "exhaustive": 400}
_ENGINE_FACTOR = 10


def estimate(work: Workload, recipe: Recipe, workers: Workers) -> Estimate:
    search = _search_seconds(work, recipe) / workers.threads
    full, compact = (
        Cost(
            search + _DATABASE_SECONDS.total(work, compact),
            _MEMORY.total(work, compact),
            # Neo4j's heap and page cache are a quarter of the memory that is planned for.
            min(_SERVER_MEMORY.total(work, compact), _SERVER_MEMORY.fixed + workers.memory / 4),
            _DISK.total(work, compact),
        )
        for compact in (False, True)
    )
    symbets = int(rounded(work.symbets))
    return Estimate(work.genomes, work.genes, work.proteins, symbets, full, compact)


def measure(request: Request, workers: Workers, reporter: Reporter) -> Estimate:
    with reporter.stage("Estimating the size"):
        return estimate(Workload.measured(request, workers), request.recipe, workers)


def _search_seconds(work: Workload, recipe: Recipe) -> float:
    settings = recipe.settings
    if recipe.source != "search":
        return 0
    if settings.engine != "builtin" or settings.preset == "exhaustive":  # These take every gene.
        work = replace(work, proteins=work.genes, protein_residues=work.residues)
    seconds = _SEARCH_SECONDS.total(work, compact=True)
    seconds += _SECONDS_A_RESIDUE_PAIR * work.protein_residues**2 / 2
    factor = 1 if settings.engine == "builtin" else _ENGINE_FACTOR
    return seconds * factor * _PRESET_FACTORS[settings.preset]


class Room(NamedTuple):
    """The bytes that a build can have."""

    memory: float
    disk: float

    def lacks(self, cost: Cost, doubt: float = 1) -> str:
        """Say what the cost exceeds, even if it is too high by a factor; or return nothing."""
        memory = cost.memory + cost.server_memory
        if memory > doubt * self.memory:
            return f"about {size(memory)} of memory, and it can have {size(self.memory)}"
        if cost.disk > doubt * self.disk:
            return f"about {size(cost.disk)} of disk, and {size(self.disk)} are free"
        return ""


def room_for(folder: Path | None, workers: Workers) -> Room:
    """Measure this machine. Without a folder, the graph goes to a disk that is not known."""
    # By default half of the memory is planned for.
    memory = min(available_memory(), 2 * workers.memory)
    if folder is None:
        return Room(memory, float("inf"))
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    return Room(memory, shutil.disk_usage(nearest).free)


def admit(request: Request, room: Room, workers: Workers, reporter: Reporter, refuse: bool) -> None:
    """Refuse a build that cannot fit, and warn of one that may not, or that would be huge.

    Nothing is searched for this unless the worst case gives cause. Imported hits can be read only
    once, so a build from those is let through.
    """
    recipe = request.recipe
    if recipe.source != "search":
        return
    if not concern(
        estimate(Workload.at_most(request.catalog), recipe, workers), recipe.compact, room
    ):
        return
    found = measure(request, workers, reporter)
    message = concern(found, recipe.compact, room)
    if refuse and room.lacks(found.compact if recipe.compact else found.full, _DOUBT):
        raise InputError(f"{message} To try it all the same, add --ignore-estimate.")
    if message:
        reporter.warn(message)


def concern(found: Estimate, compact: bool, room: Room) -> str:
    """Say why a build is too large or needlessly large, and what to do; or return nothing."""
    cost, smaller = found.compact if compact else found.full, found.compact
    lack, helps = room.lacks(cost), 2 * smaller.disk < cost.disk
    flag = (
        f"With --compact it takes about {duration(smaller.seconds)}, "
        f"{size(smaller.memory + smaller.server_memory)} of memory and "
        f"{size(smaller.disk)} of disk."
    )
    if lack:
        other = "Use fewer genomes, or a machine with more room; --memory sets the memory to use."
        return f"This build needs {lack}. {flag if helps and not room.lacks(smaller) else other}"
    if helps and found.symbets >= HUGE:
        return (
            f"The full layout stores each of about {found.symbets:,} SymBets, which takes about "
            f"{duration(cost.seconds)} and {size(cost.disk)} of disk. {flag}"
        )
    return ""
