"""Answers in rows and exports in pages, light enough for a command that needs no pandas."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from symbet.core.lazy import LazyModule

if TYPE_CHECKING:
    import pandas as pd
else:
    pd = LazyModule("pandas")

_ROWS_A_PAGE = 20_000


@dataclass(frozen=True)
class Table:
    """Rows under named columns, with the Cypher that gave them, where one query did.

    Attributes:
        truncated: Whether a limit cut rows off.
    """

    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    cypher: str = ""
    parameters: Mapping[str, Any] = field(default_factory=dict)
    truncated: bool = False

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def to_pandas(self) -> "pd.DataFrame":
        return pd.DataFrame(list(self.rows), columns=list(self.columns))


class Kind(Enum):
    """What a column holds. An ID must come through unchanged, and prose need not."""

    ID = auto()
    PROSE = auto()
    COUNT = auto()
    NUMBER = auto()


class Sheet(NamedTuple):
    """A table that can be read once. Each page has a list of values, or None, for each column."""

    columns: Mapping[str, Kind]
    pages: Iterable[Sequence[Sequence[Any]]]

    @classmethod
    def from_rows(cls, columns: Mapping[str, Kind], rows: Iterable[Sequence[Any]]) -> "Sheet":
        remaining = iter(rows)
        pages = iter(lambda: list(islice(remaining, _ROWS_A_PAGE)), [])
        return cls(columns, (list(zip(*page, strict=True)) for page in pages))

    def to_pandas(self) -> "pd.DataFrame":
        values: list[list[Any]] = [[] for _ in self.columns]
        for page in self.pages:
            for column, part in zip(values, page, strict=True):
                column.extend(part)
        text = pd.Series([""]).dtype
        types = {Kind.ID: text, Kind.PROSE: text, Kind.COUNT: "Int64", Kind.NUMBER: "float64"}
        named = zip(self.columns.items(), values, strict=True)
        return pd.DataFrame({name: pd.Series(v, dtype=types[kind]) for (name, kind), v in named})
