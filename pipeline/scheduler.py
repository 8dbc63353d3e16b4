"""Tasks on a Dask cluster. Each carries its own data, so no disk is shared."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import islice
from typing import TYPE_CHECKING, Any

from symbet.core.errors import InputError, SymbetError
from symbet.core.lazy import LazyModule
from symbet.core.version import __version__
from symbet.core.workers import Result, Task, Workers

if TYPE_CHECKING:
    import distributed
else:
    distributed = LazyModule("distributed")

_CONNECT_SECONDS = 15


@dataclass(frozen=True)
class DaskWorkers(Workers):
    """The scheduler runs a lost worker's tasks again elsewhere, and waits if it has no worker."""

    client: Any = None

    def run(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        waiting, running = iter(tasks), distributed.as_completed(loop=self.client.loop)
        while True:
            # Asked anew each time, since the workers of a batch queue arrive one by one.
            room = 2 * _threads(self.client) - running.count()
            for task in islice(waiting, max(room, 1)):
                parcel = _Parcel(function, task, __version__)
                running.add(self.client.submit(_Parcel.open, parcel, pure=False))
            if running.is_empty():
                return
            try:
                result = next(running).result()
            except distributed.KilledWorker as error:
                raise SymbetError(f"A task killed several workers in turn: {error}") from error
            yield result


class _Parcel:
    """A task that Dask leaves unopened. It would search a tuple or a dataclass for futures."""

    def __init__(self, function: Callable[[Any], Any], task: Any, version: str) -> None:
        self._function, self._task, self._version = function, task, version

    def open(self) -> Any:
        if self._version != __version__:
            raise SymbetError(f"A worker has symbet {__version__}, but needs {self._version}.")
        return self._function(self._task)


@contextmanager
def workers_at(scheduler: str | None, local: Workers) -> Iterator[Workers]:
    """Yield the workers of a scheduler, or else the local ones."""
    if scheduler is None:
        yield local
        return
    if find_spec("distributed") is None:
        raise InputError("--scheduler needs Dask: install symbet with its `cluster` extra.")
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SymbetError(f"No Dask scheduler answers at {scheduler}: {error}") from error
    with client:
        threads = _threads(client)
        yield DaskWorkers(threads, local.memory // local.threads * threads, client)


def _threads(client: Any) -> int:
    return max(sum(map(int, client.nthreads().values())), 1)
