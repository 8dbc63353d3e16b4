"""Which new group keeps which old group's ID, and what became of the others.

Two groups are *linked* if they share enough genes. Their closeness is the Jaccard index over the
genes that exist both before and after, so that a genome's arrival alone does not lower it. Links
are taken closest first, then by more shared genes, the older ID, and the new groups' order. Each
passes the ID on unless one of its ends is taken.
"""

from dataclasses import dataclass

import numpy as np

from symbet.core.kernels import kernel
from symbet.core.records import Flags, Groups, Ints, Longs


@dataclass(frozen=True)
class Succession:
    """The links, closest first, and the IDs passed on.

    Attributes:
        heir: For each old group, the new one that keeps its ID, or -1.
        predecessor: For each new group, the old one whose ID it keeps, or -1.
    """

    old: Longs
    new: Longs
    shared: Longs
    heir: Ints
    predecessor: Ints


def succeed(old: Groups, new: Groups, kinds: tuple[Flags, Flags], least_shared: int) -> Succession:
    """Match old groups, oldest first, to new ones.

    Both hold only the genes that exist before and after, numbered alike. An ID passes only
    between groups whose entries in ``kinds`` are equal.
    """
    gene_count = int(max(old.members.max(initial=0), new.members.max(initial=0))) + 1
    homes = Groups.from_pairs(gene_count, new.members, new.owners())
    links = _links(old.offsets, old.members, homes.offsets, homes.members, len(new), least_shared)
    a, b, shared = links.T
    closeness = shared / (old.sizes[a] + new.sizes[b] - shared)
    order = np.lexsort((-shared, -closeness))  # Stable, and the links come sorted by both ends.
    a, b, shared = a[order], b[order], shared[order]
    heir, predecessor = np.full(len(old), -1, np.int32), np.full(len(new), -1, np.int32)
    alike = kinds[0][a] == kinds[1][b]
    _pass_on(a[alike], b[alike], heir, predecessor)
    return Succession(a, b, shared, heir, predecessor)


@kernel
def _links(
    offsets: Longs, genes: Ints, home_offsets: Longs, homes: Ints, new_count: int, least: int
) -> Longs:
    """Return a row (old group, new group, shared genes) for each link."""
    links = np.empty((1024, 3), np.int64)
    shared = np.zeros(new_count, np.int64)
    size = 0
    for old in range(len(offsets) - 1):
        lowest, highest = new_count, -1
        for gene in genes[offsets[old] : offsets[old + 1]]:
            for new in homes[home_offsets[gene] : home_offsets[gene + 1]]:
                shared[new] += 1
                lowest, highest = min(lowest, new), max(highest, new)
        for new in range(lowest, highest + 1):
            if shared[new] >= least:
                if size == len(links):
                    links = np.concatenate((links, links))
                links[size, 0], links[size, 1], links[size, 2] = old, new, shared[new]
                size += 1
            shared[new] = 0
    return links[:size]


@kernel
def _pass_on(old: Longs, new: Longs, heir: Ints, predecessor: Ints) -> None:
    for link in range(len(old)):
        if heir[old[link]] < 0 and predecessor[new[link]] < 0:
            heir[old[link]] = new[link]
            predecessor[new[link]] = old[link]
