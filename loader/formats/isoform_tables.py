"""Each protein's gene as ``--isoforms`` gives it: in a table, or in annotations."""

from collections import defaultdict
from collections.abc import Collection
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.loader.formats.annotation.coding import Cds
from symbet.loader.formats.annotation.matching import names_of
from symbet.loader.formats.annotation.reading import read_coding
from symbet.loader.formats.assignments import read_isoforms
from symbet.loader.formats.folders import find_annotations
from symbet.loader.formats.genome_files import Format, format_of, genome_name
from symbet.loader.formats.isoforms import GeneTable, overlapping


def read_gene_table(path: Path, genomes: Collection[str], reporter: Reporter) -> GeneTable:
    """Read a table, an annotation, or a folder of annotations that are named after genomes."""
    annotations: dict[str | None, Path] = {}
    if path.is_dir():
        found = find_annotations([path], genomes, reporter)
        annotations |= {genome: files.main for genome, files in found.items()}
    elif _is_annotation(path, reporter):
        # IDs such as g1.t1 recur in every genome that one program annotated.
        annotations[genome_name(path) if genome_name(path) in genomes else None] = path
    else:
        return read_isoforms(path, reporter)
    table = {
        (genome, protein): gene
        for genome, file in annotations.items()
        for protein, gene in _genes(file, reporter).items()
    }
    if not table:
        raise InputError("no CDS here has a transcript or a locus tag that names its gene.", path)
    return table


def _is_annotation(path: Path, reporter: Reporter) -> bool:
    try:
        return format_of(path, reporter) is not Format.FASTA
    except InputError:
        return False


def _genes(path: Path, reporter: Reporter) -> dict[str, str]:
    by_gene: dict[str, list[Cds]] = defaultdict(list)
    for cds in read_coding(path, None, reporter, bases=False):
        if cds.gene:
            by_gene[cds.gene].append(cds)
    genes: dict[str, str] = {}
    for gene, coding in sorted(by_gene.items(), reverse=True):
        loci = overlapping(coding, Cds.locus) if coding[0].doubtful else [coding]
        for number, isoforms in enumerate(loci):
            genes |= {name: f"{gene} {number}" for cds in isoforms for name in names_of(cds)}
    return genes
