"""Tables that assign one thing to another: gene maps, isoforms and clades."""

import unicodedata
from collections.abc import Collection, Iterable
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.wording import counted, listed, quoted
from symbet.loader.formats.genome_files import name_without_suffixes, tidy_name
from symbet.loader.formats.tables import (
    GENE,
    GENOME,
    Column,
    Row,
    find_header,
    read_columns,
    read_rows,
    select,
)
from symbet.loader.formats.text import LOG

_ISOFORM = Column("protein", "proteinstable isoform peptide transcript sequence accession id")
_LOCUS = Column("gene", "genestable locus locustag parent")
_CLADE = Column("clade", "lineage group cluster species genus family phylum taxon")


def read_gene_map(path: Path, reporter: Reporter = LOG) -> dict[str, str]:
    """Return the genome of each gene, from columns gene and genome, as in COGsoft's p2o.csv."""
    rows = read_columns(path, (GENE, GENOME), reporter)
    tidy = (Row(line, [gene.removeprefix(">"), tidy_name(genome)]) for line, (gene, genome) in rows)
    return _mapping(tidy, "gene", "genome", path)


def read_isoforms(path: Path, reporter: Reporter = LOG) -> dict[tuple[str | None, str], str]:
    """Return the gene of each (genome, protein). The genome is None if no column names it."""
    rows = read_rows(path, reporter)
    if not find_header(rows, (_ISOFORM, _LOCUS, GENOME)):
        pairs = select(rows, (_ISOFORM, _LOCUS), path, reporter)
        return {(None, key): gene for key, gene in _mapping(pairs, "protein", "gene", path).items()}
    by_genome: dict[str, list[Row]] = {}
    for line, (*pair, genome) in select(rows, (_ISOFORM, _LOCUS, GENOME), path, reporter):
        by_genome.setdefault(tidy_name(genome), []).append(Row(line, pair))
    return {
        (genome, protein): gene
        for genome, pairs in by_genome.items()
        for protein, gene in _mapping(pairs, "protein", "gene", path).items()
    }


def read_clades(path: Path, genomes: Collection[str], reporter: Reporter = LOG) -> dict[str, str]:
    """Return the clade of each genome that a table names, also of those not among ``genomes``."""
    known = set(genomes)
    rows = [
        Row(line, [genome_named(name, known), tidy_name(clade)])
        for line, (name, clade) in read_columns(path, (GENOME, _CLADE), reporter)
    ]
    clades = _mapping(rows, "genome", "clade", path)
    _require_one_spelling(rows, path)
    warn_of_unknown_genomes(list(clades), known, "clade", path, reporter)
    return clades


def genome_named(cell: str, known: Collection[str]) -> str:
    """Return the genome that a cell means, which may hold the name of its file."""
    return tidy_name(cell) if tidy_name(cell) in known else name_without_suffixes(cell)


def warn_of_unknown_genomes(
    named: Collection[str], known: Collection[str], what: str, path: Path, reporter: Reporter
) -> None:
    """Refuse a table of ``what`` that names no known genome, and warn if it names others too."""
    unknown = [quoted(genome) for genome in named if genome not in known]
    if known and len(unknown) == len(named):
        raise InputError(
            f"the table names none of the genomes: it has {listed(unknown)}, and they are "
            f"{listed([quoted(name) for name in sorted(known)])}. Its columns are genome, {what}.",
            path,
        )
    if unknown:
        reporter.warn(
            f"{path} names {counted(len(unknown), 'genome')} not in the project: "
            f"{listed(unknown)}. A genome that is added later takes its {what} from this table."
        )


def _require_one_spelling(rows: Iterable[Row], path: Path) -> None:
    """Refuse clades such as "Bacilli" and "bacilli.", which would count as two."""
    first: dict[str, Row] = {}
    for row in rows:
        clade = row.cells[1]
        key = " ".join(unicodedata.normalize("NFKC", clade).casefold().rstrip(".").split())
        earlier = first.setdefault(key, row)
        if earlier.cells[1] != clade:
            raise InputError(
                f"the clade {quoted(clade)} looks like {quoted(earlier.cells[1])} on line "
                f"{earlier.line}. Spell them alike, or give them clearly different names.",
                path,
                row.line,
            )


def _mapping(rows: Iterable[Row], key_name: str, value_name: str, path: Path) -> dict[str, str]:
    first: dict[str, Row] = {}
    for row in rows:
        key, value = row.cells
        earlier = first.setdefault(key, row)
        if earlier.cells[1] != value:
            raise InputError(
                f"the {key_name} {quoted(key)} has the {value_name} {quoted(value)} here, but "
                f"{quoted(earlier.cells[1])} on line {earlier.line}. It can have only one. "
                f"Without a header, the columns are {key_name} and then {value_name}.",
                path,
                row.line,
            )
    return {key: row.cells[1] for key, row in first.items()}
