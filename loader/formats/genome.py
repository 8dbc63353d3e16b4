"""One genome's files to its checked proteins."""

from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.records import Proteome
from symbet.core.wording import counted, listed, quoted
from symbet.loader.formats.annotation.reading import read_annotated_proteins
from symbet.loader.formats.assemblies import GenomeFiles
from symbet.loader.formats.copies import with_unique_ids
from symbet.loader.formats.fasta import read_fasta
from symbet.loader.formats.genome_files import Format, format_of
from symbet.loader.formats.headers import with_header_facts
from symbet.loader.formats.isoforms import longest_isoforms
from symbet.loader.formats.positions import dna_of, positions_of, with_annotation
from symbet.loader.formats.proteins import DNA_ADVICE, MAX_RESIDUES, Protein, is_dna, too_long

#: Characters in an ID. Neo4j cannot index a key of more than about 8,000 bytes.
MAX_ID = 1_000


def proteins_of(files: GenomeFiles, reporter: Reporter) -> list[Protein]:
    """Return a genome's proteins, each with an ID of its own, and with all isoforms."""
    path = files.main
    fasta = format_of(path, reporter) is Format.FASTA
    if fasta:
        proteins = with_header_facts(list(read_fasta(path, reporter)))
    else:
        proteins = read_annotated_proteins(path, files.dna, reporter)
    proteins = with_unique_ids(_checked(proteins, path, reporter), path, reporter, not fasta)
    if is_dna([protein.sequence for protein in proteins]):
        raise InputError(DNA_ADVICE, path)
    if files.annotation:
        proteins = with_annotation(proteins, files, reporter)
        return with_unique_ids(proteins, files.annotation, reporter, annotated=True)
    return proteins


def proteome_of(name: str, proteins: list[Protein], reporter: Reporter) -> Proteome:
    """Return a genome with one protein for each gene."""
    if name.startswith("#"):
        raise InputError(f"The genome {quoted(name)} would be a comment in tables. Drop its #.")
    kept = longest_isoforms(name, proteins, reporter)
    ids, descriptions, sequences, _, _, _, loci, dna = map(list, zip(*kept, strict=True))
    return Proteome(name, ids, descriptions, sequences, positions_of(loci), dna_of(dna))


def _checked(proteins: list[Protein], path: Path, reporter: Reporter) -> list[Protein]:
    """Refuse what is past a limit, and leave out empty records."""
    empty: dict[str, int] = {}
    for name, _, sequence, line, _, _, _, _ in proteins:
        if len(name) > MAX_ID or not name.isprintable():
            cause = f"an ID is at most {MAX_ID:,} printable characters, unlike {quoted(name)}."
            raise InputError(cause, path, line)
        if len(sequence) > MAX_RESIDUES:
            raise too_long(name, sequence, path, line)
        if not sequence:
            empty.setdefault(name, line)
    if empty:
        proteins = [protein for protein in proteins if protein.sequence]
    if not proteins:
        raise InputError("the file has headers but no sequences.", path)
    if empty:
        places = [f"{quoted(name)} (line {line})" for name, line in empty.items()]
        reporter.warn(
            f"{path}: left out {counted(len(empty), 'empty sequence')}: {listed(places)}."
        )
    return proteins
