"""Proteinortho's ``.proteinortho.tsv``."""

from collections.abc import Iterator

import numpy as np

from symbet.core.delimited import tsv_line
from symbet.core.paging import pages
from symbet.core.records import Flags, Groups, Ints, offsets_of
from symbet.queries.exports.grouping import Grouping
from symbet.queries.exports.reading import Symbets, symbet_streams
from symbet.queries.stored import read_representatives

#: The genes of the largest group whose connectivity is computed, which takes cubic time.
LARGEST = 2_000


def table(grouping: Grouping) -> Iterator[str]:
    rule = "commas part its IDs, * means none, and it has no quoting"
    grouping.require_names("proteinortho", r',|^\*$|^"', rule)
    if large := np.count_nonzero(grouping.members.sizes > LARGEST):
        grouping.warn(f"Alg.-Conn. is NA for groups of over {LARGEST:,} genes: {large:,} here.")
    yield tsv_line(["# Species", "Genes", "Alg.-Conn.", *grouping.genomes])
    for (_, columns), score in zip(grouping.by_genome(), _connectivities(grouping), strict=True):
        counts = sum(map(bool, columns)), sum(map(len, columns))
        yield tsv_line([*map(str, counts), score, *(",".join(ids) or "*" for ids in columns)])


def algebraic_connectivity(linked: Flags) -> float:
    """Return the Laplacian's second smallest eigenvalue over the vertex count: 1 for a clique."""
    if len(linked) < 2:
        return 0.0
    laplacian = np.diag(linked.sum(axis=1, dtype=np.float64)) - linked
    # Rounding first keeps the last bits, which vary with the BLAS, from deciding a printed digit.
    return abs(round(float(np.linalg.eigvalsh(laplacian)[1]) / len(linked), 10))


def _connectivities(grouping: Grouping) -> Iterator[str]:
    representative = read_representatives(grouping.database, grouping.genes)
    stream = symbet_streams(grouping.database, grouping.genes)
    positions = np.arange(len(grouping.members))
    for page in pages(grouping.members.sizes.tolist(), LARGEST):
        groups = grouping.members.take(positions[page])
        small = groups.take(np.flatnonzero(groups.sizes <= LARGEST))
        partners = _partners(stream(np.unique(small.members)), len(representative))
        for members in groups:
            if len(members) > LARGEST:
                yield "NA"
            else:
                yield f"{algebraic_connectivity(_links(members, partners, representative)):.3g}"


def _partners(symbets: Iterator[Symbets], gene_count: int) -> Groups:
    """List each gene's SymBets to later genes."""
    found = [np.stack(page[:2]) for page in symbets]
    a, b = np.concatenate([np.empty((2, 0), np.int32), *found], axis=1)
    return Groups(offsets_of(np.bincount(a, minlength=gene_count)), b)


def _links(members: Ints, partners: Groups, representative: Ints) -> Flags:
    """Join a group's genes that are SymBets or in-paralogs. The loops cancel in a Laplacian."""
    linked: Flags = np.equal.outer(representative[members], representative[members])
    for row, gene in enumerate(members.tolist()):
        places = np.searchsorted(members, partners[gene]).clip(max=len(members) - 1)
        linked[row, places[members[places] == partners[gene]]] = True
    return linked | linked.T
