"""Places and DNA from an annotation, for proteins that another file gave."""

from dataclasses import replace

from symbet.core.errors import InputError
from symbet.core.positions import CodingDna, Positions
from symbet.core.progress import Reporter
from symbet.core.records import Proteome
from symbet.core.wording import counted, listed, quoted
from symbet.loader.formats.annotation.coding import Cds
from symbet.loader.formats.annotation.matching import CodingIndex
from symbet.loader.formats.annotation.reading import read_coding
from symbet.loader.formats.annotation.translation import dna_for
from symbet.loader.formats.assemblies import GenomeFiles
from symbet.loader.formats.proteins import NO_LOCUS, Locus, Protein


def positions_of(loci: list[Locus]) -> Positions | None:
    known = loci.count(NO_LOCUS) < len(loci)
    return Positions.from_columns(*zip(*loci, strict=True)) if known else None


def dna_of(genes: list[str]) -> CodingDna | None:
    return CodingDna.pack(genes) if any(genes) else None


def with_annotation(
    proteins: list[Protein], files: GenomeFiles, reporter: Reporter
) -> list[Protein]:
    """Return proteins as the annotation beside them has them: with genes, and once a locus."""
    if files.annotation is None:
        return proteins
    try:
        index = CodingIndex(read_coding(files.annotation, files.dna, reporter))
    except InputError as error:
        reporter.warn(f"Read {files.main} without the positions and isoforms of {error}")
        return proteins
    annotated, unmatched = [], []
    for protein in proteins:
        loci = index.loci(protein.id, len(protein.sequence), protein.locus.tag)
        annotated += [_annotated(protein, cds) for cds in loci] or [protein]
        unmatched += [] if loci else [quoted(protein.id)]
    if unmatched:
        count = counted(len(unmatched), "protein")
        reporter.note(f"{files.annotation} lacks {count} of {files.main}: {listed(unmatched)}.")
    return annotated


def _annotated(protein: Protein, cds: Cds) -> Protein:
    named = cds.gene and (not cds.doubtful or not protein.gene or protein.doubtful)
    gene = (cds.gene, cds.doubtful) if named else (protein.gene, protein.doubtful)
    locus, dna = _merged(cds.locus(), protein.locus), _dna(cds, protein.sequence)
    return Protein(*protein[:4], *gene, locus, dna)


def with_positions(
    proteome: Proteome, files: GenomeFiles, reporter: Reporter
) -> tuple[Proteome, list[str]]:
    """Return a genome with the places that an annotation gives, and the genes that it lacks.

    The genes stay as they are, so that it makes no difference when positions are given.
    """
    index = CodingIndex(read_coding(files.main, files.dna, reporter))
    loci = _loci(proteome)
    dna = proteome.dna.unpack() if proteome.dna else [""] * len(proteome)
    ids, unmatched, copied, genes = set(proteome.ids), [], [], []
    for gene, (name, sequence) in enumerate(zip(proteome.ids, proteome.sequences, strict=True)):
        if not (found := index.loci(name, len(sequence), loci[gene].tag)):
            unmatched.append(name)
            continue
        cds = found[0]
        locus = _merged(cds.locus(), loci[gene])
        # One string then serves as both, which saves a tenth of a large project's memory.
        loci[gene] = Locus(*locus[:5], name) if locus.tag == name else locus
        if cds.dna:
            dna[gene] = _dna(cds, sequence) or dna[gene]
        if len(found) > 1 and found[1].gene != cds.gene and f"{name}-2" not in ids:
            copied.append(quoted(name))
        if cds.gene and not cds.doubtful:
            genes.append(cds.gene)
    if copied:
        reporter.warn(
            f"{files.main} has {counted(len(copied), 'protein')} at several loci: {listed(copied)}."
            " Each got the first. To count each locus as a gene, put the file beside the proteins."
        )
    if isoforms := len(genes) - len(set(genes)):
        reporter.warn(
            f"{proteome.name}: by {files.main}, {isoforms:,} of its genes are further isoforms. "
            "To drop them, give that file as --isoforms too."
        )
    return replace(proteome, positions=positions_of(loci), dna=dna_of(dna)), unmatched


def _loci(proteome: Proteome) -> list[Locus]:
    if proteome.positions is None:
        return [NO_LOCUS] * len(proteome)
    rows = zip(*proteome.positions.columns().values(), strict=True)
    return [
        Locus._make(cell or blank for cell, blank in zip(row, NO_LOCUS, strict=True))
        for row in rows
    ]


def _merged(new: Locus, old: Locus) -> Locus:
    if old is NO_LOCUS:
        return new
    place = new if new.contig else old
    return Locus(*place[:4], new.symbol or old.symbol, new.tag or old.tag)


def _dna(cds: Cds, sequence: str) -> str:
    return dna_for(sequence, cds.dna, cds.residues) if cds.dna else ""
