"""Genomes that look incomplete, fragmented, contaminated or of another species.

Each figure must both pass a fixed limit and stand out from the other genomes' figures, so a varied
species raises no more flags than a uniform one.
"""

from dataclasses import dataclass

import numpy as np

from symbet.core.catalog import Catalog
from symbet.core.records import Doubles, Flags, Groups

#: Fewer genomes, or fewer families that are expected of each, give no standard to judge by.
LEAST_GENOMES, _LEAST_EXPECTED = 5, 20
#: A family is expected of a genome if this share of the others have it.
_EXPECTED = 0.75
_DEVIATIONS = 4
_COMPLETE, _SAME_SPECIES = 0.95, 0.97
_MORE_FRAGMENTS, _MORE_FAMILIES = 0.05, 0.15


@dataclass(frozen=True)
class GenomeQuality:
    """Each genome's figures and flags.

    Attributes:
        completeness: Its share of the families that are expected of it.
        judged: Whether the genomes are enough, and share enough, for any to be flagged.
    """

    completeness: Doubles
    flags: list[list[str]]
    judged: bool


def judge_genomes(present: Flags, broken: Flags, identity: Doubles) -> GenomeQuality:
    """Judge the columns of matrices of families by genomes.

    Args:
        broken: Where a genome has only fragments of a family.
        identity: Each genome's `core_identity`.
    """
    genomes = present.shape[1]
    others = present.sum(axis=1, dtype=np.int32)[:, None] - present
    expected = others >= _EXPECTED * (genomes - 1)
    completeness = (present & expected).sum(axis=0) / np.maximum(expected.sum(axis=0), 1)
    if genomes < LEAST_GENOMES or np.median(expected.sum(axis=0)) < _LEAST_EXPECTED:
        return GenomeQuality(completeness, [[] for _ in range(genomes)], judged=False)
    families = present.sum(axis=0).astype(np.float64)
    fragments = broken.sum(axis=0) / np.maximum(families, 1)
    foreign = (identity < _SAME_SPECIES) & _stands_out(-identity, 2 * (1 - np.median(identity)))
    flagged = {
        "another species": foreign,
        "incomplete": ~foreign & (completeness < _COMPLETE) & _stands_out(-completeness, 0.03),
        "fragmented": _stands_out(fragments, _MORE_FRAGMENTS),
        "contaminated": ~foreign & _stands_out(families, _MORE_FAMILIES * np.median(families)),
    }
    flags = [[flag for flag, on in flagged.items() if on[genome]] for genome in range(genomes)]
    return GenomeQuality(completeness, flags, judged=True)


def core_identity(catalog: Catalog, families: Groups) -> Doubles:
    """Return how far each genome's proteins are identical to their families' commonest alleles.

    Only the families with at least as many genes as half the genomes count, and only proteins as
    long as that allele, which need no alignment. A genome that has none gets 0.
    """
    proteins, genomes = catalog.proteins, len(catalog.names)
    same, compared = np.zeros(genomes), np.zeros(genomes)
    for genes in families.take(np.flatnonzero(2 * families.sizes >= genomes)):
        alleles, allele, counts = np.unique(
            proteins.of_gene[genes], return_inverse=True, return_counts=True
        )
        length = proteins.lengths[alleles[counts.argmax()]]
        fits = proteins.lengths[alleles] == length
        text = "".join(proteins.sequences[number] for number in alleles[fits].tolist())
        residues = np.frombuffer(text.encode(), np.uint8).reshape(np.count_nonzero(fits), length)
        matches = np.zeros(len(alleles))
        matches[fits] = (residues == residues[counts[fits].argmax()]).sum(axis=1)
        np.add.at(same, catalog.genome_of[genes], matches[allele])
        np.add.at(compared, catalog.genome_of[genes], length * fits[allele])
    return np.round(same / np.maximum(compared, 1), 4)


def _stands_out(values: Doubles, margin: float | np.floating) -> Flags:
    """Flag the values that exceed the median by the margin, and by several robust deviations."""
    excess = values - np.median(values)
    deviation = 1.4826 * np.median(np.abs(excess))
    return np.asarray(excess > max(float(margin), _DEVIATIONS * float(deviation)))
