"""Where independent tasks run."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Workers:
    """Threads of this process. A subclass sends the same tasks to a cluster.

    Attributes:
        threads: How many tasks run at once.
        memory: The bytes that all running tasks together should stay under.
    """

    threads: int = 1
    memory: int = 2 << 30

    def run(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """Yield each task's result as it finishes, in no fixed order.

        Tasks are drawn only as workers fall free. So that they can travel to other machines,
        ``function`` is defined at a module's top level, and a task holds all the data it needs.
        """
        waiting = iter(tasks)
        running: set[Future[Result]] = set()
        pool = ThreadPoolExecutor(self.threads)
        try:
            while True:
                room = self.threads + 1 - len(running)
                running.update(pool.submit(function, task) for task in islice(waiting, room))
                if not running:
                    return
                finished, running = wait(running, return_when=FIRST_COMPLETED)
                for future in finished:
                    yield future.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
