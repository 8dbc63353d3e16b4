"""The geometry of an alignment's rows: all of it in shades, or a stretch of it in letters."""

from collections.abc import Iterator, Sequence

import numpy as np

from symbet.web.charts import round_ticks, runs

_GAP = ord("-")
_LETTERS, _MOST_CELLS = 60, 300
#: From residues that are their column's commonest to those that are not.
_SHADES = ("#ccd3db", "#8fb9d9", "#3f8dc2", "#0b4f80")
_KINDS = {
    "AILMVC": "#b9dcff",
    "FWYH": "#d8bff0",
    "KR": "#f7a1a1",
    "DE": "#ffc9a3",
    "NQST": "#cdeeb0",
    "GP": "#ffe08a",
}


class AlignmentFigure:
    """Rows of an alignment, less the columns in which none of them has a residue.

    Args:
        column: The first column to show in letters, from 1. Without it all are shown in shades.

    Attributes:
        shown: The columns that are drawn, numbered from 0.
        cell: The pixels that one step of a row's paths takes.
    """

    width, shades = 600, _SHADES

    def __init__(self, rows: Sequence[str], column: int | None) -> None:
        text = "".join(rows).encode("ascii", "replace")
        whole = np.frombuffer(text, np.uint8).reshape(len(rows), -1)
        self._residues = whole[:, (whole != _GAP).any(axis=0)]
        self.columns: int = self._residues.shape[1]
        self.in_letters = column is not None
        if column is None:
            self.shown = range(self.columns)
            self._cells = self._shaded()
            self.cell: float = self.width / self._cells.shape[1]
        else:
            first = max(0, min(column - 1, self.columns - _LETTERS))
            self.shown = range(first, min(first + _LETTERS, self.columns))
            self._cells = self._kinds()
            self.cell = self.width / _LETTERS

    def x(self, column: float) -> float:
        step = self.cell if self.in_letters else self.width / self.columns
        return round((column - self.shown.start) * step, 1)

    def ticks(self) -> list[int]:
        return round_ticks(self.shown.start + 1, self.shown.stop, 10)

    def stretches(self) -> range:
        """Return the first column of each stretch that can be read in letters."""
        return range(0, self.columns, max(_LETTERS // 2, self.columns // 100))

    def paths(self, row: int) -> Iterator[tuple[str, str]]:
        """Yield each colour with its path, in units of one cell."""
        for number, colour in enumerate(_KINDS.values() if self.in_letters else _SHADES):
            cells = np.flatnonzero(self._cells[row] == number).tolist()
            if cells:
                yield colour, "".join(f"M{start} 0h{n}v1h-{n}z" for start, n in runs(cells))

    def letters(self, row: int) -> str:
        return self._residues[row, self.shown.start : self.shown.stop].tobytes().decode()

    def _shaded(self) -> np.ndarray:
        """Give each cell, of one column or several, a place in the shades, or -1 for a gap."""
        residues = self._residues
        present = residues != _GAP
        letters = np.unique(residues[present])
        counts = np.array([(residues == letter).sum(axis=0) for letter in letters])
        differs = present & (residues != letters[counts.argmax(axis=0)])
        cells = min(self.columns, _MOST_CELLS)
        starts = np.arange(cells) * self.columns // cells
        held, unlike = (np.add.reduceat(f, starts, axis=1, dtype=int) for f in (present, differs))
        shades = np.ceil(unlike / np.maximum(held, 1) * (len(_SHADES) - 1))
        return np.where(held > 0, shades, -1)

    def _kinds(self) -> np.ndarray:
        kinds = np.full(256, -1)
        for number, letters in enumerate(_KINDS):
            kinds[list(letters.encode())] = number
        return kinds[self._residues[:, self.shown.start : self.shown.stop]]
