"""Python code on several cores, which threads cannot give it.

``multiprocessing`` would fork a process that has threads, or run the caller's script again in each
worker. These workers are fresh interpreters that import only the function they are sent, and each
ends when its input does, so none outlives a caller who is killed.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from queue import SimpleQueue
from typing import IO, Any, TypeVar, cast

from symbet.core.errors import SymbetError

Task = TypeVar("Task")
Result = TypeVar("Result")


def map_in_processes(
    function: Callable[[Task], Result], tasks: Sequence[Task], processes: int
) -> Iterator[Result]:
    """Yield each task's result, or raise its error, in the order of the tasks.

    ``function`` is defined at a module's top level, or is a ``partial`` of such a one, whose
    arguments then travel once to each worker.
    """
    processes = min(processes, len(tasks))
    if processes < 2 or not sys.executable or getattr(sys, "frozen", False):
        yield from map(function, tasks)
        return
    idle: SimpleQueue[_Worker] = SimpleQueue()

    def run(task: Task) -> Result:
        worker = idle.get()
        try:
            return cast(Result, worker.run(task))
        finally:
            idle.put(worker)

    with ExitStack() as stack:
        pool = ThreadPoolExecutor(processes)
        stack.callback(pool.shutdown, cancel_futures=True)
        for _ in range(processes):
            worker = _Worker(function)
            stack.callback(worker.stop)
            idle.put(worker)
        yield from pool.map(run, tasks)


class _Worker:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._unsent = [function]
        paths = os.pathsep.join(path for path in sys.path if path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the caller, who stops the workers.
        )
        self._tasks = cast(IO[bytes], self._process.stdin)
        self._results = cast(IO[bytes], self._process.stdout)

    def run(self, task: object) -> object:
        try:
            while self._unsent:
                _send(self._unsent.pop(), self._tasks)
            _send(task, self._tasks)
            result, error = pickle.load(self._results)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise SymbetError(
                "A worker process ended early, perhaps for lack of memory. Try --threads 1."
            ) from None
        if error:
            raise error
        return result

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._tasks, self._results):
            with suppress(OSError):
                pipe.close()


def _send(message: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


def _serve() -> None:
    tasks, results = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    function = pickle.load(tasks)
    # A task's many small records form no cycles, and looking for some takes a third of its time.
    gc.disable()
    while True:
        task = pickle.load(tasks)
        try:
            answer: tuple[Any, Exception | None] = function(task), None
        except Exception as error:  # noqa: BLE001 (the caller raises it)
            answer = None, error
        _send(answer, results)
        gc.collect(0)


if __name__ == "__main__":
    with suppress(EOFError, BrokenPipeError):
        _serve()
