"""Waits that say what they wait for, and end."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from symbet.core.errors import ServerError
from symbet.core.progress import Reporter

QUIET_SECONDS = 10.0

_POLL_SECONDS = 0.05


class Wait:
    """The patience of one polling loop. It never reads the wall clock, which may be stepped.

    Args:
        what: Completes "waiting for".
        advice: What to do once ``seconds`` have passed.
    """

    def __init__(self, what: str, seconds: float, advice: str, reporter: Reporter) -> None:
        self._what, self._seconds, self._advice, self._reporter = what, seconds, advice, reporter
        self._start = time.monotonic()
        self._said = False

    def pause(self, seconds: float = _POLL_SECONDS) -> None:
        waited = time.monotonic() - self._start
        if waited > self._seconds:
            raise ServerError(f"symbet waited {waited:.0f} s for {self._what}. {self._advice}")
        if waited > QUIET_SECONDS and not self._said:
            self._said = True
            self._reporter.note(f"Waiting for {self._what}.")
        time.sleep(seconds)


@contextmanager
def explained(what: str, reporter: Reporter) -> Iterator[None]:
    """Say what a blocking call waits for, if it takes long."""
    timer = threading.Timer(QUIET_SECONDS, reporter.note, [f"Waiting for {what}."])
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
