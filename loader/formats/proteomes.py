"""Files and folders to checked proteomes, read on several cores."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.limits import available_cores
from symbet.core.processes import map_in_processes
from symbet.core.progress import Reporter
from symbet.core.records import Proteome
from symbet.core.wording import counted, listed, quoted
from symbet.loader.formats.assemblies import GenomeFiles
from symbet.loader.formats.folders import find_annotations, find_genomes, is_stream
from symbet.loader.formats.genome import proteins_of, proteome_of
from symbet.loader.formats.genome_files import content_of, genome_name
from symbet.loader.formats.isoform_tables import read_gene_table
from symbet.loader.formats.isoforms import GeneTable, with_tabled_genes
from symbet.loader.formats.pooled_files import split_pooled
from symbet.loader.formats.positions import with_positions
from symbet.loader.formats.proteins import Protein
from symbet.loader.formats.text import LOG

#: The bytes of input that repay starting one more process.
BYTES_PER_PROCESS = 8 << 20
_PACKING = 3
#: The sets of identical genomes that are named. An outbreak's strains can make hundreds.
_NAMED_SETS = 5


@dataclass(frozen=True)
class _Task:
    """A genome as files, as proteins or as it is stored, and the annotation for its positions."""

    name: str
    source: GenomeFiles | list[Protein] | Proteome
    positions: GenomeFiles | None

    @property
    def paths(self) -> list[Path]:
        given = (self.source, self.positions)
        return [path for files in given if isinstance(files, GenomeFiles) for path in files.paths]


@dataclass
class _Reading(Reporter):
    """What a task gave, with its messages, which wait here so that their order is fixed."""

    proteome: Proteome | None = None
    tabled: int = 0
    unplaced: list[str] = field(default_factory=list)
    messages: list[tuple[bool, str]] = field(default_factory=list)

    def note(self, message: str) -> None:
        self.messages.append((False, message))

    def warn(self, message: str) -> None:
        self.messages.append((True, message))


def read_proteomes(
    paths: Sequence[Path],
    gene_map: Path | None = None,
    isoforms: Path | None = None,
    reporter: Reporter = LOG,
    positions: Sequence[Path] = (),
    stored: Sequence[Proteome] = (),
    threads: int | None = None,
) -> list[Proteome]:
    """Read and check proteomes, and return them sorted by name, with genes sorted by ID.

    Args:
        paths: FASTA, GenBank, EMBL, GFF3 or GTF files, or folders of them.
        gene_map: A table of each gene's genome, for files that pool several genomes.
        isoforms: A table or an annotation with each protein's gene. Its longest protein is kept.
        positions: Annotations that are named after their genomes, or folders of them.
        stored: A project's genomes. Those that ``positions`` names are returned too, with them.
    """
    genomes = find_genomes(paths, reporter)
    if not genomes and not (positions and stored):
        raise InputError("No proteomes were given. Name their files or their folder.")
    sources: dict[str, GenomeFiles | list[Protein] | Proteome] = {}
    sources |= split_pooled(genomes, gene_map, reporter) if gene_map else _named(genomes, reporter)
    table = read_gene_table(isoforms, sources, reporter) if isoforms else {}
    known = {proteome.name: proteome for proteome in stored}
    annotations = find_annotations(positions, known.keys() | sources, reporter) if positions else {}
    fresh = set(sources)
    sources |= {name: known[name] for name in annotations.keys() - fresh}
    tasks = [_Task(name, sources[name], annotations.get(name)) for name in sorted(sources)]
    readings = list(_read_all(tasks, table, reporter, threads or available_cores()))
    if table and not any(reading.tabled for reading in readings):
        raise InputError(
            f"none of its proteins, such as {quoted(next(iter(table))[1])}, is in the proteomes. "
            "A table's columns are protein (the first word of a header) and gene.",
            isoforms,
        )
    proteomes = [reading.proteome for reading in readings if reading.proteome]
    if annotations:
        _report_unplaced(tasks, readings, reporter)
    given = set(paths)
    by_hand = {genome.name: genome.main for genome in genomes if genome.main in given}
    _report_identical((known | {p.name: p for p in proteomes}).values(), fresh, by_hand, reporter)
    return proteomes


def read_proteins(path: Path, reporter: Reporter = LOG) -> list[Protein]:
    """Return one file's proteins, each ID once, with all isoforms."""
    return proteins_of(GenomeFiles(genome_name(path), path), reporter)


