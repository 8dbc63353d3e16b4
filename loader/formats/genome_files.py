"""What a file is: its format, its genome's name, and its role among an annotator's files."""

import os
import re
import unicodedata
from enum import IntEnum
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.wording import quoted
from symbet.loader.formats.proteins import is_dna
from symbet.loader.formats.text import decode_legacy, peek

PACKED = r"(?:\.(?:gz|bgz|gzip|bz2|xz|zst|zstd))*$"
_ANNOTATION = r"gb|gbk|gbf|gbff|genbank|embl|gff|gff3|gtf"
_PROTEOME = rf"\.(?:faa|fa|fas|fasta|mfa|pep|aa|prot|{_ANNOTATION})"
_OTHER = r"\.(?:fna|ffn|frn|fsa|seq|txt)"
_SUFFIXES = re.compile(rf"(?:{_PROTEOME}(?:\.txt)?|{_OTHER})?{PACKED}", re.IGNORECASE)
PROTEOME_NAME = re.compile(rf"{_PROTEOME}(?:\.txt)?{PACKED}", re.IGNORECASE)
ANNOTATION_NAME = re.compile(rf"\.(?:{_ANNOTATION})(?:\.txt)?{PACKED}", re.IGNORECASE)
# What NCBI, PGAP, Bakta, Funannotate and Ensembl add to an assembly's name for each of its files.
_ROLE = re.compile(
    r"(?:(?:^|_)(?:protein|(?:cds_from_|rna_from_)?genomic|translated_cds|with_genomic_fasta)"
    r"|^rna|^cds|\.(?:hypotheticals|proteins|scaffolds|contigs|(?:cds|mrna)-transcripts)"
    r"|\.(?:pep|cds|cdna)\.(?:all|abinitio)|\.dna(?:_[sr]m)?\.(?:toplevel|primary_assembly))$"
)
_DATASETS_NAMES = ("protein", "genomic")
# Folders that are named after a program or a step, inside one that is named after the genome.
_STEP_FOLDER = re.compile(
    r"(?:prokka|bakta|pgap|pharokka|braker|annotat(?:e|ions?)|predict)?"
    r"[-_.]?(?:out|output|results?)?",
    re.IGNORECASE,
)
_SAMPLE_LINES = 200


class Format(IntEnum):
    """The formats of a genome, the most direct first. GTF counts as GFF3."""

    FASTA = 0
    GENBANK = 1
    EMBL = 2
    GFF3 = 3


FLAT_FILES = (Format.GENBANK, Format.EMBL)


def genome_name(path: Path) -> str:
    """Return a file's name without suffixes, or its folder's where NCBI Datasets named the file."""
    name = stem(path.name)
    return _readable(_folder_of(path).name or name if name in _DATASETS_NAMES else name)


def folder_name(path: Path) -> str:
    """Return the name of a genome whose file says nothing: that of the first telling folder."""
    own = _folder_of(path)
    telling = next((f for f in (own, *own.parents) if not _STEP_FOLDER.fullmatch(f.name)), own)
    return _readable(telling.name) or genome_name(path)


def name_without_suffixes(name: str) -> str:
    """Return the genome that a table means by a name, which may be that of its file."""
    return tidy_name(stem(name))


def tidy_name(name: str) -> str:
    """Return a genome's name with composed accents: macOS keeps them apart in file names."""
    return unicodedata.normalize("NFC", name)


def stem(name: str) -> str:
    return _SUFFIXES.sub("", name, count=1) or name


def assembly_of(name: str) -> str:
    """Return what the names of one genome's files have in common, from a name without suffixes."""
    return _ROLE.sub("", name)


def format_of(path: Path, reporter: Reporter) -> Format:
    """Tell a file's format from its first lines."""
    return _format(peek(path, reporter), path)


def content_of(path: Path) -> str | None:
    """Guess from a file's start whether it is "protein", "dna", "genbank", "embl" or "gff3"."""
    if not path.is_file():
        return None
    try:
        lines = peek(path)
        found = _format(lines, path)
    except InputError:
        return None
    if found is not Format.FASTA:
        return found.name.lower()
    lines = [text for line in lines[:_SAMPLE_LINES] if (text := line.strip())] or [""]
    residues = [line.upper() for line in lines if not line.startswith((">", ";", "#"))]
    if is_dna(residues):
        return "dna"
    plain = lines[0].startswith(">") and re.fullmatch(r"[A-Z*#+.-]+", "".join(residues[:5]))
    return "protein" if plain or PROTEOME_NAME.search(path.name) else None


def _format(lines: list[str], path: Path) -> Format:
    for line in map(str.strip, lines):
        if line.startswith(">"):
            return Format.FASTA
        if re.match(r"LOCUS\s", line):
            return Format.GENBANK
        if re.match(r"ID   \S", line) and not line.endswith(" AA."):
            return Format.EMBL
        if line.startswith("##gff-version") or re.match(r"([^\t]+\t){3}\d+\t\d+\t.+\t.\t", line):
            return Format.GFF3
    first = next(filter(None, map(str.strip, lines)), "")
    raise InputError(
        f"this is not FASTA, GenBank, EMBL, GFF3 or GTF: it starts with {quoted(first)}. "
        'In FASTA, a line with ">" and an ID comes before each sequence.',
        path,
    )


def _folder_of(path: Path) -> Path:
    return Path(os.path.normpath(path.absolute())).parent


def _readable(name: str) -> str:
    return tidy_name(decode_legacy(os.fsencode(name)))
