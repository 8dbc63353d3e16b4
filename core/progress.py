"""How long-running work tells its caller what is going on."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_log = logging.getLogger("symbet")


class Reporter:
    """Sends notes and warnings to the ``symbet`` logger. Subclasses also draw progress."""

    def note(self, message: str) -> None:
        _log.info(message)

    def warn(self, message: str) -> None:
        _log.warning(message)

    @contextmanager
    def stage(self, name: str, total: float | None = None) -> Iterator[Callable[[float], None]]:
        """Span one stage of work, yielding a function that takes each amount done of ``total``."""
        _log.debug(name)
        yield lambda amount: None
