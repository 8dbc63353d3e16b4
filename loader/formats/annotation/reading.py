"""An annotation in any format, read for its proteins or only for its places."""

from collections.abc import Iterator
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.wording import counted, listed, quoted
from symbet.loader.formats.annotation.coding import Cds
from symbet.loader.formats.annotation.contigs import read_contigs
from symbet.loader.formats.annotation.flat_files import read_flat_file
from symbet.loader.formats.annotation.gff import coding_sequences, genes_as_coding
from symbet.loader.formats.annotation.gff_rows import read_features
from symbet.loader.formats.annotation.splicing import LOST, splice
from symbet.loader.formats.annotation.translation import check_translations, translate_coding
from symbet.loader.formats.genome_files import FLAT_FILES, Format, format_of
from symbet.loader.formats.proteins import Protein
from symbet.loader.formats.text import Block, Silent, read_blocks

# A file is truncated if it lacks the DNA of half of its CDS, or of this share and this many.
_LOST_SHARE, _LOST_GENES = 0.1, 100
_NAMED = 10


def read_annotated_proteins(path: Path, dna: Path | None, reporter: Reporter) -> list[Protein]:
    """Return the protein of each CDS that is no pseudogene. ``dna`` has a GFF3 file's contigs."""
    if format_of(path, reporter) in FLAT_FILES:
        return [
            cds.protein() for cds in _translated(read_flat_file(path, reporter), path, reporter)
        ]
    features, fasta = read_features(read_blocks(path, reporter), path)
    contigs = _contigs(path, fasta, dna, reporter)
    if contigs is None:
        raise InputError(
            "this file has no ##FASTA part, so it holds no sequences. Put the genome's proteins "
            "(.faa) or its contigs (.fna) beside it, under the same name.",
            path,
        )
    coding = [cds for cds in coding_sequences(features) if not cds.is_pseudogene]
    if not coding:
        raise InputError("this file has no CDS features. Annotate the genome first.", path)
    coding = _sound(splice(coding, contigs, features.circular), path, reporter)
    translate_coding(coding, path, reporter)
    return [cds.protein() for cds in coding]


def read_coding(path: Path, dna: Path | None, reporter: Reporter, bases: bool = True) -> list[Cds]:
    """Return every CDS, to be matched with proteins. With ``bases``, translate them too."""
    layout = format_of(path, reporter)
    if layout is Format.FASTA:
        raise InputError("this is FASTA, but GFF3, GTF, GenBank or EMBL is needed.", path)
    if layout in FLAT_FILES:
        coding = read_flat_file(path, reporter)
        check_translations([cds for cds in coding if cds.residues])
    else:
        features, fasta = read_features(read_blocks(path, reporter), path)
        coding = coding_sequences(features)
        if not coding:
            return genes_as_coding(features)
        if not bases or (contigs := _contigs(path, fasta, dna, reporter)) is None:
            return coding
        coding = splice(coding, contigs, features.circular)
    try:
        translate_coding([cds for cds in coding if cds.dna and not cds.residues], path, Silent())
    except InputError as error:
        reporter.warn(f"Took no DNA from {error}")
        for cds in coding:
            cds.dna = cds.residues = ""
    return coding


def _contigs(
    path: Path, fasta: Iterator[Block] | None, dna: Path | None, reporter: Reporter
) -> Iterator[tuple[str, str]] | None:
    if fasta is not None:
        return read_contigs(fasta, path)
    return read_contigs(read_blocks(dna, reporter, streamed=True), dna) if dna else None


def _translated(coding: list[Cds], path: Path, reporter: Reporter) -> list[Cds]:
    """Return the CDS that have a /translation. In a file where none has, translate the DNA."""
    stated = [cds for cds in coding if "translation" in cds.facts]
    bare = [cds for cds in coding if "translation" not in cds.facts and not cds.is_pseudogene]
    if stated:
        check_translations(stated)
        if bare:
            count = counted(len(bare), "CDS feature")
            reporter.warn(f"{path}: left out {count} without /translation.")
        return stated
    if not any(cds.dna for cds in bare):
        raise InputError(
            "this file has no CDS with a /translation, or with DNA to translate. Download the "
            "full, annotated record (.gbff) or its proteins (.faa).",
            path,
        )
    bare = _sound(bare, path, reporter)
    translate_coding(bare, path, reporter)
    return bare


def _sound(coding: list[Cds], path: Path, reporter: Reporter) -> list[Cds]:
    """Leave out each CDS that has a fault, with a warning, unless most of them have."""
    odd = [cds for cds in coding if cds.fault]
    lost = [cds for cds in odd if cds.fault.endswith(LOST)]
    truncated = len(lost) > max(_LOST_GENES, _LOST_SHARE * len(coding))
    if truncated or 2 * len(odd) > len(coding):
        first = (lost if 2 * len(lost) >= len(odd) else odd)[0]
        extent = f" In all, {len(odd):,} of {len(coding):,} CDS features cannot be read."
        raise InputError(first.fault + extent, path, first.line)
    shown, rest = odd[:_NAMED], odd[_NAMED:]
    for cds in shown:
        cause = cds.fault.removesuffix(f" {LOST}")
        reporter.warn(f"{path}, line {cds.line}: left out {quoted(cds.name)}: {cause}")
    if rest:
        names = listed([f"{quoted(cds.name)} (line {cds.line})" for cds in rest])
        advice = f" {LOST}" if len(lost) > _NAMED else ""
        reporter.warn(f"{path}: left out {len(rest):,} more for such causes: {names}.{advice}")
    return [cds for cds in coding if not cds.fault]
