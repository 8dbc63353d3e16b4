"""What an update did."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

EVENTS = ("created", "grown", "shrunk", "changed", "merged", "split", "dissolved")


@dataclass(frozen=True)
class Change:
    """What happened to one COG or family.

    Attributes:
        kind: ``COG`` or ``Family``.
        event: One of ``EVENTS``. A group that has both gained and lost genes is ``changed``.
        related: The groups that a ``merged`` one went into, or that a ``split`` one came out of.
    """

    group: str
    kind: str
    event: str
    gained: int = 0
    lost: int = 0
    related: Sequence[str] = ()


@dataclass(frozen=True)
class UpdateSummary:
    """One update's outcome. ``revision`` is None if there was nothing to do.

    Attributes:
        searched_pairs: The genome pairs that were searched, rather than found in the cache.
        unresolved: The IDs of the recomputed COGs whose hierarchy the work budget cut short.
        placed: The stored genomes that were given positions or DNA.
    """

    revision: int | None = None
    added: Sequence[str] = ()
    replaced: Sequence[str] = ()
    removed: Sequence[str] = ()
    changes: Sequence[Change] = ()
    searched_pairs: int = 0
    unresolved: Sequence[str] = ()
    placed: Sequence[str] = ()

    def counts(self, kind: str = "COG") -> dict[str, int]:
        """Return how many groups of a kind met each event."""
        tally = Counter(change.event for change in self.changes if change.kind == kind)
        return {event: tally[event] for event in EVENTS}
