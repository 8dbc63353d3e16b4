"""In-paralog sets: the genes that one lineage duplicated after it parted from all others."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from symbet.algorithms.components import component_labels
from symbet.algorithms.forest import flatten, join
from symbet.core.kernels import kernel
from symbet.core.protein_hits import Leads, ProteinHits, leads_at
from symbet.core.records import Flags, Floats, Graph, Hits, Ints, Longs

_NONE, _SEVERAL = -1, -2


class _Evidence(NamedTuple):
    """The hits between proteins, with 0 bits for those that do not count, and the occurrences."""

    leads: Leads
    bits: Floats
    offsets: Longs
    lineages: Ints


def in_paralog_sets(batches: Iterable[Hits], lineage_of: Ints) -> Ints:
    """Return each gene's representative: the first gene of its in-paralog set.

    Two genes of one lineage (a genome, or a clade) are linked if each hits the other more strongly
    than either hits any other lineage. The sets are the connected components of these links.
    Only the hits inside lineages are held in memory.
    """
    best_outside = np.zeros(len(lineage_of), np.float32)
    inner = []
    for hits in batches:
        inside = lineage_of[hits.a] == lineage_of[hits.b]
        inner.append(hits.take(inside))
        np.maximum.at(best_outside, hits.a[~inside], hits.bits_ab[~inside])
        np.maximum.at(best_outside, hits.b[~inside], hits.bits_ba[~inside])
    hits = Hits.concatenate(inner)
    rival = np.maximum(best_outside[hits.a], best_outside[hits.b])
    links = hits.take(np.minimum(hits.bits_ab, hits.bits_ba) > rival)
    graph = Graph.from_edges(len(lineage_of), links.a, links.b)
    return component_labels(graph.offsets, graph.neighbours)


def in_paralog_sets_of_proteins(found: ProteinHits, counted: Flags, lineage_of: Ints) -> Ints:
    """Return the same from the flagged hits between proteins, without listing pairs of genes."""
    occurrences = found.occurrences
    lineages = np.empty(len(occurrences.genomes), np.int32)
    lineages[occurrences.of_gene] = lineage_of
    bits = np.where(counted, found.hits.bits_ab, np.float32(0))
    evidence = _Evidence(found.leads, bits, occurrences.offsets, lineages)
    root, linked = np.arange(len(lineages)), np.zeros(len(lineages), np.bool_)
    _link(evidence, _best_outside(evidence), root, linked)
    genes = np.arange(len(lineage_of), dtype=np.int32)
    sets, first = root[occurrences.of_gene], np.full(len(lineages), len(genes), np.int32)
    np.minimum.at(first, sets, genes)
    return np.where(linked[occurrences.of_gene], first[sets], genes)


@kernel
def _sole_lineage(evidence: _Evidence, side: int, leading: bool) -> int:
    """Return the one lineage of the opposite protein's occurrences, or of those where it leads."""
    other, sole = evidence.leads.proteins[side ^ 1], _NONE
    start = evidence.offsets[other]
    for place in range(evidence.offsets[other + 1] - start):
        if not leading or leads_at(evidence.leads, side, place):
            if sole != _NONE and sole != evidence.lineages[start + place]:
                return _SEVERAL
            sole = evidence.lineages[start + place]
    return sole


@kernel
def _best_outside(evidence: _Evidence) -> Floats:
    """Return each occurrence's best score in another lineage."""
    leads, bits, offsets, lineages = evidence
    best, everywhere = np.zeros(len(lineages), np.float32), np.zeros(len(offsets), np.float32)
    for side, protein in enumerate(leads.proteins):
        score = bits[side >> 1]
        if score <= everywhere[protein]:
            continue
        led, present = _sole_lineage(evidence, side, True), _sole_lineage(evidence, side, False)
        if led == _SEVERAL:
            everywhere[protein] = score
        for place, own in enumerate(range(offsets[protein], offsets[protein + 1])):
            if (led != _NONE and led != lineages[own]) or (
                present != lineages[own] and leads_at(leads, side ^ 1, place)
            ):
                best[own] = max(best[own], score)
    return best


@kernel
def _link(evidence: _Evidence, rivals: Floats, root: Longs, linked: Flags) -> None:
    """Join the occurrences that are in-paralogs, and flag them.

    In a lineage, an occurrence where one protein leads is a hit for all those of the other. So the
    first of each kind stands for the rest.
    """
    leads, bits, offsets, lineages = evidence
    weakest = np.array([rivals[offsets[p] : offsets[p + 1]].min() for p in range(len(offsets) - 1)])
    count = lineages.max() + 1 if len(lineages) else 0
    leader, partner = np.full(count, _NONE), np.full(count, _NONE)
    for side, protein in enumerate(leads.proteins):
        score, other = bits[side >> 1], leads.proteins[side ^ 1]
        if score <= weakest[protein] or score <= weakest[other]:
            continue
        owns, others = (
            range(offsets[protein], offsets[protein + 1]),
            range(offsets[other], offsets[other + 1]),
        )
        for own in owns:
            if score > rivals[own]:
                partner[lineages[own]] = own
        for place, theirs in enumerate(others):
            lineage = lineages[theirs]
            if score > rivals[theirs] and partner[lineage] >= 0 and leads_at(leads, side, place):
                leader[lineage], linked[theirs] = theirs, True
                join(root, theirs, partner[lineage])
        for own in owns:
            if score > rivals[own] and leader[lineages[own]] >= 0:
                linked[own] = True
                join(root, own, leader[lineages[own]])
        for own in owns:
            leader[lineages[own]] = partner[lineages[own]] = _NONE
    flatten(root)
