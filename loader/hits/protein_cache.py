"""What the built-in search has found out about a project's proteins.

There are three kinds of file. The first two name proteins by digest, and stay right as genomes
come and go. The third follows from them, and spares the work of choosing leaders again.

- A *scan* has all candidates between two lists of proteins.
- *Alignments* have the scores of some pairs, the insignificant ones too.
- A *summary* has the hits of one set of genomes.
"""

import hashlib
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from symbet.core.catalog import Catalog
from symbet.core.protein_hits import Leads, Occurrences, ProteinHits
from symbet.core.records import Ints, Longs, pair_codes
from symbet.loader.hits.files import Arrays, Header, open_table, read_arrays, write_arrays
from symbet.loader.search.builtin import Scores, as_hits, renumbered
from symbet.loader.search.pair_table import COLUMNS, QUERY, TARGET
from symbet.loader.search.scans import Scan

SCAN, ALIGNMENTS, SUMMARY = "scan", "alignments", "summary"

_COLUMNS = ("query", "target", "best", "total", "low", "high")
_DIGEST_BYTES = 16


class _Listed(NamedTuple):
    """A file, with the number that each of its proteins has now, or -1."""

    path: Path
    header: Header
    numbers: Ints


def origin_of(version: str) -> str:
    """Return the origin that the files of a search version state. No shard of genes has it."""
    return f"{version}, between proteins"


class ProteinCache:
    """The files in a folder, as they bear on one catalog.

    Args:
        headers: Those of the folder's sound files.
    """

    def __init__(
        self, folder: Path, catalog: Catalog, version: str, headers: Mapping[Path, Header]
    ) -> None:
        self.folder, self._catalog, self._origin = folder, catalog, origin_of(version)
        self._headers = {p: h for p, h in headers.items() if h["origin"] == self._origin}
        self._genomes = [proteome.fingerprint for proteome in catalog.proteomes]
        self._numbers: dict[Path, Ints] = {}

    def __len__(self) -> int:
        return len(self._headers)

    def scans(self) -> Iterator[Scan]:
        """Yield the scans, less the proteins that have left."""
        for _, header, numbers in self._listed(SCAN):
            targets, queries = numbers[: header["targets"]], numbers[header["targets"] :]
            yield Scan(targets[targets >= 0], queries[queries >= 0], header["within"])

    def candidates(self) -> Iterator[Ints]:
        for path, _, numbers in self._listed(SCAN):
            rows = np.column_stack([*read_arrays(open_table(path), *_COLUMNS).values()])
            if numbers.min() < 0:
                rows = rows[(numbers[rows[:, QUERY]] >= 0) & (numbers[rows[:, TARGET]] >= 0)]
            yield renumbered(rows, numbers)

    def add_scan(self, scan: Scan, rows: Ints) -> None:
        """Keep a scan, whose rows number its own proteins."""
        header = {"kind": SCAN, "targets": len(scan.targets), "within": scan.within}
        self._add(
            header, dict(zip(_COLUMNS, rows.reshape(-1, COLUMNS).T, strict=True)), scan.proteins
        )

    def alignments(self) -> Iterator[tuple[Longs, Scores]]:
        """Yield the codes of some pairs, with their scores. A pair that has left is negative."""
        for path, _, numbers in self._listed(ALIGNMENTS):
            a, b, *scores = read_arrays(open_table(path), "a", "b", *Scores._fields).values()
            yield pair_codes(numbers[a], numbers[b]), Scores(*scores)

    def add_alignments(self, a: Ints, b: Ints, scores: Scores) -> None:
        used = np.zeros(len(self._catalog.proteins), np.bool_)
        used[a] = used[b] = True
        place = np.cumsum(used, dtype=np.int32) - 1
        arrays = {"a": place[a], "b": place[b], **scores._asdict()}
        self._add({"kind": ALIGNMENTS}, arrays, np.flatnonzero(used).astype(np.int32))

    def summary(self) -> Path | None:
        """Return the summary of the catalog's genomes."""
        headers = self._headers.items()
        return next((p for p, h in headers if h.get("genomes") == self._genomes), None)

    def add_summary(self, occurrences: Occurrences, leads: Leads, scores: Scores) -> None:
        sizes = list(map(len, self._catalog.proteomes))
        a, b = leads.proteins.reshape(-1, 2).T
        arrays: dict[str, Any] = {"a": a, "b": b, "leads": leads.bits}
        arrays["lengths"] = self._catalog.proteins.lengths
        header = {"kind": SUMMARY, "genomes": self._genomes, "sizes": sizes}
        self._add(header, arrays | scores._asdict() | occurrences._asdict())

    def useful(self) -> list[Path]:
        """Return the files to keep."""
        kept = [self.summary()]
        for path, header in self._headers.items():
            # Without the numbers at hand, nothing was searched, so no genome has come or gone.
            if header["kind"] != SUMMARY and (self._numbers.get(path, np.zeros(1)) >= 0).any():
                kept.append(path)
        return [path for path in kept if path]

    @cached_property
    def _digests(self) -> NDArray[np.bytes_]:
        texts = (text.encode() for text in self._catalog.proteins.sequences)
        digests = b"".join(hashlib.sha256(text).digest()[:_DIGEST_BYTES] for text in texts)
        return np.frombuffer(digests, f"S{_DIGEST_BYTES}")

    @cached_property
    def _number_of(self) -> dict[bytes, int]:
        return {digest: number for number, digest in enumerate(self._digests.tolist())}

    def _listed(self, kind: str) -> Iterator[_Listed]:
        for path, header in list(self._headers.items()):
            if header["kind"] == kind:
                if path not in self._numbers:
                    digests = read_arrays(open_table(path), "proteins")["proteins"].tolist()
                    numbers = [self._number_of.get(digest, -1) for digest in digests]
                    self._numbers[path] = np.array(numbers, np.int32)
                yield _Listed(path, header, self._numbers[path])

    def _add(self, header: Header, arrays: Arrays, proteins: Ints | None = None) -> None:
        header = header | {"origin": self._origin}
        named = {} if proteins is None else {"proteins": self._digests[proteins]}
        path = write_arrays(self.folder, arrays | named, header)
        self._headers[path] = header
        if proteins is not None:
            self._numbers[path] = proteins


def read_summary(path: Path, gene: int | None = None) -> ProteinHits:
    """Return a summary's hits: all, or those of one gene's protein."""
    arrays = read_arrays(open_table(path))
    occurrences = Occurrences(*(arrays[name] for name in Occurrences._fields))
    a, b, scores = arrays["a"], arrays["b"], Scores(*(arrays[name] for name in Scores._fields))
    leads = Leads.blank(a, b, occurrences)._replace(bits=arrays["leads"])
    if gene is not None:
        protein = occurrences.protein_of()[gene]
        kept = np.flatnonzero((a == protein) | (b == protein))
        leads, scores = leads.take(kept), Scores(scores.score[kept], scores.coverage[kept])
    return ProteinHits(occurrences, as_hits(leads, scores, arrays["lengths"]), leads)
