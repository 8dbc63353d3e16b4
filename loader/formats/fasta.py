"""FASTA files of proteins."""

import re
from collections.abc import Generator, Iterator
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.wording import quoted
from symbet.loader.formats.proteins import (
    MAX_RESIDUES,
    Protein,
    clean_sequence,
    is_clean,
    too_long,
)
from symbet.loader.formats.text import read_blocks

# Room for the longest protein with gaps, spaces and line ends.
_MAX_RECORD = 40 * MAX_RESIDUES
_COMMENTS = re.compile(r"^[ \t]*[;#].*", re.MULTILINE)
_INDENTED_HEADER = re.compile(r"^[ \t]+>", re.MULTILINE)
# BioMart writes this in place of a sequence.
_UNAVAILABLE = "SEQUENCEUNAVAILABLE"


def read_fasta(path: Path, reporter: Reporter) -> Iterator[Protein]:
    """Yield the records of a file in their order, with clean sequences, which may be empty."""
    pending, line = "", 1
    for block in read_blocks(path, reporter):
        pending += block.data.decode()
        if not pending.startswith(">") or "\n>" not in pending:
            pending, line = _from_first_header(_unindented(pending), line, path)
        # The last record may go on in the next block.
        if end := pending.rfind("\n>") + 1:
            line = yield from _parse(pending[1 : end - 1], line, path)
            pending = pending[end:]
        if len(pending) > _MAX_RECORD:
            header, _, body = pending[1:].partition("\n")
            raise too_long(header, body.replace("\n", ""), path, line)
    if pending:
        yield from _parse(pending[1:], line, path)


def _unindented(text: str) -> str:
    return _INDENTED_HEADER.sub(">", text)


def _from_first_header(text: str, line: int, path: Path) -> tuple[str, int]:
    """Drop the blank lines and comments at the start, and return the rest and its line."""
    start = 0 if text.startswith(">") else text.find("\n>") + 1 or len(text)
    preamble = _COMMENTS.sub("", text[:start])
    if stray := preamble.lstrip():
        cause = f'{quoted(stray.splitlines()[0])} comes before the first ">" header. Remove it.'
        raise InputError(cause, path, line + preamble.count("\n") - stray.count("\n"))
    return text[start:], line + preamble.count("\n")


def _parse(text: str, line: int, path: Path) -> Generator[Protein, None, int]:
    """Yield the records of a text that lacks its first ``>``, and return the next line's number."""
    records = [record.partition("\n") for record in text.split("\n>")]
    sequences = [body.replace("\n", "") for _, _, body in records]
    residues = "".join(sequences)
    clean = is_clean(residues)
    if not clean and ">" in residues and (mended := _unindented(text)) != text:
        return (yield from _parse(mended, line, path))
    for (header, newline, body), sequence in zip(records, sequences, strict=True):
        lines = 1 + len(newline) + len(body) - len(sequence)
        words = header.split(None, 1)
        if not words:
            raise InputError('this ">" has no ID after it. Give the protein a name.', path, line)
        if not clean:
            sequence = clean_sequence(body, path, line + 1)
            sequence = "" if sequence == _UNAVAILABLE else sequence
        description = words[1].rstrip() if len(words) > 1 else ""
        yield Protein(words[0], description, sequence, line)
        line += lines
    return line
