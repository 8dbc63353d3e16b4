"""One way into a parser, with made-up inputs that it accepts."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from symbet.core.errors import SymbetError


class Parser(NamedTuple):
    read: Callable[[Path], object]
    seeds: Sequence[str | bytes]
    file: str = "input"

    def samples(self):
        return [seed.encode() if isinstance(seed, str) else seed for seed in self.seeds]

    def refusal(self, content, folder):
        """Return the clear error, or None if the content was read. Anything else is raised."""
        (folder / self.file).write_bytes(content)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", ResourceWarning)
            try:
                self.read(folder / self.file)
            except SymbetError as error:
                str(error).encode(errors="surrogateescape")  # A file's name need not be UTF-8.
                return error
        return None
