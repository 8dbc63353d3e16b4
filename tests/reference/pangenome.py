"""A pangenome's parts, each straight from its definition, on genomes that are lists of contigs.

A contig is a list of (family, strand).
"""

import math
from collections import Counter, defaultdict
from itertools import pairwise


def adjacency(genomes):
    """Count the genomes in which each two different families are neighbours."""
    return Counter(
        pair
        for contigs in genomes
        for pair in {
            (min(a, b), max(a, b)) for c in contigs for (a, _), (b, _) in pairwise(c) if a != b
        }
    )


def flanks(contig, place, reach):
    """Return the genes upstream and downstream of one, the nearest first."""
    left, right = contig[:place][::-1][:reach], contig[place + 1 :][:reach]
    return (left, right) if contig[place][1] > 0 else (right, left)


def agreement(genomes, a, b, weights):
    """Return the mean over both sides of the Bhattacharyya coefficient of two contexts."""
    seen = defaultdict(Counter)
    for contig in (contig for contigs in genomes for contig in contigs):
        for place, (family, _) in enumerate(contig):
            for side, flank in enumerate(flanks(contig, place, len(weights))):
                for (near, _), weight in zip(flank, weights, strict=False):
                    seen[family, side][near] += weight
    return sum(
        math.sqrt(one[near] / one.total() * other[near] / other.total()) / 2
        for one, other in ((seen[a, side], seen[b, side]) for side in (0, 1))
        for near in one.keys() & other.keys()
    )


def best_likeness(pairs, protein_of, family_of):
    """Return the best likeness of any two genes for each two families."""
    best = {}
    for p, f in zip(protein_of, family_of, strict=True):
        for q, g in zip(protein_of, family_of, strict=True):
            value = 1.0 if p == q else pairs.get((min(p, q), max(p, q)))
            if f < g and value is not None:
                best[f, g] = max(value, best.get((f, g), 0))
    return best


def variable_regions(genomes, core):
    """Return the genomes and the orders of accessory families between each two core ones."""
    regions = defaultdict(lambda: (set(), set()))
    for genome, contigs in enumerate(genomes):
        for families in ([family for family, _ in contig] for contig in contigs):
            anchors = [place for place, family in enumerate(families) if family in core]
            for first, last in pairwise(anchors):
                if last > first + 1:
                    run = families[first : last + 1]
                    a, *inner, b = min(run, run[::-1])
                    regions[a, b][0].add(genome)
                    regions[a, b][1].add(tuple(inner))
    return dict(regions)
