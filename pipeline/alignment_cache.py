"""The families' alignments and protein trees, kept so that an update aligns only what changed.

Each is stored under a digest of its proteins, so none can be stale. Whatever is missing or damaged
is aligned again.
"""

import shutil
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import numpy as np

from symbet.algorithms.trees.alignment import Alignment
from symbet.algorithms.trees.family import Aligned, align_family, digest
from symbet.algorithms.trees.protein_tree import ProteinTree
from symbet.core.files import replacing

_DAMAGE = (OSError, BadZipFile, EOFError, KeyError, ValueError, RuntimeError, zlib.error)


class AlignmentCache:
    def __init__(self, project: Path) -> None:
        self._path = project / "alignments" / "families.zip"

    @contextmanager
    def reading(self) -> Iterator[Callable[[str], Aligned | None]]:
        """Yield a function that gives what is stored under a digest."""
        with ExitStack() as stack:
            archive = None
            with suppress(*_DAMAGE):
                archive = stack.enter_context(ZipFile(self._path))

            def known(name: str) -> Aligned | None:
                try:
                    return _unpacked(archive.read(name)) if archive else None
                except _DAMAGE:
                    return None

            yield known

    @contextmanager
    def aligner(self) -> Iterator[Callable[[Sequence[str]], Alignment]]:
        """Yield a function that gives the alignment of distinct proteins in alphabetical order."""
        with self.reading() as known:
            yield lambda proteins: (known(digest(proteins)) or align_family(proteins)).alignment

    def keep_only(self, families: Mapping[str, Aligned]) -> None:
        self._path.parent.mkdir(exist_ok=True)
        for draft in self._path.parent.glob(".*.part"):
            draft.unlink(missing_ok=True)
        with replacing(self._path) as draft, ZipFile(draft, "w", ZIP_DEFLATED, True, 1) as archive:
            for name, aligned in families.items():
                archive.writestr(name, _packed(aligned))

    def delete(self) -> None:
        shutil.rmtree(self._path.parent, ignore_errors=True)


def _packed(aligned: Aligned) -> bytes:
    alignment, tree = aligned.alignment, aligned.tree
    heading = [len(alignment), alignment.narrowed, tree.sites]
    numbers: list[Any] = [
        heading,
        alignment.offsets,
        tree.pairs.ravel(),
        tree.lengths,
        tree.firmness,
    ]
    steps = np.diff(alignment.columns, prepend=0)  # Nearly all are 1, which packs well.
    return np.concatenate(numbers).astype("<f8").tobytes() + steps.astype("<i4").tobytes()


def _unpacked(data: bytes) -> Aligned:
    count, narrowed, sites = map(int, np.frombuffer(data, "<f8", 3))
    ends = np.cumsum([3, count + 1, 2 * count - 2, 2 * count - 1, 2 * count - 1])
    numbers = np.frombuffer(data, "<f8", ends[-1]).astype(np.float64)
    _, offsets, pairs, lengths, firmness = np.split(numbers, ends[:-1])
    columns = np.cumsum(np.frombuffer(data, "<i4", offset=numbers.nbytes), dtype=np.int32)
    tree = ProteinTree(pairs.astype(np.int64).reshape(-1, 2), lengths, firmness, sites)
    return Aligned(Alignment(columns, offsets.astype(np.int64), bool(narrowed)), tree)
