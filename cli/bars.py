"""Progress bars on a terminal."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.markup import escape
from rich.progress import Progress, TimeElapsedColumn


class Bars:
    """A bar for each running stage, of any thread. The display goes when the last one ends."""

    def __init__(self) -> None:
        self._drawing = threading.Lock()
        self._bars: Progress | None = None

    @contextmanager
    def bar(self, name: str, total: float | None) -> Iterator[Callable[[float], None]]:
        with self._drawing:
            if self._bars is None:
                columns = (*Progress.get_default_columns(), TimeElapsedColumn())
                console = Console(stderr=True)
                self._bars = Progress(
                    *columns, console=console, transient=True, redirect_stdout=False
                )
                self._bars.start()
            bars = self._bars
            task = bars.add_task(escape(name), total=total)
        try:
            yield lambda amount: bars.advance(task, amount)
        finally:
            with self._drawing:
                bars.remove_task(task)
                if not bars.tasks:
                    bars.stop()
                    self._bars = None
