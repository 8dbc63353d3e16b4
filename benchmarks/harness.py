"""What all benchmarks share: the data, a stopwatch, and Markdown tables."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")

THREADS = int(os.environ.get("SYMBET_BENCHMARK_THREADS", os.cpu_count() or 1))
SYMBET = (sys.executable, "-m", "symbet")


class UnavailableError(Exception):
    """A benchmark lacks its data or a peer."""


@dataclass(frozen=True)
class Run:
    """A finished process. Linux counts its peak from the size of the process that started it."""

    seconds: float
    peak_bytes: int
    stdout: str
    stderr: str


def data(relative: str) -> Path:
    """Return a path in the folder of real data."""
    if "SYMBET_TEST_DATA" not in os.environ:
        raise UnavailableError("set SYMBET_TEST_DATA to the folder of real data")
    return Path(os.environ["SYMBET_TEST_DATA"]).resolve() / relative


def timed(function: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """Return the shortest wall time of some calls, and the last call's result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return min(times), result


def process(*command: object, cwd: Path | None = None) -> Run:
    """Run a command to its end, and fail if it does."""
    words = [str(word) for word in command]
    if not shutil.which(words[0]):
        raise UnavailableError(f"{words[0]} is not installed")
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        start = time.perf_counter()
        child = subprocess.Popen(words, stdout=stdout, stderr=stderr, cwd=cwd)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        stdout.seek(0)
        stderr.seek(0)
        run = Run(seconds, usage.ru_maxrss * 1024, stdout.read(), stderr.read())
    if child.returncode:
        raise RuntimeError(f"{' '.join(words)} failed:\n{run.stderr}")
    return run


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
