"""Each family's alignment, and the concatenated alignment of the core."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from symbet.algorithms.trees.alignment import Alignment
from symbet.core.errors import InputError
from symbet.core.records import Groups, Ints, offsets_of, pair_codes
from symbet.core.wording import listed
from symbet.queries.exports.fasta import fasta_record, header_prefixes, record
from symbet.queries.exports.gene_trees import Forest
from symbet.queries.exports.reading import GENES_A_PAGE, Gene, stream_genes
from symbet.queries.positions import read_digests, read_genome_dna
from symbet.queries.trees.gene_trees import StoredTree
from symbet.queries.trees.hogs import read_hogs
from symbet.store.project import Store

#: Gives the alignment of distinct proteins in alphabetical order.
Aligner = Callable[[Sequence[str]], Alignment]

FILE_NAME = re.compile(r"ST\d{6,}\.faa")


@dataclass(frozen=True)
class CoreAlignment:
    """The single-copy HOGs at the root, side by side.

    Attributes:
        starts: The first column of each HOG, and then the width.
        rows: For each genome and each of its genes: the gene, its HOG's place, its protein, and
            the columns of its residues within that HOG.
    """

    forest: Forest
    ids: list[str]
    starts: list[int]
    rows: list[list[tuple[int, int, str, Ints]]]


def aligned_rows(sequences: Sequence[str], align: Aligner) -> list[str]:
    """Return the row of each of a family's genes, given its protein."""
    proteins = sorted(set(sequences))
    rows = dict(zip(proteins, align(proteins).rows(proteins), strict=True))
    return [rows[sequence] for sequence in sequences]


def family_files(forest: Forest, align: Aligner) -> Iterator[tuple[str, str]]:
    prefixes = header_prefixes(forest.genes.catalog.names)
    for stored, genes in _with_sequences(forest, forest):
        if not FILE_NAME.fullmatch(name := f"{stored.id}.faa"):
            raise InputError(f'"{stored.id}" is not an ID that symbet gave, so it names no file.')
        rows = aligned_rows([gene.sequence for gene in genes], align)
        aligned = (gene._replace(sequence=row) for gene, row in zip(genes, rows, strict=True))
        yield name, "".join(fasta_record(gene, prefixes[gene.genome]) for gene in aligned)


def read_core(forest: Forest, align: Aligner, share: float) -> CoreAlignment:
    """Take the HOGs of which this share of the genomes has exactly one gene, and those genes."""
    catalog = forest.genes.catalog
    ids, core = _single_copies(forest, share)
    hog_of, widths = np.full(len(catalog), -1), [0] * len(ids)
    hog_of[core.members] = core.owners()
    rows: list[list[tuple[int, int, str, Ints]]] = [[] for _ in catalog.names]
    wanted = (stored for stored in forest if hog_of[stored.genes].max() >= 0)
    for stored, genes in _with_sequences(forest, wanted):
        proteins = sorted({gene.sequence for gene in genes})
        alignment, number = align(proteins), {text: place for place, text in enumerate(proteins)}
        hogs = hog_of[stored.genes]
        for hog in np.unique(hogs[hogs >= 0]).tolist():
            members = [genes[place] for place in np.flatnonzero(hogs == hog).tolist()]
            own = {p: alignment.columns_of(p) for p in {number[g.sequence] for g in members}}
            used = np.unique(np.concatenate(list(own.values())))
            own = {p: np.searchsorted(used, columns).astype(np.int32) for p, columns in own.items()}
            widths[hog] = len(used)
            for gene in members:
                p = number[gene.sequence]
                rows[catalog.position[gene.genome]].append((gene.number, hog, proteins[p], own[p]))
    return CoreAlignment(forest, ids, offsets_of(widths).tolist(), rows)


def protein_records(core: CoreAlignment) -> Iterator[str]:
    names = header_prefixes(core.forest.genes.catalog.names).values()
    for name, genes in zip(names, core.rows, strict=True):
        yield record(name, _row(core, genes, [protein for _, _, protein, _ in genes], 1))


def dna_records(core: CoreAlignment, store: Store, warn: Callable[[str], None]) -> Iterator[str]:
    """Put each residue's codon in its place."""
    catalog, unknown = core.forest.genes.catalog, 0
    for genome, (name, label) in enumerate(header_prefixes(catalog.names).items()):
        dna, genes = read_genome_dna(store, name) or [], core.rows[genome]
        found = [dna[gene - catalog.offsets[genome]] for gene, *_ in genes]
        unknown += found.count("")
        sizes = [3 * len(protein) for _, _, protein, _ in genes]
        codons = [text[:size].ljust(size, "N") for text, size in zip(found, sizes, strict=True)]
        yield record(label, _row(core, genes, codons, 3))
    if unknown:
        warn(f"The DNA of {unknown:,} core genes is unknown, and is written as N.")


def require_dna(store: Store) -> None:
    if lacking := sorted(name for name, has in read_digests(store.database).items() if not has.dna):
        raise InputError(
            f"The project has no DNA of {listed(lacking)}. Add those genomes as GenBank files, or"
            " as GFF3 with their contigs, or leave out --dna."
        )


def partitions(core: CoreAlignment, letters: int) -> str:
    """Return a NEXUS file for IQ-TREE's -p, for so many letters a residue."""
    sets = (
        f"  charset {hog} = {letters * start + 1}-{letters * end};\n"
        for hog, (start, end) in zip(core.ids, pairwise(core.starts), strict=True)
    )
    return f"#nexus\nbegin sets;\n{''.join(sets)}end;\n"


def _single_copies(forest: Forest, share: float) -> tuple[list[str], Groups]:
    catalog, count = forest.genes.catalog, len(forest.genes.catalog.names)
    ids, _, hogs = read_hogs(forest.database, forest.genes, forest.species, 0)
    codes = pair_codes(hogs.owners(), catalog.genome_of[hogs.members])
    _, first, copies = np.unique(codes, return_index=True, return_counts=True)
    first = first[copies == 1]
    singles = Groups.from_pairs(len(hogs), hogs.owners()[first], hogs.members[first])
    kept = np.flatnonzero((singles.sizes / count >= share) & (singles.sizes > 1))
    if not len(kept):
        best = int(singles.sizes.max(initial=0))
        advice = f" Try --core {100 * best // count / 100:g}." if best > 1 else ""
        raise InputError(
            f"No HOG has exactly one gene in {share:.0%} of the genomes. The most is {best:,} of"
            f" {count:,}.{advice}"
        )
    return [ids[hog] for hog in kept], singles.take(kept)


def _with_sequences(
    forest: Forest, trees: Iterable[StoredTree]
) -> Iterator[tuple[StoredTree, list[Gene]]]:
    waiting = iter(trees)
    while True:
        batch, size = [], 0
        while size < GENES_A_PAGE and (stored := next(waiting, None)):
            batch.append(stored)
            size += len(stored.genes)
        if not batch:
            return
        numbers = np.concatenate([stored.genes for stored in batch])
        genes = stream_genes(forest.database, forest.genes, numbers, sequences=True)
        yield from ((stored, list(islice(genes, len(stored.genes)))) for stored in batch)


def _row(
    core: CoreAlignment, genes: list[tuple[int, int, str, Ints]], texts: list[str], letters: int
) -> str:
    row = np.full((core.starts[-1], letters), ord("-"), np.uint8)
    for (_, hog, _, columns), text in zip(genes, texts, strict=True):
        row[core.starts[hog] + columns] = np.frombuffer(text.encode(), np.uint8).reshape(
            -1, letters
        )
    return row.tobytes().decode()
