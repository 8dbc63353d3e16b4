"""Colours for as many categories as the eye can tell apart."""

from collections import Counter
from collections.abc import Iterable

OTHER = "#d5d9de"

# All are light enough to carry dark text.
_COLOURS = (
    *("#56b4e9", "#e69f00", "#4cc39a", "#e58fbf", "#f0e442", "#a48fe0", "#ef7b55", "#9ccc65"),
    *("#7f9ccb", "#c9a27e", "#7fdfe0", "#ffc9a3", "#b5b04c", "#d8bff0", "#3fa7a3", "#f7a1a1"),
    *("#b9dcff", "#c77cd0", "#cdeeb0", "#d9776f", "#8fb59a", "#ffe08a", "#6f8fef", "#ffd3ea"),
)


def colours_for(items: Iterable[str]) -> dict[str, str]:
    """Give the commonest items a colour each. The rest are to be drawn in `OTHER`."""
    return {
        item: colour
        for (item, _), colour in zip(Counter(items).most_common(), _COLOURS, strict=False)
    }
