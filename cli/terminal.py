"""Progress and warnings on standard error, results on standard output."""

import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from symbet.core.estimate import duration
from symbet.core.files import replacing, require_file_name
from symbet.core.lazy import LazyModule
from symbet.core.progress import Reporter

if TYPE_CHECKING:
    from symbet.cli import bars
else:
    bars = LazyModule("symbet.cli.bars")

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_LOG_EVERY_SECONDS = 30


def printable(text: str) -> str:
    """Disarm control characters, by which a description could give orders to a terminal."""
    return _CONTROLS.sub("\N{REPLACEMENT CHARACTER}", text)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


class TerminalReporter(Reporter):
    """Draws a bar for each stage on a terminal, and writes plain lines to a log.

    Stages of different threads may overlap. Each ends with a line that gives its time.
    """

    def __init__(self) -> None:
        self._progress = bars.Bars().bar if sys.stderr.isatty() else _log_lines

    def note(self, message: str) -> None:
        say(message)

    def warn(self, message: str) -> None:
        say(f"Warning: {message}")

    @contextmanager
    def stage(self, name: str, total: float | None = None) -> Iterator[Callable[[float], None]]:
        start = time.monotonic()
        with self._progress(name, total) as advance:
            yield advance
        say(f"{name}: {time.monotonic() - start:.1f} s")


@contextmanager
def _log_lines(name: str, total: float | None) -> Iterator[Callable[[float], None]]:
    done, start = 0.0, time.monotonic()
    last = start

    def advance(amount: float) -> None:
        nonlocal done, last
        done += amount
        if total and done and time.monotonic() - last > _LOG_EVERY_SECONDS:
            last = time.monotonic()
            left = (last - start) * max(total - done, 0) / done
            say(f"{name}: {done / total:.0%}, about {duration(left)} left")

    yield advance


@contextmanager
def output_stream(path: Path | None) -> Iterator[TextIO]:
    """Yield standard output, or a file that appears only once it is whole."""
    if path is None:
        yield sys.stdout
        return
    require_file_name(path)
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        yield file
