"""One folder's files, sorted into genomes: annotators write each genome in several forms."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from symbet.core.errors import InputError
from symbet.loader.formats.genome_files import (
    ANNOTATION_NAME,
    PACKED,
    PROTEOME_NAME,
    assembly_of,
    content_of,
    folder_name,
    genome_name,
    stem,
)

_IGNORED = re.compile(
    r"^(\.|~\$|__MACOSX$|readme(\.|$))|(~|\.md|\.bak|\.gpff(\.gz)?)$", re.IGNORECASE
)
_DNA_NAME = re.compile(rf"\.(?:fna|fa|fas|fasta|fsa|mfa|seq)(?:\.txt)?{PACKED}", re.IGNORECASE)
_GTF_NAME = re.compile(rf"\.gtf{PACKED}", re.IGNORECASE)
# Files with a part of a genome's proteins, and files whose DNA is of genes and not of contigs.
_PARTIAL = ("translated_cds", ".hypotheticals", ".abinitio")
_GENES_DNA = re.compile(r"(?:_from_genomic|^rna|^cds|-transcripts|\.(?:cds|cdna)\.\w+|_rm\.\w+)$")
_ENSEMBL_RELEASE = re.compile(r"\.\d+(?:\.chr\w*)?$")
# Programs that write other FASTA and GFF files too: their proteins' file, and a sign of them.
_PROGRAMS = (
    (
        r"(?:phanotate|p[y]?rodigal(?:-[gr]v)?|genbank)\.faa",
        r".*terL\.faa|pharokka.*|.*_cds_final_.*",
    ),
    (r"(?:braker|galba)\.aa", r"(?:braker|galba)\.(?:gtf|gff3)"),
    (r"augustus\.hints\.aa", r"augustus\.hints\.(?:gtf|gff3)"),
)
_SIDE_ANNOTATIONS = re.compile(r"aragorn|minced|trnascan|hintsfile|genemark|phanotate_", re.I)
# Names that a program gives to every genome, and names that people often do.
_PROGRAM_NAME = re.compile(r"annot|PROKKA_\d{8}|pharokka|phanotate")
_COMMON_NAME = re.compile(
    r"|braker|galba|augustus\.hints|prokka|bakta|p[y]?rodigal(?:-[gr]v)?|genbank|assembly|contigs"
    r"|scaffolds|genome|genes|proteins|annotation|out|output",
    re.IGNORECASE,
)
_KINDS = ("protein", "genbank", "embl", "gff3")


@dataclass(frozen=True)
class GenomeFiles:
    """The file that is read for a genome, an annotation of its proteins, and its contigs."""

    name: str
    main: Path
    annotation: Path | None = None
    dna: Path | None = None

    @property
    def paths(self) -> list[Path]:
        return [path for path in (self.main, self.annotation, self.dna) if path]


class Folder:
    """The entries of a folder. A file is opened only if its name leaves a question."""

    def __init__(self, path: Path) -> None:
        try:
            entries = sorted(entry for entry in path.iterdir() if not _IGNORED.search(entry.name))
        except OSError as error:
            raise InputError(f"the folder cannot be read: {error.strerror}.", path) from None
        self.subfolders = [entry for entry in entries if entry.is_dir()]
        self.files = [entry for entry in entries if not entry.is_dir()]
        self.content = cache(content_of)

    @cached_property
    def program_output(self) -> Path | None:
        """The file of proteins, if the whole folder is one run of pharokka or BRAKER."""
        for proteins, sign in _PROGRAMS:
            main = [file for file in self.files if re.fullmatch(proteins + PACKED, file.name)]
            if main and any(re.fullmatch(f"(?:{sign}){PACKED}", f.name) for f in self.files):
                return main[0]
        return None

    @cached_property
    def assemblies(self) -> dict[str, list[Path]]:
        """The files of each genome."""
        assemblies = defaultdict(list)
        for file in self.files:
            assemblies[assembly_of(stem(file.name))].append(file)
        # Ensembl adds its release to the annotation's name alone.
        for key in list(assemblies):
            bare = _ENSEMBL_RELEASE.sub("", key)
            others = assemblies.get(bare, []) if bare != key else []
            if any(re.search(r"\.(pep\.all|dna\w*\.\w+)$", stem(f.name)) for f in others):
                others += assemblies.pop(key)
        return dict(assemblies)

    @cached_property
    def _forms_of(self) -> dict[Path, list[Path]]:
        return {file: forms for forms in self.assemblies.values() for file in forms}

    @cached_property
    def _annotated(self) -> int:
        """How many of the assemblies have more than DNA."""
        return sum(any(map(self.is_genome, forms)) for forms in self.assemblies.values())

    def is_genome(self, file: Path) -> bool:
        if PROTEOME_NAME.search(file.name):
            return not _DNA_NAME.search(file.name) or self.content(file) != "dna"
        return self.content(file) in ("protein", "genbank", "embl")

    def best_forms(self, forms: Iterable[Path]) -> list[Path]:
        """Return those of one assembly's files that are to be read for its proteins."""
        forms = [file for file in forms if self.is_genome(file) and self.content(file) != "dna"]
        whole = [file for file in forms if not stem(file.name).endswith(_PARTIAL)] or forms
        best = next((kind for kind in _KINDS if kind in map(self.content, whole)), None)
        if best == "gff3":
            return _best_annotations(whole)
        return [file for file in whole if self.content(file) in (best, None)]

    def genome(self, main: Path, searched: bool) -> GenomeFiles:
        """Return a file with its companions. ``searched`` is whether its folder was given."""
        forms = self._forms_of.get(main, [])
        if main == self.program_output:
            forms = forms if any(ANNOTATION_NAME.search(f.name) for f in forms) else self.files
        others = [file for file in forms if file != main]
        annotations = [file for file in others if ANNOTATION_NAME.search(file.name)]
        annotation = None
        if annotations and self.content(main) == "protein":
            if forms is self.files:
                annotations = [f for f in annotations if not _SIDE_ANNOTATIONS.search(f.name)]
            annotation = next(iter(self.best_annotations(annotations)), None)
        needs_dna = annotation or (ANNOTATION_NAME.search(main.name) and main)
        dna = self.contigs(needs_dna) if needs_dna else None
        return GenomeFiles(self.name_of(main, searched), main, annotation, dna)

    def best_annotations(self, files: Iterable[Path]) -> list[Path]:
        """Return the annotations that are quickest to read for places. They may be damaged."""
        files = list(files)
        return _best_annotations([f for f in files if self.content(f) == "gff3"]) or files[:1]

    def contigs(self, annotation: Path) -> Path | None:
        """Return the file of a GFF3 or GTF file's DNA: its namesake, or the folder's only one."""
        if self.content(annotation) != "gff3":
            return None
        if own := self._contig_files(self._forms_of.get(annotation, [])):
            return own[0]
        return self._only_contigs

    @cached_property
    def _only_contigs(self) -> Path | None:
        if not (self.program_output or self._annotated == 1):
            return None
        found = self._contig_files(self.files)
        return found[0] if len(found) == 1 else None

    def _contig_files(self, files: Iterable[Path]) -> list[Path]:
        named = (
            f for f in files if _DNA_NAME.search(f.name) and not _GENES_DNA.search(stem(f.name))
        )
        return [file for file in named if self.content(file) == "dna"]

    def name_of(self, file: Path, searched: bool) -> str:
        """Name a genome after its file, or after its folder where the file's name says nothing."""
        key = assembly_of(stem(file.name))
        if file == self.program_output:
            return folder_name(file)
        if not key and stem(file.name) != genome_name(file):
            return genome_name(file)
        generic = _PROGRAM_NAME.fullmatch(key) or (searched and _COMMON_NAME.fullmatch(key))
        alone = generic and (self.program_output or self._annotated == 1)
        return folder_name(file) if alone else genome_name(file)


def is_gtf(file: Path) -> bool:
    return _GTF_NAME.search(file.name) is not None


def _best_annotations(files: list[Path]) -> list[Path]:
    """Prefer PGAP's file with DNA to the one without, and GFF3 to GTF."""

    def rank(file: Path) -> tuple[bool, bool, bool]:
        return "with_genomic_fasta" not in file.name, is_gtf(file), ".chr" in file.name

    return [file for file in files if rank(file) == min(map(rank, files))]
