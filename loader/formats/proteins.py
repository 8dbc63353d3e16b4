"""A protein as a file gives it, and the rules for its sequence."""

import re
import string
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from symbet.core.errors import InputError
from symbet.core.wording import quoted

#: Residues in a protein. Titin has about 35,000.
MAX_RESIDUES = 100_000

DNA_ADVICE = (
    "this is DNA or RNA, but symbet needs proteins. Give the genome's .faa or annotated GenBank "
    "file, or predict its genes first, as with Prodigal or Bakta."
)

_LETTERS = string.ascii_uppercase.encode()
_NUCLEOTIDE_SHARE = 0.9
# PHANOTATE writes "#" and "+" for two of the stop codons, and gffread a dot for all.
_STOPS = "*#+."
_STOPS_AS_X = str.maketrans(dict.fromkeys(_STOPS + "?", "X"))
_PADDING = re.compile(r"^;.*|^#(?![A-Z*#+]+$).*|^ *\d+ |[^\S\n]+|[-~]+|\n", re.MULTILINE)
_FOREIGN = re.compile(r"[^A-Za-z*#+.?]")


class Locus(NamedTuple):
    """What a file says of a gene's place and names, as a row of `Positions`."""

    contig: str = ""
    start: int = 0
    end: int = 0
    strand: int = 0
    symbol: str = ""
    tag: str = ""


NO_LOCUS = Locus()


class Protein(NamedTuple):
    """A protein with what its file says of it.

    Attributes:
        gene: A name that its isoforms share, or "" where the file has none.
        doubtful: Whether distinct genes may share that name too, as they do a reused locus tag.
    """

    id: str
    description: str
    sequence: str
    line: int
    gene: str = ""
    doubtful: bool = False
    locus: Locus = NO_LOCUS
    dna: str = ""


def is_clean(sequence: str) -> bool:
    """Tell whether a sequence holds the letters A to Z alone."""
    return not sequence.encode().translate(None, _LETTERS)


def clean_sequence(text: str, path: Path, line: int) -> str:
    """Return lines of residues in capitals, without gaps or a last stop. Inner stops become X."""
    residues = text.replace("\n", "").rstrip(_STOPS)
    if residues.isascii() and is_clean(residues := residues.upper()):
        return residues
    residues = _PADDING.sub("", text)
    if foreign := _FOREIGN.search(residues):
        rows = (_PADDING.sub("", row) for row in text.split("\n"))
        line += next(offset for offset, row in enumerate(rows) if foreign[0] in row)
        advice = "Start each header on a new line." if foreign[0] == ">" else "Correct the line."
        raise InputError(f"{quoted(foreign[0])} is not an amino acid. {advice}", path, line)
    # In an alignment dots are gaps, and there they come first or in runs.
    if residues.startswith(".") or "..." in residues:
        residues = residues.replace(".", "")
    return residues.upper().rstrip(_STOPS).translate(_STOPS_AS_X)


def is_dna(sequences: Iterable[str]) -> bool:
    """Tell whether sequences, taken together, are nucleotides."""
    letters = "".join(sequences).encode()
    allowed = (1 - _NUCLEOTIDE_SHARE) * len(letters)
    # A protein file has too many other letters well before its end.
    fifth = len(letters) // 5
    others = len(letters[:fifth].translate(None, b"ACGTUN"))
    return others < allowed and others + len(letters[fifth:].translate(None, b"ACGTUN")) < allowed


def too_long(name: str, sequence: str, path: Path, line: int) -> InputError:
    """Return the error for a sequence past the limit, which is most often a chromosome."""
    if is_dna([sequence[:MAX_RESIDUES].upper()]):
        return InputError(DNA_ADVICE, path, line)
    cause = f"{quoted(name)} is longer than {MAX_RESIDUES:,} residues, the limit."
    return InputError(f"{cause} Remove it, or look for lost header lines.", path, line)
