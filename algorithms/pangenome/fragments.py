"""The full length of a family's gene, and which of its members are only pieces of one."""

import numpy as np

from symbet.core.records import Flags, Ints, pair_codes

#: A length is a family's full length if this share of its genomes reach it. So a gene may be broken
#: in most strains, while a rare fusion makes no fragments of the two genes that it joins.
WHOLE_SHARE = 0.1
#: The pieces of one gene add up to at most so many full lengths, as a frameshift adds a false tail.
ONE_GENE = 1.3
#: A gene with this share of the full length has no other piece.
INTACT = 0.95
#: A gene below this share of the full length is a fragment even where no other piece was found.
_SHORT = 0.7


def full_lengths(family_of: Ints, genome_of: Ints, lengths: Ints) -> Ints:
    """Return the full length of each family. Families are numbered without gaps."""
    cells, cell = np.unique(pair_codes(family_of, genome_of), return_inverse=True)
    longest = np.zeros(len(cells), np.int32)
    np.maximum.at(longest, cell, lengths)
    genomes = np.bincount(cells >> 32)
    ranked = longest[np.lexsort((-longest, cells >> 32))]
    places = np.cumsum(genomes) - genomes + np.ceil(WHOLE_SHARE * genomes).astype(np.int64) - 1
    return np.asarray(ranked[places], np.int32)


def find_fragments(family_of: Ints, genome_of: Ints, lengths: Ints) -> Flags:
    """Flag the short genes, and those that make up one gene with others in their genome."""
    full = full_lengths(family_of, genome_of, lengths)[family_of]
    _, cell = np.unique(pair_codes(family_of, genome_of), return_inverse=True)
    pieces = (np.bincount(cell)[cell] > 1) & (np.bincount(cell, lengths)[cell] <= ONE_GENE * full)
    return np.asarray((lengths < _SHORT * full) | (pieces & (lengths < INTACT * full)))
