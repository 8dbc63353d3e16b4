"""Cutting a protein where its homologs are cut.

The search keeps few partners, so a fused protein may lack the witnesses that its homologs have.
Left whole, it would still tie its parts' families together.
"""

import numpy as np

from symbet.algorithms.domains.cuts import SHORTEST_PART
from symbet.algorithms.domains.spans import Aligner, Spans
from symbet.core.catalog import DistinctProteins
from symbet.core.records import Flags, Groups, Hits, Ints

#: The share of the bits across a place that must be those of homologs which are cut there.
INHERITED_SHARE = 0.6


def with_inherited(cuts: Groups, proteins: DistinctProteins, hits: Hits, align: Aligner) -> Groups:
    """Add cuts to the proteins that have none. Inherited cuts are not passed on."""

    def aligned(rows: Flags) -> Spans:
        return align(proteins.sequences, hits.a[rows], hits.b[rows], hits.coverage[rows])

    is_cut = cuts.sizes > 0
    with_cut = aligned(is_cut[hits.a] != is_cut[hits.b]).from_both_sides()
    with_cut = with_cut.take(is_cut[with_cut.b])
    offers, places = _offers(with_cut, cuts)
    is_heir = np.bincount(offers.a, minlength=len(cuts)) > 0
    uncut = ~is_cut[hits.a] & ~is_cut[hits.b] & (hits.a != hits.b)
    with_uncut = aligned(uncut & (is_heir[hits.a] | is_heir[hits.b])).from_both_sides()
    owners, members = cuts.owners().tolist(), cuts.members.tolist()
    for heir in np.flatnonzero(is_heir).tolist():
        own = offers.rows_of(heir)
        homologs = [spans.take(spans.rows_of(heir)) for spans in (with_cut, with_uncut)]
        accepted = _accepted(places[own], offers.take(own), homologs)
        owners += [heir] * len(accepted)
        members += accepted
    return Groups.from_pairs(len(cuts), owners, members)


def _offers(spans: Spans, cuts: Groups) -> tuple[Spans, Ints]:
    """Repeat each alignment for each cut of ``b`` that it crosses, with that place in ``a``."""
    theirs = cuts.take(spans.b)
    spans = spans.take(theirs.owners())
    along = (theirs.members - spans.start_b) / np.maximum(spans.end_b - spans.start_b, 1)
    places = np.rint(spans.start_a + along * (spans.end_a - spans.start_a)).astype(np.int32)
    crosses = _cross(spans, places)
    return spans.take(crosses), places[crosses]


def _cross(spans: Spans, place: Ints | int) -> Flags:
    return (spans.start_a + SHORTEST_PART <= place) & (place <= spans.end_a - SHORTEST_PART)


def _accepted(places: Ints, offers: Spans, homologs: list[Spans]) -> list[int]:
    """Vote on each place, that of the closest homolog first. Offers near it count for it."""
    accepted: list[int] = []
    bits, undecided = np.rint(offers.bits), np.ones(len(places), np.bool_)
    while undecided.any():
        place = int(places[np.argmax(np.where(undecided, bits, -1))])
        near = np.abs(places - place) < SHORTEST_PART
        across = sum(
            np.rint(spans.bits[_cross(spans, place)]).sum(dtype=float) for spans in homologs
        )
        if bits[near].sum(dtype=float) >= INHERITED_SHARE * across:
            accepted.append(place)
        undecided &= ~near
    return sorted(accepted)
