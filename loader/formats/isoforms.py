"""One protein for each gene, and a warning where isoforms cannot be told from genes."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import TypeVar

from symbet.core.progress import Reporter
from symbet.loader.formats.proteins import Locus, Protein
from symbet.loader.formats.spellings import annotation_forms

Item = TypeVar("Item")

#: The gene of each (genome, protein). The genome is None for a row that holds in all.
GeneTable = Mapping[tuple[str | None, str], str]

# Equal residues in a row that two proteins of one name share only if they share an exon.
_SHARED_RUN = 15
_END = 30
# The shares of a proteome that must look like second isoforms: by description, or by equal ends.
_CALLED_SHARE, _ALIKE_SHARE = 0.02, 0.15
_ALIKE_LEAST = 20
_ISOFORM = re.compile(r",? (?:isoform|transcript variant) \S+", re.IGNORECASE)


def with_tabled_genes(
    genome: str, proteins: list[Protein], table: GeneTable
) -> tuple[list[Protein], int]:
    """Return the proteins with the genes that a table gives them, and how many it gives one."""
    result, tabled = [], 0
    for protein in proteins:
        names = (protein.id, *annotation_forms(protein.id))
        keys = ((owner, name) for name in names for owner in (genome, None))
        if gene := next((table[key] for key in keys if key in table), None):
            protein, tabled = protein._replace(gene=gene, doubtful=False), tabled + 1
        result.append(protein)
    return result, tabled


def longest_isoforms(genome: str, proteins: list[Protein], reporter: Reporter) -> list[Protein]:
    """Keep each gene's longest protein, and of equally long ones the first by ID. Sort by ID."""
    kept, by_gene = [], defaultdict(list)
    for protein in proteins:
        if protein.gene:
            by_gene[protein.gene].append(protein)
        else:
            kept.append(protein)
    _warn_of_isoforms(genome, kept, len(proteins), reporter)
    for namesakes in by_gene.values():
        kept += namesakes if len(namesakes) == 1 else _one_a_gene(namesakes)
    if dropped := len(proteins) - len(kept):
        reporter.warn(
            f"{genome}: kept each gene's longest isoform, and dropped {dropped:,} others."
        )
    return sorted(kept)


def _rank(protein: Protein) -> tuple[int, str]:
    return -len(protein.sequence), protein.id


def _one_a_gene(namesakes: list[Protein]) -> Iterator[Protein]:
    """Yield the longest isoforms. A doubtful name needs an overlap, or else a shared stretch."""
    if not any(protein.doubtful for protein in namesakes):
        yield min(namesakes, key=_rank)
    elif all(protein.locus.contig for protein in namesakes):
        loci = overlapping(namesakes, lambda protein: protein.locus)
        yield from (min(isoforms, key=_rank) for isoforms in loci)
    else:
        seen: set[str] = set()
        for protein in sorted(namesakes, key=_rank):
            text = protein.sequence
            runs = {text[i : i + _SHARED_RUN] for i in range(max(len(text) - _SHARED_RUN, 0) + 1)}
            if seen.isdisjoint(runs):
                yield protein
            seen |= runs


def overlapping(items: list[Item], locus_of: Callable[[Item], Locus]) -> list[list[Item]]:
    """Return the sets of items that are linked by overlaps on one strand of one contig."""
    clusters: list[list[Item]] = []
    reach = ("", -2, 0)
    for item in sorted(items, key=lambda item: itemgetter(0, 3, 1)(locus_of(item))):
        contig, start, end, strand, _, _ = locus_of(item)
        if (contig, strand, start) > reach:
            clusters.append([])
        clusters[-1].append(item)
        reach = max(reach, (contig, strand, end))
    return clusters


def _warn_of_isoforms(
    genome: str, unnamed: Sequence[Protein], total: int, reporter: Reporter
) -> None:
    """Warn if many of the proteins that have no gene look like further isoforms."""
    called = Counter(
        _ISOFORM.sub("", protein.description)
        for protein in unnamed
        if "soform " in protein.description or "transcript variant" in protein.description
    )
    sequences = {protein.sequence for protein in unnamed}
    ends = len({text[:_END] for text in sequences}), len({text[-_END:] for text in sequences})
    by_name, by_ends = called.total() - len(called), len(sequences) - min(ends)
    if by_name > _CALLED_SHARE * total:
        sign = f"{called.total():,} of its {total:,} proteins are described as such"
    elif by_ends > max(_ALIKE_SHARE * total, _ALIKE_LEAST):
        sign = f"{by_ends:,} of its {total:,} proteins start or end exactly as another does"
    else:
        return
    reporter.warn(
        f"{genome} seems to hold isoforms: {sign}. Nothing names their genes, so each counts as a "
        "gene. Give its GFF3 or GTF file, or a table of protein and gene, as --isoforms."
    )
