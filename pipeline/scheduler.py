"""Tasks on a Dask cluster. Each carries its own data, so no disk is shared."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from importlib.util import find_spec
from itertools import islice
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any

from symbet.core.errors import InputError, SymbetError
from symbet.core.lazy import LazyModule
from symbet.core.progress import Reporter
from symbet.core.version import __version__
from symbet.core.workers import Result, Task, Workers
from symbet.store.waiting import Wait, explained

if TYPE_CHECKING:
    import distributed
else:
    distributed = LazyModule("distributed")

_CONNECT_SECONDS = 15
#: How long a scheduler may leave a question unanswered, before it counts as lost.
_ANSWER_SECONDS = 120
#: How long a cluster may be without workers. Those of a batch queue can be long in coming.
_NO_WORKER_SECONDS = 3600
_POLL_SECONDS = 1
_AGAIN = "run the same command again. It keeps the searches that were done."


class _Parcel:
    """A task that Dask leaves unopened. It would search a tuple or a dataclass for futures."""

    def __init__(self, function: Callable[[Any], Any], task: Any, version: str) -> None:
        self._function, self._task, self._version = function, task, version

    def open(self) -> Any:
        if self._version != __version__:
            raise SymbetError(f"A worker has symbet {__version__}, but needs {self._version}.")
        return self._function(self._task)


class _Cluster:
    """A connection to a scheduler, whose loss is one clear error wherever it shows."""

    def __init__(self, client: Any, address: str, reporter: Reporter) -> None:
        self._client, self._address, self._reporter = client, address, reporter

    def threads(self) -> int:
        with self._asking(), explained(f"the Dask scheduler at {self._address}", self._reporter):
            return int(sum(self._client.nthreads(callback_timeout=_ANSWER_SECONDS).values()))

    def await_threads(self) -> int:
        """Return the number of the workers' threads, once there are any."""
        what, advice = f"a worker to join {self._address}", f"Start one, and {_AGAIN}"
        wait = Wait(what, _NO_WORKER_SECONDS, advice, self._reporter)
        while not (threads := self.threads()):
            wait.pause(_POLL_SECONDS)
        return threads

    def submit(self, parcel: _Parcel) -> Any:
        with self._asking():
            return self._client.submit(_Parcel.open, parcel, pure=False)

    def result(self, future: Any) -> Any:
        """Return a finished task's result, or raise its error."""
        if future.status == "error":
            if isinstance(error := future.exception(), distributed.KilledWorker):
                raise SymbetError(f"A task killed several workers in turn: {error}") from error
            raise error
        while True:
            # Its worker may be lost before it hands the result over, and may have been the last.
            with self._asking(), suppress(TimeoutError):
                return future.result(_ANSWER_SECONDS)
            self.await_threads()

    @contextmanager
    def _asking(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise SymbetError(
                f"The Dask scheduler at {self._address} was lost. Nothing has been changed. With a"
                f" new scheduler, or with none, {_AGAIN}"
            ) from error


@dataclass(frozen=True)
class DaskWorkers(Workers):
    """The scheduler runs a lost worker's tasks again elsewhere."""

    cluster: _Cluster = field(kw_only=True)

    def run(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        waiting, running, finished = iter(tasks), set[Any](), SimpleQueue[Any]()
        while True:
            # Asked anew each time, since the workers of a batch queue come and go.
            room = 2 * self.cluster.await_threads() - len(running)
            for task in islice(waiting, max(room, 0)):
                running.add(future := self.cluster.submit(_Parcel(function, task, __version__)))
                future.add_done_callback(finished.put)
            if not running:
                return
            try:
                future = finished.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            running.remove(future)
            yield self.cluster.result(future)


@contextmanager
def workers_at(scheduler: str | None, local: Workers, reporter: Reporter) -> Iterator[Workers]:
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
    try:
        cluster = _Cluster(client, scheduler, reporter)
        threads = max(cluster.threads(), 1)
        yield DaskWorkers(threads, local.memory // local.threads * threads, cluster=cluster)
    finally:
        with suppress(OSError):
            client.close(_CONNECT_SECONDS)
