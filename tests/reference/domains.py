"""Forms, fragments and witnessed cuts, with sets and loops, as docs/domains.md defines them."""

from statistics import median_high, median_low
from typing import NamedTuple


class Witness(NamedTuple):
    """A protein whose residues ``own_start`` to ``own_end`` match ``start`` to ``end``."""

    protein: int
    start: int
    end: int
    own_start: int
    own_end: int
    bits: int


def forms(protein_of, genome_of, hits):
    """Return the genomes of the genes of each protein's form. A hit is (a, b, bits, coverage)."""
    found = []
    for protein in range(max(protein_of) + 1):
        form = {protein}
        for a, b, _, coverage in hits:
            if protein in (a, b) and coverage >= 0.8:
                form |= {a, b}
        found.append([g for p, g in zip(protein_of, genome_of, strict=True) if p in form])
    return found


def is_fragment(protein, lengths, forms, hits):
    own = [
        (a + b - protein, bits, coverage)
        for a, b, bits, coverage in hits
        if protein in (a, b) and a != b
    ]
    length, spread = lengths[protein], len(set(forms[protein]))
    remote = [bits < 1.7 * min(length, lengths[p]) for p, bits, coverage in own if coverage >= 0.8]
    for other, bits, coverage in own:
        aligned = coverage * lengths[other]
        if lengths[other] < 1.25 * length or aligned < 0.7 * length:
            continue
        if len(set(forms[other])) <= spread:
            continue
        if spread == 1 and bits == max(hit[1] for hit in own) and bits >= 0.7 * aligned:
            return True
        if bits >= 1.7 * aligned and sum(remote) <= len(remote) / 2:
            return True
    return False


def cuts(protein, witnesses, start, end, lengths, carriers, spread, family):
    """Try the best supported place first, and then each side of the cut."""
    witnesses = [w for w in witnesses if w.start >= start - 20 and w.end <= end + 20]
    trials = []
    for place in sorted({w.end for w in witnesses}):
        left = [w for w in witnesses if w.end <= place]
        right = [w for w in witnesses if w.start >= place - 20]
        if right:
            support = min(sum(w.bits for w in side) for side in (left, right))
            trials.append((support, left, right))
    for _, left, right in sorted(trials, key=lambda trial: -trial[0]):
        genomes = {genome for w in left + right for genome in carriers[w.protein]}
        shared = {family[w.protein] for w in left} & {family[w.protein] for w in right}
        cut = _place(left, right, lengths)
        if (
            any((w.own_end - w.own_start) / lengths[w.protein] >= 0.6 for w in left + right)
            and any(w.bits >= 70 for w in left + right)
            and len(genomes) >= max(min(2, spread), spread / 10)
            and not shared - {family[protein]}
            and start + 50 <= cut <= end - 50
        ):
            facts = lengths, carriers, spread, family
            before = cuts(protein, witnesses, start, cut, *facts)
            return [*before, cut, *cuts(protein, witnesses, cut, end, *facts)]
    return []


def _place(left, right, lengths):
    """Each witness near the cut whose own protein ends there votes once for each of its bits."""
    last, first = max(w.end for w in left), min(w.start for w in right)
    ends, starts = [], []
    for w in left:
        if w.end >= last - 60 and lengths[w.protein] - w.own_end <= 40:
            ends += [w.end + lengths[w.protein] - w.own_end] * w.bits
    for w in right:
        if w.start <= first + 60 and w.own_start <= 40:
            starts += [w.start - w.own_start] * w.bits
    votes = [median(own) for median, own in ((median_low, ends), (median_high, starts)) if own]
    return sum(votes) // len(votes) if votes else (last + first) // 2
