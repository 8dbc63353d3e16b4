"""Files and folders to checked proteomes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.records import Proteome
from symbet.loader.formats.assignments import read_gene_map, read_isoforms
from symbet.loader.formats.fasta import read_fasta
from symbet.loader.formats.genbank import read_genbank
from symbet.loader.formats.genome_files import (
    Format,
    annotation_beside,
    find_genome_files,
    format_of,
    genome_name,
)
from symbet.loader.formats.gff import read_gff, read_gff_genes
from symbet.loader.formats.proteins import DNA_ADVICE, MAX_RESIDUES, Protein, is_dna, too_long
from symbet.loader.formats.spellings import short_forms
from symbet.loader.formats.text import LOG
from symbet.loader.formats.wording import counted, listed, quoted

#: Characters in an ID. Neo4j cannot index a key of more than about 8,000 bytes.
MAX_ID = 1_000

_READERS = {Format.FASTA: read_fasta, Format.GENBANK: read_genbank, Format.GFF3: read_gff}

_Genomes = Iterator[tuple[str, list[Protein]]]


def read_proteomes(
    paths: Sequence[Path],
    gene_map: Path | None = None,
    isoforms: Path | None = None,
    reporter: Reporter = LOG,
) -> list[Proteome]:
    """Read and check proteomes, and return them sorted by name, with genes sorted by ID.

    Args:
        paths: FASTA, GenBank or GFF3 files, or folders of them. Each file is one genome.
        gene_map: A table of each gene's genome, for files that pool several genomes.
        isoforms: A table of each protein's gene. Only a gene's longest protein is kept.
    """
    files = find_genome_files(paths, reporter)
    if not files:
        raise InputError("No proteomes were given. Name their files or their folder.")
    gene_of = read_isoforms(isoforms, reporter) if isoforms else {}
    genomes = _pooled(files, gene_map, reporter) if gene_map else _one_a_file(files, reporter)
    proteomes, tabled = [], 0
    for name, proteins in genomes:
        if gene_of:
            genes = _tabled_genes(name, proteins, gene_of)
            tabled += len(genes)
            proteins = _with_genes(proteins, genes)
        proteomes.append(_proteome(name, proteins, reporter))
    if gene_of and not tabled:
        raise InputError(
            f"none of its proteins, such as {quoted(next(iter(gene_of))[1])}, is in the proteomes. "
            "Its columns are protein (the first word of a header) and gene.",
            isoforms,
        )
    return sorted(proteomes, key=lambda proteome: proteome.name)


def read_proteins(path: Path, reporter: Reporter = LOG) -> list[Protein]:
    """Return one file's proteins, each ID once, with all isoforms."""
    proteins = _distinct(_READERS[format_of(path, reporter)](path, reporter), path, reporter)
    if not proteins:
        raise InputError("the file has headers but no sequences.", path)
    if is_dna([protein.sequence for protein in proteins]):
        raise InputError(DNA_ADVICE, path)
    if annotation := annotation_beside(path):
        return _with_genes(proteins, read_gff_genes(annotation, reporter))
    return proteins


def _distinct(proteins: Iterable[Protein], path: Path, reporter: Reporter) -> list[Protein]:
    by_id: dict[str, Protein] = {}
    repeated: dict[str, None] = {}
    empty: dict[str, int] = {}
    for protein in proteins:
        if len(protein.sequence) > MAX_RESIDUES:
            raise too_long(protein.id, protein.sequence, path, protein.line)
        if len(protein.id) > MAX_ID or not protein.id.isprintable():
            cause = (
                f"an ID is at most {MAX_ID:,} printable characters, unlike {quoted(protein.id)}."
            )
            raise InputError(cause, path, protein.line)
        if not protein.sequence:
            empty.setdefault(protein.id, protein.line)
        elif (earlier := by_id.setdefault(protein.id, protein)) is not protein:
            by_id[protein.id] = _merged(earlier, protein, path)
            repeated[protein.id] = None
    if repeated:
        reporter.warn(
            f"{path}: merged the copies of {counted(len(repeated), 'repeated ID')}, whose "
            f"sequences are equal: {listed([quoted(name) for name in repeated])}."
        )
    if empty and by_id:
        places = [f"{quoted(name)} (line {line})" for name, line in empty.items()]
        reporter.warn(
            f"{path}: left out {counted(len(empty), 'empty sequence')}: {listed(places)}."
        )
    return list(by_id.values())


