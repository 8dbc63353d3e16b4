"""Which files are proteomes, in what format, and of which genome."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import IntEnum
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.loader.formats.proteins import DNA_ADVICE, is_dna
from symbet.loader.formats.text import decode_legacy, peek
from symbet.loader.formats.wording import counted, listed, quoted

_PACKED = r"(?:\.(?:gz|bgz|gzip|bz2|xz|zst|zstd))*$"
_PROTEOME = r"\.(?:faa|fa|fas|fasta|mfa|pep|aa|prot|gb|gbk|gbf|gbff|genbank|gff|gff3)"
_OTHER = r"\.(?:fna|ffn|frn|fsa|seq|txt)"
_SUFFIXES = re.compile(rf"(?:{_PROTEOME}(?:\.txt)?|{_OTHER})?{_PACKED}", re.IGNORECASE)
_PROTEOME_NAME = re.compile(rf"{_PROTEOME}(?:\.txt)?{_PACKED}", re.IGNORECASE)
_FAA_NAME = re.compile(rf"\.faa{_PACKED}", re.IGNORECASE)
_IGNORED = re.compile(
    r"^(\.|~\$|__MACOSX$|readme(\.|$))|(~|\.md|\.bak|\.gpff(\.gz)?)$", re.IGNORECASE
)
_ARCHIVE = re.compile(rf"\.(zip|tar|tgz|7z|rar){_PACKED}", re.IGNORECASE)
# What NCBI and Bakta add to an assembly's name for each of its files.
_ROLE = re.compile(
    r"(?:(?:^|_)(?:protein|(?:cds_from_|rna_from_)?genomic|translated_cds)|^rna|^cds"
    r"|\.hypotheticals)$"
)
_PARTIAL = ("translated_cds", ".hypotheticals")
_DATASETS_NAMES = ("protein", "genomic")
_MAX_DEPTH = 4


class Format(IntEnum):
    """The formats of a genome, the most direct first."""

    FASTA = 0
    GENBANK = 1
    GFF3 = 2


def genome_name(path: Path) -> str:
    """Return a file's name without suffixes, or its folder's where NCBI Datasets named the file."""
    stem = _stem(path.name)
    if stem in _DATASETS_NAMES:
        stem = Path(os.path.normpath(path.absolute())).parent.name or stem
    return tidy_name(decode_legacy(os.fsencode(stem)))


def name_without_suffixes(name: str) -> str:
    """Return the genome that a table means by a name, which may be that of its file."""
    return tidy_name(_stem(name))


def tidy_name(name: str) -> str:
    """Return a genome's name with composed accents: macOS keeps them apart in file names."""
    return unicodedata.normalize("NFC", name)


def format_of(path: Path, reporter: Reporter) -> Format:
    """Tell a file's format from its first lines."""
    lines = [line.strip() for line in peek(path, reporter) if line.strip()]
    for line in lines:
        if line.startswith(">"):
            return Format.FASTA
        if re.match(r"LOCUS\s", line):
            return Format.GENBANK
        if line.startswith("##gff-version") or re.match(r"([^\t]+\t){3}\d+\t\d+\t.+\t.\t", line):
            return Format.GFF3
    raise InputError(
        f"this is not FASTA, GenBank or GFF3: it starts with {quoted(lines[0] if lines else '')}. "
        'In FASTA, a line with ">" and an ID comes before each sequence.',
        path,
    )


def annotation_beside(path: Path) -> Path | None:
    """Return the GFF3 file that NCBI delivers with a file of proteins, if it is there."""
    stem = _stem(path.name)
    if stem != "protein" and not stem.endswith("_protein"):
        return None
    gff = path.with_name(stem.removesuffix("protein") + "genomic.gff")
    return next((file for file in (gff, gff.with_suffix(".gff.gz")) if file.is_file()), None)


def find_genome_files(paths: Sequence[Path], reporter: Reporter) -> list[Path]:
    """Return the files given and the proteomes in the folders given, each once."""
    files: dict[tuple[str, str], Path] = {}
    for path in paths:
        found = _search(path, reporter, _MAX_DEPTH) if path.is_dir() else [path]
        if not found:
            raise _no_proteomes(path)
        for file in found:
            files.setdefault((os.path.realpath(file), genome_name(file)), file)
    return sorted(files.values())


