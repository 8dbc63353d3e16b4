"""The part of the SymBet graph in which an update can have changed a COG.

Call a gene *touched* if it is new, or its in-paralog set or its lineage changed. Every edge that
came or went ends at a touched gene or at one that left. So an old COG can only have changed if it
held such a gene, or if a new triangle lies on one of its edges, both of whose ends are then
neighbours of a touched gene. The region holds the touched genes, their neighbours and those COGs.

A COG that did not change may still have a triangle inside the region, where it would be found as a
fragment. So a COG with three vertices inside is taken in whole, until there is none left. The COGs
of the subgraph that the region induces are then exactly the successors of the old COGs in it.
"""

from dataclasses import dataclass

import numpy as np

from symbet.core.records import Flags, Groups, Ints


@dataclass(frozen=True)
class Region:
    """Flags of the genes inside, and of the old COGs to compute again."""

    genes: Flags
    cogs: Flags


def changed_sets(old_representative: Ints, survivor: Ints, representative: Ints) -> Flags:
    """Flag the genes whose in-paralog set is not an old set with the same members.

    ``survivor`` gives each old gene's new number, or -1.
    """
    count = len(representative)
    stays = survivor >= 0
    before, size_before = np.full(count, -1), np.zeros(count, np.int64)
    before[survivor[stays]] = survivor[old_representative[stays]]
    size_before[survivor[stays]] = np.bincount(old_representative)[old_representative[stays]]
    differs = (before != representative) | (
        size_before != np.bincount(representative)[representative]
    )
    return np.isin(representative, representative[differs])


def find_region(cogs: Groups, hit: Flags, near: Flags, representative: Ints) -> Region:
    """Grow the region.

    Args:
        cogs: The old COGs, without the genes that left.
        hit: Flags of the COGs that held a touched gene or one that left.
        near: Flags of the touched genes and their SymBets.
    """
    vertices = cogs.renumber(representative)
    owners = vertices.owners()
    inside = np.zeros(len(representative), np.bool_)
    inside[representative[near]] = True

    def with_inside(least: int) -> Flags:
        return np.bincount(owners[inside[vertices.members]], minlength=len(cogs)) >= least

    stale, grown = np.zeros_like(hit), hit | with_inside(2)
    while grown.sum() > stale.sum():
        stale = grown
        inside[vertices.members[stale[owners]]] = True
        grown = stale | with_inside(3)
    return Region(inside[representative], stale)
