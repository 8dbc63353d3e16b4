"""What bundles tell of the SymBet graph, without listing its edges.

>>> bundles = Bundles(*map(np.int32, ([0, 0, 0, 1], [0, 0], [0, 1])))
>>> symbet_counts(bundles, genome_of=np.int32([0, 1, 2, 2])).tolist()
[8, 2]
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from symbet.algorithms.stringency.bundled import bundle_components
from symbet.core.bundles import Bundles
from symbet.core.records import Flags, Groups, Ints, Longs, offsets_of, pair_codes

_CELLS_A_PAGE = 4_000_000
#: Components go together until their genes have this many SymBets, counted at both ends.
_BATCH_ENDS = 2_000_000


def symbet_counts(bundles: Bundles, genome_of: Ints) -> Longs:
    """Return the sum of the numbers of SymBets that the genes of each bundle have."""
    count, genomes = len(bundles), int(genome_of.max(initial=0)) + 1
    genes = _table(bundles.members.owners(), genome_of[bundles.members.members], count, genomes)
    links = _table(bundles.linked.owners(), bundles.linked.members, count, count)
    sizes = bundles.members.sizes
    counts = np.asarray(sizes * (links @ sizes), np.int64)
    for start in range(0, count, step := _CELLS_A_PAGE // genomes + 1):
        rows = slice(start, start + step)
        counts[rows] -= (links[rows] @ genes).multiply(genes[rows]).sum(axis=1)
    return counts


def component_batches(bundles: Bundles, representative: Ints, inside: Flags) -> Iterator[Flags]:
    """Yield flags of the genes ``inside``, a few whole components at a time, and once at least."""
    ends = bundles.reach * inside
    if ends.sum() <= _BATCH_ENDS:
        yield inside
        return
    components = bundle_components(bundles, representative)
    work = np.bincount(components.owners(), ends[components.members]).astype(np.int64)
    batch_of = np.zeros(len(inside), np.int64)
    batch_of[components.members] = (offsets_of(work)[:-1] // _BATCH_ENDS)[components.owners()]
    for batch in np.unique(batch_of[inside]).tolist():
        yield inside & (batch_of == batch)


def symbets_among(bundles: Bundles, inside: Flags, lineage_of: Ints) -> tuple[Ints, Ints]:
    """List the SymBets between the flagged genes of different lineages, the lower gene first."""
    own = bundles.among(inside)
    a, b = own.partners(own.members.members)
    kept = (a < b) & (lineage_of[a] != lineage_of[b])
    return a[kept], b[kept]


def spanning_symbets(bundles: Bundles, lineage_of: Ints) -> tuple[Ints, Ints]:
    """Return a few SymBets between lineages, which connect just the genes that all of them do.

    Genes of three lineages stand for a bundle: whatever a linked gene's lineage, it is a SymBet of
    two of them. Each gene is then tied to its bundle's partners, by two of different lineages.
    """
    leaders = _one_a_lineage(bundles.members, lineage_of, 3)
    near = leaders.take(bundles.linked.members)
    around = Groups.from_pairs(len(bundles), bundles.linked.owners()[near.owners()], near.members)
    genes = bundles.members.members
    among = around.take(bundles.of_gene[leaders.members])
    ties = _one_a_lineage(around, lineage_of, 2).take(bundles.of_gene[genes])
    a = np.concatenate([leaders.members[among.owners()], genes[ties.owners()]])
    b = np.concatenate([among.members, ties.members])
    apart = lineage_of[a] != lineage_of[b]
    return a[apart], b[apart]


def _one_a_lineage(groups: Groups, lineage_of: Ints, most: int) -> Groups:
    """Keep the first gene of each of a group's first few lineages."""
    codes = pair_codes(groups.owners(), lineage_of[groups.members])
    codes, first = np.unique(codes, return_index=True)
    owners = codes >> 32
    kept = np.arange(len(codes)) - np.searchsorted(owners, owners) < most
    return Groups.from_pairs(len(groups), owners[kept], groups.members[first[kept]])


def _table(rows: Ints, columns: Ints, height: int, width: int) -> "csr_array[np.int64]":
    return csr_array((np.ones(len(rows), np.int64), (rows, columns)), (height, width))