def _stem(name: str) -> str:
    return _SUFFIXES.sub("", name, count=1) or name


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(entry for entry in folder.iterdir() if not _IGNORED.search(entry.name))
    except OSError as error:
        raise InputError(f"the folder cannot be read: {error.strerror}.", folder) from None


def _search(folder: Path, reporter: Reporter, depth: int) -> list[Path]:
    """Return a folder's proteomes. Only one that has none is searched further down.

    Below a folder of proteomes lie other tools' results more often than further genomes.
    """
    entries = _entries(folder)
    subfolders = [entry for entry in entries if entry.is_dir()]
    found = _choose([entry for entry in entries if not entry.is_dir()], reporter)
    if not found and depth:
        return [file for inner in subfolders for file in _search(inner, reporter, depth - 1)]
    if passed := [inner.name for inner in subfolders if _holds_proteomes(inner)]:
        reporter.warn(f"{folder}: did not look into {listed(passed)}. Name a folder to include it.")
    return found


def _holds_proteomes(folder: Path) -> bool:
    return any(_PROTEOME_NAME.search(name) for *_, names in os.walk(folder) for name in names)


def _choose(files: Iterable[Path], reporter: Reporter) -> list[Path]:
    """Return the proteomes among one folder's files, without other forms of the same genome."""
    assemblies = defaultdict(list)
    for file in files:
        assemblies[_ROLE.sub("", _stem(file.name))].append(file)
    chosen = {assembly: _best_forms(forms, reporter) for assembly, forms in assemblies.items()}
    # NCBI Datasets names the DNA, alone of its files, after the assembly.
    if not chosen.get(""):
        unused = [file for key, forms in assemblies.items() if not chosen[key] for file in forms]
        if dna := [str(file) for file in unused if _content(file) == "dna"]:
            reporter.warn(f"Left out {counted(len(dna), 'file')} of DNA: {listed(dna)}.")
        others = [str(file) for file in unused if str(file) not in dna]
        if others and any(chosen.values()):
            reporter.note(f"Not FASTA, GenBank or GFF3, and so left out: {listed(others)}.")
    return [file for forms in chosen.values() for file in forms]


def _best_forms(forms: list[Path], reporter: Reporter) -> list[Path]:
    """Return those of one assembly's files that are to be read."""
    forms = [
        f for f in forms if _PROTEOME_NAME.search(f.name) or _content(f) in ("protein", "genbank")
    ]
    if len(forms) < 2:
        return forms
    whole = [file for file in forms if not _stem(file.name).endswith(_PARTIAL)] or forms
    content = {file: _content(file) for file in whole}
    best = next((kind for kind in ("protein", "genbank", "gff3") if kind in content.values()), None)
    chosen = [file for file in whole if content[file] in (best, None)] or whole
    if others := [file.name for file in whole if file not in chosen and content[file] != "dna"]:
        # An annotator's .faa file is known to hold the same proteins as the files beside it.
        say = reporter.note if _FAA_NAME.search(chosen[0].name) else reporter.warn
        say(f"Read {chosen[0]}, and took {listed(others)} for the same genome.")
    return chosen


def _content(path: Path) -> str | None:
    """Guess from a file's start whether it is "protein", "dna", "genbank" or "gff3"."""
    if not path.is_file():
        return None
    try:
        found = format_of(path, Reporter())
        lines = [line.strip() for line in peek(path) if line.strip()]
    except InputError:
        return None
    if found is not Format.FASTA:
        return found.name.lower()
    residues = [line.upper() for line in lines if not line.startswith(">")]
    if not lines[0].startswith(">") or not re.fullmatch(r"[A-Z*.-]+", "".join(residues[:5])):
        return "protein" if _PROTEOME_NAME.search(path.name) else None
    return "dna" if is_dna(residues) else "protein"


def _no_proteomes(folder: Path) -> InputError:
    entries = _entries(folder)
    if dna := next((file for file in entries if _content(file) == "dna"), None):
        return InputError(DNA_ADVICE, dna)
    archive = next((file.name for file in entries if _ARCHIVE.search(file.name)), None)
    advice = f"Unpack {archive} first." if archive else "Give one file of proteins for each genome."
    return InputError(f"the folder holds no FASTA, GenBank or GFF3 files. {advice}", folder)
