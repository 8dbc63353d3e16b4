"""The SymBets that bundles stand for, between genes and between proteins."""

from collections.abc import Iterator

import numpy as np

from symbet.algorithms.bundling.merging import SEVERAL, sole_genomes
from symbet.algorithms.lists import Lists, lists_of
from symbet.core.bundles import Bundles
from symbet.core.kernels import kernel
from symbet.core.records import Flags, Groups, Hits, Ints, Longs, offsets_of, pair_codes

_BATCH = 500_000


def gene_symbets(
    bundles: Bundles, genome_of: Ints, chosen: Flags
) -> Iterator[tuple[Longs, Ints, Ints]]:
    """Yield a few of the flagged genomes at a time, with the two genes of each of their SymBets.

    The lower gene is first. A SymBet between two flagged genomes comes with the lower one.
    """
    genomes = np.flatnonzero(chosen)
    sizes = np.bincount(genome_of, bundles.reach, len(chosen))[genomes]
    batches = offsets_of(sizes.astype(np.int64))[:-1] // _BATCH
    for batch in np.split(genomes, np.flatnonzero(np.diff(batches, prepend=-1)))[1:]:
        genes = np.flatnonzero(np.isin(genome_of, batch) & (bundles.of_gene >= 0)).astype(np.int32)
        x, y = bundles.partners(genes)
        kept = (genome_of[x] != genome_of[y]) & ((x < y) | ~chosen[genome_of[y]])
        yield batch, np.minimum(x, y)[kept], np.maximum(x, y)[kept]


def flag_protein_symbets(bundles: Bundles, hits: Hits, protein_of: Ints, genome_of: Ints) -> Flags:
    """Flag the hits between proteins, sorted by ``a``, that are a SymBet for some two genes."""
    genes = np.flatnonzero(bundles.of_gene >= 0)
    codes = pair_codes(protein_of[genes], bundles.of_gene[genes])
    codes, part_of = np.unique(codes, return_inverse=True)
    sizes = np.bincount(codes >> 32, minlength=protein_of.max(initial=-1) + 1)
    held = Groups(offsets_of(sizes), (codes & 0xFFFFFFFF).astype(np.int32))
    sole = sole_genomes(part_of, genome_of[genes])
    return _flag(hits.a, hits.b, lists_of(held), sole, lists_of(bundles.linked))


@kernel
def _flag(a: Ints, b: Ints, held: Lists, sole: Ints, links: Lists) -> Flags:
    """``held`` has each protein's bundles, and ``sole`` the genome of its genes in each."""
    flags = np.zeros(len(a), np.bool_)
    reached_by, reached_from = np.full((2, len(links.offsets)), -1, np.int32)
    for row in range(len(a)):
        if row == 0 or a[row] != a[row - 1]:
            _reach(a[row], held, sole, links, reached_by, reached_from)
        for part in range(held.offsets[b[row]], held.offsets[b[row] + 1]):
            bundle = held.items[part]
            apart = sole[part] == SEVERAL or sole[part] != reached_from[bundle]
            flags[row] |= reached_by[bundle] == a[row] and apart
    return flags


@kernel
def _reach(protein: int, held: Lists, sole: Ints, links: Lists, by: Ints, origin: Ints) -> None:
    """Mark the bundles that a protein's genes are linked to, with the genome of these genes."""
    for part in range(held.offsets[protein], held.offsets[protein + 1]):
        own = held.items[part]
        for bundle in links.items[links.offsets[own] : links.offsets[own + 1]]:
            same = by[bundle] != protein or origin[bundle] == sole[part]
            by[bundle], origin[bundle] = protein, sole[part] if same else SEVERAL
