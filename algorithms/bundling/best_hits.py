"""SymBets from the hits between proteins, without listing pairs of genes.

An occurrence's *choice* is the list of its best hits in all genomes. The alleles of a family mostly
have the same one. Occurrences with the same choice, which are themselves in the same choices, have
the same SymBets. The time is that of visiting each hit once for each genome of its two proteins.

A choice covers its own genome too, as if that were there twice. Those entries mean nothing, since
SymBets join different genomes, but they make a family's choices equal.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from symbet.core.bundles import Bundles
from symbet.core.kernels import kernel
from symbet.core.protein_hits import Leads, Occurrences, ProteinHits, leads_at
from symbet.core.records import Flags, Floats, Groups, Ints, Longs, offsets_of, pair_codes

_PROTEINS_AT_ONCE = 1000


class _Table(NamedTuple):
    """The hits that count, and each protein's sides of them.

    Attributes:
        share: The share of the best score that ties with it.
        contends: Flags the sides that may be a best hit in some genome.
    """

    occurrences: Occurrences
    leads: Leads
    bits: Floats
    offsets: Longs
    sides: Ints
    share: np.float32
    genome_count: int
    contends: Flags


def bundles_of_proteins(
    found: ProteinHits, counted: Flags, tolerance: float, threads: int = 1
) -> Bundles:
    """Return the SymBets by the flagged hits as bundles, which may be more than are needed."""
    occurrences = found.occurrences
    count = len(occurrences.offsets) - 1
    sides = found.leads.sides(count, counted)
    table = _Table(
        occurrences,
        found.leads,
        found.hits.bits_ab,
        sides.offsets,
        sides.members,
        np.float32(1 - tolerance),
        int(occurrences.genomes.max(initial=0)) + 1,
        np.zeros(2 * len(found.hits), np.bool_),
    )
    runs = list(pairwise([*range(0, count, _PROTEINS_AT_ONCE), count]))
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda run: _flag_contenders(table, *run), runs))
        choices, choice_of = _distinct(pool.map(lambda run: _choices(table, *run), runs))
    labels = choice_of.copy()
    _split_by_each(choices.offsets, choices.members, labels)
    bundle_of = np.unique(labels, return_inverse=True)[1].astype(np.int32)
    a, b = _mutual(choices, choice_of, bundle_of)
    return Bundles(bundle_of[occurrences.of_gene], a, b)


def _choices(table: _Table, first: int, end: int) -> list[bytes]:
    """Return the choice of each occurrence of some proteins. Equal ones are the same object."""
    start, stop = table.occurrences.offsets[[first, end]]
    kinds = np.empty(stop - start, np.int64)
    ends, members = _list_choices(table, first, end, kinds)
    known: dict[bytes, bytes] = {}
    texts = (members[low:high].tobytes() for low, high in pairwise(ends.tolist()))
    lists = [known.setdefault(text, text) for text in texts]
    return list(map(lists.__getitem__, kinds.tolist()))


def _distinct(runs: Iterator[list[bytes]]) -> tuple[Groups, Longs]:
    """Return each choice once, and each occurrence's place among these."""
    numbers: dict[bytes, int] = {}
    places = [numbers.setdefault(choice, len(numbers)) for run in runs for choice in run]
    members = np.frombuffer(bytearray().join(numbers), np.int32)
    sizes = [len(choice) // members.itemsize for choice in numbers]
    return Groups(offsets_of(sizes), members), np.array(places, np.int64)


def _mutual(choices: Groups, choice_of: Longs, bundle_of: Ints) -> tuple[Ints, Ints]:
    """Return the pairs of bundles of which each is in the other's choice."""
    own_choice = np.empty(bundle_of.max(initial=-1) + 1, np.int64)
    own_choice[bundle_of] = choice_of
    first = np.zeros(len(bundle_of), np.bool_)
    first[np.unique(bundle_of, return_index=True)[1]] = True
    entries = np.flatnonzero(first[choices.members])
    chooser = np.searchsorted(choices.offsets, entries, "right") - 1
    chosen = bundle_of[choices.members[entries]]
    codes = pair_codes(chooser, own_choice[chosen])
    returns = pair_codes(own_choice[chosen], chooser)
    order = np.argsort(codes)
    codes, returns, chosen = codes[order], returns[order], chosen[order]
    starts = np.searchsorted(codes, returns)
    sizes = np.searchsorted(codes, returns, "right") - starts
    a = np.repeat(chosen, sizes)
    b = chosen[np.arange(len(a)) + np.repeat(starts - offsets_of(sizes)[:-1], sizes)]
    return a[a <= b], b[a <= b]


@kernel
def _raise_tops(table: _Table, side: int, everywhere: bool, tops: Floats) -> None:
    """Count a side's hit in the genomes where its partner leads, or in all that have that."""
    other, score = table.leads.proteins[side ^ 1], table.bits[side >> 1]
    start = table.occurrences.offsets[other]
    for place in range(table.occurrences.offsets[other + 1] - start):
        genome = np.uint32(table.occurrences.genomes[np.uint64(start + place)])
        hit = everywhere | leads_at(table.leads, side, place)
        tops[genome] = max(tops[genome], score * np.float32(hit))


@kernel
def _sure_tops(table: _Table, protein: int) -> Floats:
    """Return the best score in each genome that all of a protein's occurrences have there."""
    tops, offsets = np.zeros(table.genome_count, np.float32), table.occurrences.offsets
    for side in table.sides[table.offsets[protein] : table.offsets[protein + 1]]:
        _raise_tops(table, side, False, tops)
    if offsets[protein + 1] - offsets[protein] == 1:
        tops[table.occurrences.genomes[offsets[protein]]] = np.inf
    return tops


@kernel
def _contends(table: _Table, side: int, tops: Floats, unled: bool) -> bool:
    """Tell whether a side reaches the top in some genome, or in one where it does not lead."""
    other = table.leads.proteins[side ^ 1]
    start = table.occurrences.offsets[other]
    for place in range(table.occurrences.offsets[other + 1] - start):
        top = tops[np.uint32(table.occurrences.genomes[np.uint64(start + place)])]
        if table.bits[side >> 1] >= top * table.share and not (
            unled and leads_at(table.leads, side, place)
        ):
            return True
    return False


@kernel
def _flag_contenders(table: _Table, first: int, end: int) -> None:
    for protein in range(first, end):
        tops = _sure_tops(table, protein)
        for side in table.sides[table.offsets[protein] : table.offsets[protein + 1]]:
            table.contends[side] = _contends(table, side, tops, False)


@kernel
def _list_choices(table: _Table, first: int, end: int, kinds: Longs) -> tuple[Longs, Ints]:
    """Return some proteins' choices end to end, and write which one each occurrence has."""
    offsets, ends, members = table.occurrences.offsets, [0], np.empty(1 << 16, np.int32)
    for protein in range(first, end):
        sides = table.sides[table.offsets[protein] : table.offsets[protein + 1]]
        sides, tops = sides[table.contends[sides]], _sure_tops(table, protein)
        doubtful = sides[np.array([_contends(table, side, tops, True) for side in sides], np.bool_)]
        own = kinds[offsets[protein] - offsets[first] : offsets[protein + 1] - offsets[first]]
        room, base = 2, len(ends) - 1
        for side in sides:
            other = table.leads.proteins[side ^ 1]
            room += offsets[other + 1] - offsets[other]
        for place in _sort_into_kinds(table.leads, doubtful, own):
            if ends[-1] + room > len(members):
                members = np.concatenate((members, np.empty(len(members) + room, np.int32)))
            raised = tops.copy()
            for side in doubtful:
                if leads_at(table.leads, side ^ 1, place):
                    _raise_tops(table, side, True, raised)
            size = _write_choice(table, protein, place, sides, raised, members[ends[-1] :])
            ends.append(ends[-1] + size)
        own += base
    return np.array(ends), members


@kernel
def _sort_into_kinds(leads: Leads, doubtful: Ints, kinds: Longs) -> Longs:
    """Number a protein's occurrences by the doubtful hits that they have, and return one of each.

    A hit whose other protein does not lead is there only for the occurrences that lead for it.
    """
    kinds[:], count = 0, 1
    renamed, examples = np.empty(2 * len(kinds), np.int64), np.zeros(len(kinds), np.int64)
    for side in doubtful:
        renamed[: 2 * count], count = -1, 0
        for place in range(len(kinds)):
            key = 2 * kinds[place] + leads_at(leads, side ^ 1, place)
            if renamed[key] < 0:
                renamed[key], examples[count] = count, place
                count += 1
            kinds[place] = renamed[key]
    return examples[:count]


@kernel
def _write_choice(
    table: _Table, protein: int, place: int, sides: Ints, tops: Floats, choice: Ints
) -> int:
    """Write an occurrence's best hits in order, but those that cannot be mutual, and count them."""
    offsets, count = table.occurrences.offsets, 0
    pending = offsets[protein + 1] - offsets[protein] == 1
    for side in sides:
        other = table.leads.proteins[side ^ 1]
        if pending and other > protein:
            choice[count], count, pending = offsets[protein], count + 1, False
        if other != protein and not table.contends[side ^ 1]:
            continue
        leading = leads_at(table.leads, side ^ 1, place)
        for theirs in range(offsets[other], offsets[other + 1]):
            top = tops[np.uint32(table.occurrences.genomes[np.uint64(theirs)])]
            hit = leading | leads_at(table.leads, side, theirs - offsets[other])
            choice[np.uint64(count)] = theirs
            count += hit & (table.bits[side >> 1] >= top * table.share)
    choice[count] = offsets[protein]
    return int(count + pending)


@kernel
def _split_by_each(offsets: Longs, members: Ints, labels: Longs) -> None:
    """Change the labels so that no list holds some items of a label and not the others."""
    sizes = np.zeros(len(labels), np.int64)
    for label in labels:
        sizes[label] += 1
    count, inside, renamed = np.count_nonzero(sizes), np.zeros_like(sizes), np.empty_like(sizes)
    for group in range(len(offsets) - 1):
        items = members[offsets[group] : offsets[group + 1]]
        for item in items:
            inside[labels[item]] += 1
        for item in items:
            label = labels[item]
            if inside[label]:
                renamed[label] = label
                if inside[label] < sizes[label]:
                    renamed[label], sizes[count] = count, inside[label]
                    sizes[label] -= inside[label]
                    count += 1
                inside[label] = 0
            labels[item] = renamed[label]
