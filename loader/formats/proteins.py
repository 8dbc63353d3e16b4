"""A protein as a file gives it, and the rules for its sequence."""

import re
import string
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from symbet.core.errors import InputError
from symbet.loader.formats.wording import quoted

#: Residues in a protein. Titin has about 35,000.
MAX_RESIDUES = 100_000

DNA_ADVICE = (
    "this is DNA or RNA, but symbet needs proteins. Give the genome's .faa or annotated GenBank "
    "file, or predict its genes first, as with Prodigal or Bakta."
)

_LETTERS = string.ascii_uppercase.encode()
_NUCLEOTIDE_SHARE = 0.9
_PADDING = re.compile(r"^[;#].*|^ *\d+ |[^\S\n]+|[-.~]+|\n", re.MULTILINE)
_FOREIGN = re.compile(r"[^A-Za-z*?]")


class Protein(NamedTuple):
    """``gene`` is shared by a gene's isoforms, and empty where the annotation names none."""

    id: str
    description: str
    sequence: str
    line: int
    gene: str = ""


def is_clean(sequence: str) -> bool:
    """Tell whether a sequence holds the letters A to Z alone."""
    return not sequence.encode().translate(None, _LETTERS)


def clean_sequence(text: str, path: Path, line: int) -> str:
    """Return lines of residues in capitals, without gaps or a last stop. Inner stops become X."""
    residues = text.replace("\n", "").rstrip("*")
    if residues.isascii() and is_clean(residues := residues.upper()):
        return residues
    residues = _PADDING.sub("", text)
    if foreign := _FOREIGN.search(residues):
        rows = (_PADDING.sub("", row) for row in text.split("\n"))
        line += next(offset for offset, row in enumerate(rows) if foreign[0] in row)
        advice = "Start each header on a new line." if foreign[0] == ">" else "Correct the line."
        raise InputError(f"{quoted(foreign[0])} is not an amino acid. {advice}", path, line)
    return residues.upper().rstrip("*").replace("*", "X").replace("?", "X")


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


def protein_name(protein_id: str, locus_tag: str) -> str:
    """Return the ID that a CDS has in the FASTA file of the same annotation.

    That is its accession, but Prokka and Bakta make one up from the locus tag and use the tag.
    """
    made_up = locus_tag and protein_id.endswith((f"|{locus_tag}", f":{locus_tag}"))
    return locus_tag if made_up else protein_id or locus_tag
