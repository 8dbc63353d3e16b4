"""An answer in rows, light enough for a command that must not wait for pandas to load."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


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
        import pandas as pd

        return pd.DataFrame(list(self.rows), columns=list(self.columns))