def _named(genomes: Sequence[GenomeFiles], reporter: Reporter) -> dict[str, GenomeFiles]:
    by_name: dict[str, GenomeFiles] = {}
    for genome in genomes:
        name, file = genome.name, genome.main
        if not name.isprintable():
            raise InputError("a genome's name cannot hold control characters. Rename it.", file)
        if file.is_fifo() and name == file.name:
            reporter.warn(f"{file} is a pipe, so its genome is named {quoted(name)}.")
        if by_name.setdefault(name, genome) != genome:
            raise InputError(
                f"{by_name[name].main} and {file} would both be the genome {quoted(name)}. "
                "Rename or remove one."
            )
    return by_name


def _read_all(
    tasks: Sequence[_Task], table: GeneTable, reporter: Reporter, threads: int
) -> Iterator[_Reading]:
    """Yield each task's reading. Equal sequences and descriptions become one string in memory."""
    strings: dict[str, str] = {}
    readings = map_in_processes(partial(_read, table), tasks, _processes(tasks, threads))
    with reporter.stage("Reading proteomes", len(tasks)) as advance:
        for reading in readings:
            for is_warning, message in reading.messages:
                (reporter.warn if is_warning else reporter.note)(message)
            if own := reading.proteome:
                descriptions, sequences = (
                    list(map(strings.setdefault, texts, texts))
                    for texts in (own.descriptions, own.sequences)
                )
                reading.proteome = replace(own, descriptions=descriptions, sequences=sequences)
            yield reading
            advance(1)


def _processes(tasks: Sequence[_Task], threads: int) -> int:
    paths = [path for task in tasks for path in task.paths]
    if any(map(is_stream, paths)):
        return 1
    packed = (".gz", ".bz2", ".xz", ".zst")
    size = sum(path.stat().st_size * (_PACKING if path.suffix in packed else 1) for path in paths)
    return min(threads, size // BYTES_PER_PROCESS)


def _read(table: GeneTable, task: _Task) -> _Reading:
    reading, source = _Reading(), task.source
    if not isinstance(source, Proteome):
        proteins = source if isinstance(source, list) else proteins_of(source, reading)
        if table:
            proteins, reading.tabled = with_tabled_genes(task.name, proteins, table)
        source = proteome_of(task.name, proteins, reading)
    if task.positions:
        source, reading.unplaced = with_positions(source, task.positions, reading)
    reading.proteome = source
    return reading


def _report_unplaced(
    tasks: Sequence[_Task], readings: Sequence[_Reading], reporter: Reporter
) -> None:
    """Say which genes their annotations lack, and refuse annotations that place no gene at all."""
    given = [(t, t.positions.main, r) for t, r in zip(tasks, readings, strict=True) if t.positions]
    useless = [(t, path, r) for t, path, r in given if len(r.unplaced) == len(r.proteome or ())]
    for task, path, reading in useless:
        cause = (
            f"it has none of the genes of {task.name}, such as {quoted(reading.unplaced[0])}. "
            "A gene's ID must be its CDS's ID, protein_id or locus_tag, or its transcript's ID."
        )
        if len(useless) == len(given):
            raise InputError(cause, path)
        reporter.warn(f"{path}: {cause}")
    if genes := [f"{task.name}:{gene}" for task, _, reading in given for gene in reading.unplaced]:
        count = counted(len(genes), "gene")
        reporter.warn(f"The annotations give no position for {count}: {listed(genes)}.")
    bare = [t.name for t, r in zip(tasks, readings, strict=True) if not t.positions and _bare(r)]
    if bare:
        count = counted(len(bare), "genome")
        reporter.warn(f"No annotation is named after {count}: {listed(bare)}.")


def _bare(reading: _Reading) -> bool:
    return not (reading.proteome and reading.proteome.positions)


def _report_identical(
    proteomes: Collection[Proteome], fresh: set[str], by_hand: dict[str, Path], reporter: Reporter
) -> None:
    """Name the genomes that have the same proteins: a doubled genome closes false triangles."""
    by_content = defaultdict(list)
    for proteome in proteomes if fresh else ():
        if any(proteome.sequences):
            sequences = frozenset(proteome.sequences)
            by_content[len(sequences), hash(sequences)].append(proteome.name)
    alike = sorted(map(sorted, by_content.values()))
    sets = [names for names in alike if len(names) > 1 and fresh.intersection(names)]
    for names in sets[:_NAMED_SETS]:
        # Whoever names one genome's file in each of several formats is comparing them.
        formats = {content_of(by_hand[name]) for name in names if name in by_hand}
        (reporter.note if len(formats) == len(names) else reporter.warn)(
            f"{listed(names)} have identical proteins. If they are one genome, give it once: "
            "a doubled genome makes COGs of genes that only two organisms have."
        )
    if rest := sets[_NAMED_SETS:]:
        reporter.warn(
            f"So have {sum(map(len, rest)):,} more genomes, in {counted(len(rest), 'set')}. "
            "Among the strains of one clone that is to be expected."
        )
