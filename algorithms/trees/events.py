"""What each node of a rooted gene tree was: a speciation, a duplication, or neither.

A node is a duplication if some genome has genes on both sides of it (species overlap, van der
Heijden et al. 2007). It is a *conflict* if its sides cannot have parted by speciation, but share no
genome, or share so few that transfers explain those more cheaply than losses would. A conflict
parts no orthologs, and so a gene that was transferred into the midst of another clade leaves the
nodes above it as they were.
"""

import numpy as np

from symbet.algorithms.trees.clades import Clades
from symbet.core.kernels import kernel
from symbet.core.records import Bytes, Ints, Longs

GENE, SPECIATION, DUPLICATION, CONFLICT = 0, 1, 2, 3
EVENTS = ("gene", "speciation", "duplication", "conflict")

#: The losses that one transfer is worth, where it would spare a duplication.
_TRANSFER = 2
# Whether a clade has genomes with genes on the left alone, on the right alone, or on both sides.
_LEFT, _RIGHT, _BOTH = 1, 2, 4


def label(genomes: Longs, clades: Clades) -> tuple[Bytes, Longs]:
    """Return each node's event and clade, given the genome of each leaf, and else -1, in preorder.

    A node's clade is the lowest that holds its genes, but for those that a conflict brought in.
    """
    events, homes = np.zeros(len(genomes), np.uint8), genomes.copy()
    _label(genomes, clades.meet, clades.parents, clades.ends, events, homes)
    return events, homes


@kernel
def _label(
    genomes: Longs, meet: Ints, parents: Longs, ends: Longs, events: Bytes, homes: Longs
) -> None:
    spans, sizes = genomes.copy(), np.full(len(genomes), 1, np.int64)
    states = np.full(len(parents), 0, np.int64)
    for node in range(len(genomes) - 1, -1, -1):
        if genomes[node] >= 0:
            continue
        a, b = node + 1, node + 1 + sizes[node + 1]
        span = spans[node] = meet[spans[a], spans[b]]
        home = homes[node] = meet[homes[a], homes[b]]
        sizes[node] += sizes[a] + sizes[b]
        events[node] = CONFLICT if home == homes[a] or home == homes[b] else SPECIATION
        if span == spans[a] or span == spans[b]:
            states[span : ends[span]] = 0
            for below in range(a, b + sizes[b]):
                if genomes[below] >= 0:
                    states[genomes[below]] |= _LEFT if below < b else _RIGHT
            shared = _duplicated(states, meet, parents, span, ends[span])
            if shared >= 0:
                events[node], homes[node] = DUPLICATION, meet[home, shared]
        if events[node] == CONFLICT:
            # The stray is in the wider side, unless that is by far the larger.
            wide, narrow = (a, b) if home == homes[a] else (b, a)
            homes[node] = home if sizes[wide] > 3 * sizes[narrow] else homes[narrow]


@kernel
def _duplicated(states: Longs, meet: Ints, parents: Longs, top: int, end: int) -> int:
    """Return the clade of the genomes on both sides, or -1 if they show no duplication."""
    shared, both, left, right = -1, 0, 0, 0
    for clade in range(top, end):
        left, right = left + (states[clade] == _LEFT), right + (states[clade] == _RIGHT)
        if states[clade] == _LEFT | _RIGHT:
            states[clade], both = _BOTH, both + 1
            shared = clade if shared < 0 else meet[shared, clade]
    if both == 0 or both > min(left, right):
        return shared
    for clade in range(end - 1, top, -1):
        states[parents[clade]] |= states[clade]
    transfers = losses = 0
    for clade in range(top + 1, end):
        if states[clade] != states[parents[clade]]:
            transfers += states[clade] == _BOTH
            losses += states[clade] == _LEFT or states[clade] == _RIGHT
    return -1 if losses >= _TRANSFER * transfers else shared
