"""FASTA files of proteins."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.loader.formats.proteins import (
    MAX_RESIDUES,
    Protein,
    clean_sequence,
    is_clean,
    too_long,
)
from symbet.loader.formats.text import Block, read_blocks
from symbet.loader.formats.wording import quoted

# Room for the longest protein with gaps, spaces and line ends.
_MAX_RECORD = 40 * MAX_RESIDUES
_COMMENTS = re.compile(r"^[ \t]*[;#].*", re.MULTILINE)
_INDENTED_HEADER = re.compile(rb"^[ \t]+>", re.MULTILINE)
# Names that several genes can share, as in UniProt's GN= and NCBI's [gene=], are left alone.
_GENE = re.compile(
    r"(?:^| )(?:gene[:=]|locus=|parent=(?=FBgn)|\[locus_tag=)([^\s\],;]+)|\bGeneID[:=](\d+)"
)
_UNIPROT = re.compile(r"(?:sp|tr)\|([A-Z0-9]+)(?:-\d+)?\|")
# BioMart writes this in place of a sequence.
_UNAVAILABLE = "SEQUENCEUNAVAILABLE"


def read_fasta(path: Path, reporter: Reporter) -> Iterator[Protein]:
    """Yield the records of a file in their order, with clean sequences, which may be empty."""
    for text, line in _whole_records(read_blocks(path, reporter), path):
        yield from _parse(text, line, path)


def _whole_records(blocks: Iterable[Block], path: Path) -> Iterator[tuple[str, int]]:
    """Yield runs of records without their first ``>``, and the line on which each run starts."""
    pending, line = "", 1
    for block in blocks:
        data = block.data
        if b"  >" in data or b"\n >" in data or b"\t>" in data or data.startswith(b" "):
            data = _INDENTED_HEADER.sub(b">", data)
        pending += data.decode()
        if not pending.startswith(">"):
            pending, line = _skip_preamble(pending, block.line, path)
        if end := pending.rfind("\n>") + 1:
            yield pending[1 : end - 1], line
            pending = pending[end:]
            line = block.line + data.count(b"\n") - pending.count("\n")
        if len(pending) > _MAX_RECORD:
            header, _, body = pending[1:].partition("\n")
            raise too_long(header, body.replace("\n", ""), path, line)
    if pending:
        yield pending[1:], line


def _skip_preamble(text: str, line: int, path: Path) -> tuple[str, int]:
    start = text.find("\n>") + 1 or len(text)
    preamble = _COMMENTS.sub("", text[:start])
    if stray := preamble.lstrip():
        cause = f'{quoted(stray.splitlines()[0])} comes before the first ">" header. Remove it.'
        raise InputError(cause, path, line + preamble.count("\n") - stray.count("\n"))
    return text[start:], line + preamble.count("\n")


def _parse(text: str, line: int, path: Path) -> Iterator[Protein]:
    records = [record.partition("\n") for record in text.split("\n>")]
    sequences = [body.replace("\n", "") for _, _, body in records]
    clean = is_clean("".join(sequences))
    for (header, newline, body), sequence in zip(records, sequences, strict=True):
        lines = 1 + len(newline) + len(body) - len(sequence)
        words = header.split(None, 1)
        if not words:
            raise InputError('this ">" has no ID after it. Give the protein a name.', path, line)
        if not clean:
            sequence = clean_sequence(body, path, line + 1)
        if sequence == _UNAVAILABLE:
            sequence = ""
        description = words[1].rstrip() if len(words) > 1 else ""
        yield Protein(words[0], description, sequence, line, _gene(words[0], description))
        line += lines


def _gene(name: str, description: str) -> str:
    """Return the gene that a header names."""
    if ("=" in description or ":" in description) and (match := _GENE.search(description)):
        return match[1] or match[2]
    return match[1] if (match := _UNIPROT.match(name)) else ""
