"""How messages quote, list and count things."""

from collections.abc import Collection
from itertools import islice

_LONGEST = 60
_EXAMPLES = 5


def quoted(text: str) -> str:
    """Return text in quotes, cut short and with control characters spelled out."""
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:_LONGEST])
    return f'"{shown}..."' if len(text) > _LONGEST else f'"{shown}"'


def listed(items: Collection[object]) -> str:
    """Return the first few items, and how many more there are."""
    shown = ", ".join(map(str, islice(items, _EXAMPLES)))
    return shown if len(items) <= _EXAMPLES else f"{shown} and {len(items) - _EXAMPLES:,} more"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
