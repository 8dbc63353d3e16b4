"""Where to cut.

A *witness* is a homolog that matches only a stretch of a protein. The protein is cut where
unrelated witnesses lie on the two sides, and one of them is little more than its stretch. Each side
is then tried again. A protein with w witnesses takes O(w²) steps for each cut.
"""

from dataclasses import dataclass

import numpy as np

from symbet.algorithms.domains.forms import Forms, aligned_residues, find_fragments, is_end_to_end
from symbet.algorithms.domains.spans import Aligner, Spans
from symbet.core.catalog import DistinctProteins
from symbet.core.records import Doubles, Flags, Groups, Hits, Ints

#: The fewest residues of a part, and of a witness's alignment.
SHORTEST_PART = 50
#: How far a witness may reach over a cut.
OVERHANG = 10
#: The share of itself that a witness aligns: any witness, and one that stands for the part alone.
LEAST_SHARE, ALONE_SHARE = 0.2, 0.6
#: The bits of the best witness.
BEST_BITS = 70
#: The witnesses' genomes, as a share of those that have the fused form.
LEAST_SPREAD = 0.1
#: A form with more genes per genome is a family in its own right, such as the response regulators.
MOST_COPIES = 2.0
#: Two parts that align with this many bits are a repeat.
REPEAT_BITS = 30

#: A witness whose protein ends this soon after its alignment marks the end of the part.
_TAIL = 40
#: The witnesses that end this close to the innermost one place the cut.
_NEAR = 60


@dataclass(frozen=True)
class _Judge:
    """Weighs the witnesses of one protein at a time."""

    forms: Forms
    family_of: Ints

    def cuts(self, witnesses: Spans, start: int, end: int) -> list[int]:
        """Return the cuts of the stretch from ``start`` to ``end``, in order."""
        within = (witnesses.start_a >= start - 2 * OVERHANG) & (
            witnesses.end_a <= end + 2 * OVERHANG
        )
        witnesses = witnesses.take(within)
        places = np.unique(witnesses.end_a)[:, None]
        left, right = witnesses.end_a <= places, witnesses.start_a >= places - 2 * OVERHANG
        bits = np.rint(witnesses.bits)
        support = np.minimum((left * bits).sum(axis=1), (right * bits).sum(axis=1))
        for place in np.argsort(-support, kind="stable")[: np.count_nonzero(support)]:
            if self._is_fusion(witnesses, left[place], right[place]):
                cut = self._position(witnesses.take(left[place]), witnesses.take(right[place]))
                if start + SHORTEST_PART <= cut <= end - SHORTEST_PART:
                    return [*self.cuts(witnesses, start, cut), cut, *self.cuts(witnesses, cut, end)]
        return []

    def _is_fusion(self, witnesses: Spans, left: Flags, right: Flags) -> bool:
        protein, either = witnesses.a[0], left | right
        if witnesses.share_of_b(self.forms.lengths)[either].max() < ALONE_SHARE:
            return False
        if witnesses.bits[either].max() < BEST_BITS:
            return False
        # One genome's pieces against several genomes' whole genes: that gene is broken.
        fused = self.forms.genomes[protein]
        if self.forms.genomes_with(witnesses.b[either]) < max(min(2, fused), LEAST_SPREAD * fused):
            return False
        families = self.family_of[witnesses.b]
        on_both = set(families[left].tolist()) & set(families[right].tolist())
        return on_both <= {self.family_of[protein]}

    def _position(self, left: Spans, right: Spans) -> int:
        """Cut where the witnesses' own proteins end, or else where their alignments do."""
        last, ends = _edge(left.end_a, self.forms.lengths[left.b] - left.end_b, left)
        first, begins = _edge(-right.start_a, right.start_b, right)
        if ends == begins:
            return (last - first) // 2
        return last if ends else -first


def _edge(ends: Ints, tails: Ints, witnesses: Spans) -> tuple[int, bool]:
    """Return where one side ends, and whether some witnesses' proteins end there too."""
    near = ends >= ends.max() - _NEAR
    marks = near & (tails <= _TAIL)
    if not marks.any():
        return int(ends.max()), False
    places = (ends + tails)[marks]
    order = np.argsort(places)
    weight = np.cumsum(np.rint(witnesses.bits[marks])[order])
    return int(places[order[np.searchsorted(weight, weight[-1] / 2)]]), True


def find_witnesses(proteins: DistinctProteins, hits: Hits, forms: Forms, align: Aligner) -> Spans:
    """Return each protein ``a`` with its witnesses ``b``. Only hits that may be one are aligned."""
    hits = hits.take(~is_end_to_end(hits) & (hits.a != hits.b))
    lengths, may_witness = forms.lengths, ~find_fragments(hits, forms)
    may_be_cut = forms.genes <= MOST_COPIES * forms.genomes

    def counts(protein: Ints, witness: Ints, aligned: Doubles | Ints) -> Flags:
        fits = (aligned >= SHORTEST_PART) & (lengths[protein] - aligned >= SHORTEST_PART - OVERHANG)
        enough = aligned >= LEAST_SHARE * lengths[witness]
        return np.asarray(may_be_cut[protein] & may_witness[witness] & fits & enough)

    aligned = aligned_residues(hits, lengths)
    hits = hits.take(counts(hits.a, hits.b, aligned) | counts(hits.b, hits.a, aligned))
    spans = align(proteins.sequences, hits.a, hits.b, hits.coverage).from_both_sides()
    return spans.take(counts(spans.a, spans.b, spans.end_a - spans.start_a))


def witnessed_cuts(witnesses: Spans, forms: Forms, family_of: Ints) -> Groups:
    """Return each protein's cuts, as the number of residues before each."""
    proteins, firsts = np.unique(witnesses.a, return_index=True)
    overlap = np.minimum.reduceat(witnesses.end_a, firsts)
    overlap -= np.maximum.reduceat(witnesses.start_a, firsts)
    bounds, judge = np.append(firsts, len(witnesses.a)), _Judge(forms, family_of)
    cuts: list[list[int]] = [[] for _ in forms.lengths]
    for row in np.flatnonzero(overlap <= 2 * OVERHANG):
        own = witnesses.take(slice(bounds[row], bounds[row + 1]))
        cuts[proteins[row]] = judge.cuts(own, 0, int(forms.lengths[proteins[row]]))
    return Groups.from_lists(cuts)
