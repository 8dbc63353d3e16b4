"""Contigs in FASTA, one at a time, so that memory follows the largest and not the genome."""

import re
import string
from collections.abc import Iterable, Iterator
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.wording import quoted
from symbet.loader.formats.proteins import is_dna
from symbet.loader.formats.text import Block

_CAPITALS = bytes.maketrans(
    string.ascii_lowercase.encode() + b"U" + bytes(range(128, 256)),
    string.ascii_uppercase.replace("U", "T").encode() + b"T" + b"N" * 128,
)
_NOT_BASES = (string.whitespace + string.digits + '"').encode()
_COMMENT = re.compile(rb"^[ \t]*[#;].*", re.MULTILINE)
_FEATURE = re.compile(rb"\t\d+\t\d+\t")
_SAMPLE = 10_000


def bases_of(text: bytes) -> str:
    """Return lines of DNA as one string of capitals."""
    return text.translate(_CAPITALS, _NOT_BASES).decode()


def read_contigs(blocks: Iterable[Block], path: Path) -> Iterator[tuple[str, str]]:
    """Yield each contig's name and bases. Proteins, which some files have too, are passed over."""
    seen = set()
    for name, line, bases in _records(blocks, path):
        if not is_dna([bases[:_SAMPLE]]):
            continue
        if name in seen:
            raise InputError(f"a second sequence is named {quoted(name)}.", path, line)
        seen.add(name)
        yield name, bases


def _records(blocks: Iterable[Block], path: Path) -> Iterator[tuple[str, int, str]]:
    name, start, parts = None, 0, list[str]()
    for data, line in blocks:
        if b"#" in data or b";" in data:
            data = _COMMENT.sub(b"", data)
        if b"\t" in data and (feature := _FEATURE.search(data)):
            cause = "a feature comes after the DNA. Put all features first, and the ##FASTA last."
            raise InputError(cause, path, line + data.count(b"\n", 0, feature.start()))
        position = 0
        while (header := data.find(b">", position)) >= 0:
            if name is not None:
                yield name, start, "".join([*parts, bases_of(data[position:header])])
            line += data.count(b"\n", position, header)
            position = data.index(b"\n", header)
            name, start, parts = "".join(data[header + 1 : position].decode().split()[:1]), line, []
        parts.append(bases_of(data[position:]))
    if name is not None:
        yield name, start, "".join(parts)
