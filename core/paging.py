"""Cutting long work into pages of like size."""

from collections.abc import Iterable, Iterator


def pages(sizes: Iterable[int], limit: int) -> Iterator[slice]:
    """Cut a list into runs that each end as soon as their sizes reach ``limit``."""
    start = end = total = 0
    for end, size in enumerate(sizes, 1):
        total += size
        if total >= limit:
            yield slice(start, end)
            start, total = end, 0
    if start < end:
        yield slice(start, end)
