"""From cuts to parts, the hits between parts, and their families."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from symbet.algorithms.distinct_families import distinct_families
from symbet.algorithms.domains.cuts import REPEAT_BITS, find_witnesses, witnessed_cuts
from symbet.algorithms.domains.forms import find_forms
from symbet.algorithms.domains.inheritance import with_inherited
from symbet.algorithms.domains.spans import Aligner
from symbet.core.catalog import Catalog, DistinctProteins
from symbet.core.records import Flags, Groups, Hits, Ints, Longs, offsets_of
from symbet.core.workers import Workers


@dataclass(frozen=True)
class Domains:
    """The parts of all genes, by gene and then by start. A gene that is not cut is one part.

    Attributes:
        start: Each part's first residue, counted from 1.
        end: Its last residue.
        families: Disjoint groups of parts, largest first. A whole gene on its own is in none.
    """

    gene: Ints
    start: Ints
    end: Ints
    families: Groups

    @cached_property
    def is_cut(self) -> Flags:
        """Whether each part's gene has others."""
        return np.bincount(self.gene)[self.gene] > 1


@dataclass(frozen=True)
class _Parts:
    """The parts of the distinct proteins, numbered by protein and then by start."""

    proteins: DistinctProteins
    cuts: Groups

    @cached_property
    def of_protein(self) -> Groups:
        offsets = offsets_of(self.cuts.sizes + 1)
        return Groups(offsets, np.arange(offsets[-1], dtype=np.int32))

    @cached_property
    def start(self) -> Ints:
        return np.insert(self.cuts.members, self.cuts.offsets[:-1], 0)

    @cached_property
    def end(self) -> Ints:
        return np.insert(self.cuts.members, self.cuts.offsets[1:], self.proteins.lengths)

    @cached_property
    def sequences(self) -> list[str]:
        places = (column.tolist() for column in (self.of_protein.owners(), self.start, self.end))
        return [
            self.proteins.sequences[p][start:end] for p, start, end in zip(*places, strict=True)
        ]


def find_domains(
    catalog: Catalog, hits: Hits, families: Groups, align: Aligner, evalue: float, workers: Workers
) -> Domains:
    """Cut the fused proteins, and cluster the parts of the distinct proteins.

    Args:
        hits: The hits between distinct proteins, before the coverage rule.
        families: The default families of whole genes.
        evalue: The worst e-value of a hit between parts.
    """
    proteins, genome_of = catalog.proteins, catalog.genome_of
    parts = _cut(proteins, genome_of, hits, families, align)
    of_gene = parts.of_protein.take(proteins.of_gene)
    gene, part = of_gene.owners(), of_gene.members
    between = _hits_between(parts, hits, align, evalue)
    found = distinct_families(between, parts.end - parts.start, part, genome_of[gene], workers)
    return _join_neighbours(Domains(gene, parts.start[part] + 1, parts.end[part], found))


def _cut(
    proteins: DistinctProteins, genome_of: Ints, hits: Hits, families: Groups, align: Aligner
) -> _Parts:
    forms = find_forms(proteins, genome_of, hits)
    # A gene in no family has one of its own, and a protein has that of its first gene.
    family_of = -1 - np.arange(len(genome_of), dtype=np.int32)
    family_of[families.members] = families.owners()
    first_genes = proteins.genes.members[proteins.genes.offsets[:-1]]
    cuts = witnessed_cuts(
        find_witnesses(proteins, hits, forms, align), forms, family_of[first_genes]
    )
    cuts = _without_repeats(_Parts(proteins, cuts), align).cuts
    return _without_repeats(_Parts(proteins, with_inherited(cuts, proteins, hits, align)), align)


def _without_repeats(parts: _Parts, align: Aligner) -> _Parts:
    """Undo each cut between two copies of one domain."""
    after = np.flatnonzero(parts.start).astype(np.int32)
    bits = align(parts.sequences, after - 1, after, np.zeros(len(after), np.float32)).bits
    cuts, kept = parts.cuts, bits < REPEAT_BITS
    return _Parts(
        parts.proteins, Groups.from_pairs(len(cuts), cuts.owners()[kept], cuts.members[kept])
    )


def _hits_between(parts: _Parts, hits: Hits, align: Aligner, evalue: float) -> Hits:
    """Keep the hits of whole proteins. For any other, align each part with each of the other's."""
    first, is_cut = parts.of_protein.offsets.astype(np.int32), parts.cuts.sizes > 0
    again = is_cut[hits.a] | is_cut[hits.b]
    whole = hits.take(~again)
    whole = replace(whole, a=first[whole.a], b=first[whole.b])
    of_a = parts.of_protein.take(hits.a[again])
    of_b = parts.of_protein.take(hits.b[again][of_a.owners()])
    a, b = of_a.members[of_b.owners()], of_b.members
    a, b = a[a <= b], b[a <= b]
    spans = align(parts.sequences, a, b, np.zeros(len(a), np.float32))
    spans = spans.take((spans.evalue <= evalue) & (spans.bits > 0))
    lengths = parts.end - parts.start
    share_of_a = (spans.end_a - spans.start_a) / lengths[spans.a]
    coverage = np.minimum(share_of_a, spans.share_of_b(lengths)).astype(np.float32)
    soh = -np.log10(np.maximum(spans.evalue, np.finfo(float).smallest_subnormal))
    found = Hits(
        spans.a, spans.b, spans.bits, spans.bits, spans.evalue, coverage, soh.astype(np.float32)
    )
    both = Hits.concatenate([whole, found])
    return both.take(np.lexsort((both.b, both.a)))


def _join_neighbours(domains: Domains) -> Domains:
    """Undo each cut whose two sides have come into one family."""
    family: Longs = np.empty(len(domains.gene), np.int64)
    family[domains.families.members] = domains.families.owners()
    opens = (np.diff(domains.gene, prepend=-1) != 0) | (np.diff(family, prepend=-1) != 0)
    end = domains.end[np.roll(opens, -1)]
    joined = Domains(
        domains.gene[opens], domains.start[opens], end, Groups.from_labels(family[opens])
    )
    found = joined.families
    kept = (found.sizes > 1) | joined.is_cut[found.members[found.offsets[:-1]]]
    return replace(joined, families=found.take(np.flatnonzero(kept)))