def _merged(earlier: Protein, later: Protein, path: Path) -> Protein:
    if earlier.sequence != later.sequence:
        raise InputError(
            f"{quoted(later.id)} was already used on line {earlier.line} for a different "
            "sequence. IDs must be unique within a genome.",
            path,
            later.line,
        )
    # The choice must not depend on which copy comes first.
    return min(earlier, later, key=lambda p: (not p.description, p.description, p.gene))


def _one_a_file(files: Sequence[Path], reporter: Reporter) -> _Genomes:
    file_of: dict[str, Path] = {}
    for file in files:
        name = genome_name(file)
        if not name.isprintable():
            raise InputError("a genome's name cannot hold control characters. Rename it.", file)
        if file.is_fifo() and name == file.name:
            reporter.warn(f"{file} is a pipe, so its genome is named {quoted(name)}.")
        if file_of.setdefault(name, file) != file:
            raise InputError(
                f"{file_of[name]} and {file} would both be the genome {quoted(name)}. "
                "Rename or remove one."
            )
    with reporter.stage("Reading proteomes", len(files)) as advance:
        for name, file in file_of.items():
            yield name, read_proteins(file, reporter)
            advance(1)


def _pooled(files: Sequence[Path], gene_map: Path, reporter: Reporter) -> _Genomes:
    genome_of = read_gene_map(gene_map, reporter)
    unused = dict.fromkeys(genome_of)
    genomes: dict[str, dict[str, Protein]] = defaultdict(dict)
    for file in files:
        unmapped = []
        for protein in read_proteins(file, reporter):
            key = next((k for k in (protein.id, *short_forms(protein.id)) if k in genome_of), None)
            if key is None:
                unmapped.append(protein)
                continue
            unused.pop(key, None)
            earlier = genomes[genome_of[key]].setdefault(protein.id, protein)
            if earlier.sequence != protein.sequence:
                cause = f"{quoted(protein.id)} has another sequence in an earlier file."
                raise InputError(f"{cause} Pooled IDs must be unique.", file, protein.line)
        if unmapped:
            raise InputError(
                f"{gene_map} gives no genome for {listed([quoted(p.id) for p in unmapped])}. "
                "It needs a row of gene and genome for every protein.",
                file,
                unmapped[0].line,
            )
    if unused:
        reporter.warn(
            f"{gene_map} names {counted(len(unused), 'gene')} without a sequence: "
            f"{listed([quoted(gene) for gene in unused])}."
        )
    return ((name, list(proteins.values())) for name, proteins in genomes.items())


def _tabled_genes(
    genome: str, proteins: list[Protein], gene_of: Mapping[tuple[str | None, str], str]
) -> dict[str, str]:
    genes = {}
    for protein in proteins:
        names = (protein.id, *short_forms(protein.id))
        keys = ((owner, name) for name in names for owner in (genome, None))
        if gene := next((gene_of[key] for key in keys if key in gene_of), None):
            genes[protein.id] = gene
    return genes


def _with_genes(proteins: list[Protein], genes: Mapping[str, str]) -> list[Protein]:
    return [p._replace(gene=genes[p.id]) if p.id in genes else p for p in proteins]


def _proteome(name: str, proteins: list[Protein], reporter: Reporter) -> Proteome:
    """Keep each gene's longest protein, and of equally long ones the first by ID."""
    if name.startswith("#"):
        raise InputError(f"The genome {quoted(name)} would be a comment in tables. Drop its #.")
    proteins = sorted(proteins, key=lambda protein: protein.id)
    longest: dict[str, Protein] = {}
    for protein in proteins:
        if protein.gene and len(protein.sequence) > len(
            longest.setdefault(protein.gene, protein).sequence
        ):
            longest[protein.gene] = protein
    kept = [p for p in proteins if not p.gene or longest[p.gene] is p]
    if dropped := len(proteins) - len(kept):
        reporter.warn(f"{name}: kept each gene's longest isoform, and dropped {dropped:,} others.")
    return Proteome(
        name, [p.id for p in kept], [p.description for p in kept], [p.sequence for p in kept]
    )
