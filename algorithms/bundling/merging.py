"""Few bundles, which depend on the SymBets alone and not on the bundles that they came in.

First, genes with the same partners are merged. Then each bundle joins the first earlier one that it
does not contradict. That gains because nothing is said of two genes of one genome.

>>> one_each = Bundles(np.arange(4, dtype=np.int32), *np.int32([[0, 0, 1], [1, 2, 2]]))
>>> merged = merge_bundles(one_each, genome_of=np.int32([0, 1, 2, 2]))
>>> merged.of_gene.tolist(), merged.a.tolist(), merged.b.tolist()
([0, 0, 0, -1], [0], [0])
"""

import numpy as np
from numpy.typing import NDArray

from symbet.algorithms.components import connected_components
from symbet.algorithms.lists import Lists, lists_of
from symbet.core.bundles import Bundles
from symbet.core.kernels import kernel
from symbet.core.records import Graph, Groups, Ints, Longs, pair_codes

Words = NDArray[np.uint64]

#: Stands for the genome of genes that are in several.
SEVERAL = -1

#: A larger component, whose two tables would pass 64 MB, is left as the first step made it.
_MOST_BUNDLES = 16_384


def merge_bundles(bundles: Bundles, genome_of: Ints) -> Bundles:
    """Return the same SymBets in canonical bundles. The given ones need be in no order."""
    twins = _regroup(bundles, _twin_labels(bundles, genome_of), genome_of)
    links, labels = twins.linked, np.arange(len(twins) + 1)
    components = connected_components(Graph(links.offsets, links.members))
    sole = sole_genomes(twins.of_gene, genome_of)
    _merge_components(lists_of(components), lists_of(links), sole, labels)
    labels[-1] = -1
    return _regroup(twins, labels[twins.of_gene], genome_of)


def sole_genomes(labels: NDArray[np.integer], genome_of: Ints) -> Ints:
    """Return the genome of the genes with each label but -1, or `SEVERAL`."""
    sole = np.empty(labels.max(initial=-1) + 2, np.int32)
    sole[labels] = genome_of
    sole[labels[sole[labels] != genome_of]] = SEVERAL
    return sole[:-1]


def _twin_labels(bundles: Bundles, genome_of: Ints) -> Longs:
    """Label alike the genes with the same partners, apart from each other, and those with none -1.

    Sets of genes are compared by the sums of random 64-bit weights.
    """
    random = np.random.PCG64(0)
    weights, stamps = map(random.random_raw, (len(genome_of), genome_of.max(initial=0) + 1))
    partners = np.zeros(len(genome_of), np.uint64)
    genes, links = lists_of(bundles.members), lists_of(bundles.linked)
    _sum_partners(genes, links, genome_of, weights, partners)
    copies = _labels(partners + stamps[genome_of])
    together = np.zeros(len(copies), np.uint64)
    np.add.at(together, copies, weights)
    labels = _labels(partners + together[copies])
    alone = sole_genomes(labels, genome_of)[labels] != SEVERAL
    return np.where(partners == 0, -1, np.where(alone, len(labels) + _labels(partners), labels))


def _labels(values: NDArray[np.integer]) -> Longs:
    return np.unique(values, return_inverse=True)[1]


def _regroup(bundles: Bundles, labels: Longs, genome_of: Ints) -> Bundles:
    """Return the bundles that labels make of the genes, numbered by their first genes."""
    genes = np.flatnonzero(labels >= 0)
    _, first, inverse = np.unique(labels[genes], True, True)
    of_gene = np.full(len(labels), -1, np.int32)
    of_gene[genes] = np.argsort(np.argsort(first))[inverse]
    codes, part_of = np.unique(pair_codes(of_gene[genes], bundles.of_gene[genes]), False, True)
    parts = np.column_stack(
        [codes >> 32, codes & 0xFFFFFFFF, sole_genomes(part_of, genome_of[genes])]
    )
    by_old = Groups.from_pairs(len(bundles), parts[:, 1], np.arange(len(parts)))
    links = np.sort(_carry_links(parts, lists_of(by_old), lists_of(bundles.linked)))
    return Bundles(of_gene, (links >> 32).astype(np.int32), (links & 0xFFFFFFFF).astype(np.int32))


@kernel
def _sum_partners(genes: Lists, links: Lists, genome_of: Ints, weights: Words, sums: Words) -> None:
    by_genome = np.zeros(genome_of.max() + 1 if len(genome_of) else 0, np.uint64)
    for bundle in range(len(genes.offsets) - 1):
        own, total = genes.items[genes.offsets[bundle] : genes.offsets[bundle + 1]], np.uint64(0)
        for gene in own:
            by_genome[genome_of[gene]] = 0
        for other in links.items[links.offsets[bundle] : links.offsets[bundle + 1]]:
            for entry in range(genes.offsets[other], genes.offsets[other + 1]):
                by_genome[genome_of[genes.items[entry]]] += weights[genes.items[entry]]
                total += weights[genes.items[entry]]
        for gene in own:
            sums[gene] = total - by_genome[genome_of[gene]]


@kernel
def _carry_links(parts: Longs, by_old: Lists, links: Lists) -> Longs:
    """Return the codes of the new bundles that hold a SymBet.

    ``parts`` has sorted rows (new bundle, old bundle, sole genome of their common genes).
    """
    codes, seen = [np.int64(0)][:0], np.full(len(parts), -1)
    for part in range(len(parts)):
        new, old, sole = parts[part, 0], parts[part, 1], parts[part, 2]
        for other in links.items[links.offsets[old] : links.offsets[old + 1]]:
            for entry in range(by_old.offsets[other], by_old.offsets[other + 1]):
                theirs = by_old.items[entry]
                partner = parts[theirs, 0]
                apart = sole == SEVERAL or sole != parts[theirs, 2]
                if apart and new <= partner and seen[partner] != new:
                    seen[partner] = new
                    codes.append(new << 32 | partner)
    return np.array(codes, np.int64)


@kernel
def _merge_components(components: Lists, links: Lists, sole: Ints, labels: Longs) -> None:
    """Label each bundle with the first one that it can be merged with."""
    place = np.empty(len(sole), np.int64)
    for component in range(len(components.offsets) - 1):
        bundles = components.items[
            components.offsets[component] : components.offsets[component + 1]
        ]
        if not 1 < len(bundles) <= _MOST_BUNDLES:
            continue
        for position, bundle in enumerate(bundles):
            place[bundle] = position
        yes, no = _tabulate(bundles, place, links, sole)
        kept = [0]
        for late in range(1, len(bundles)):
            witness = place[links.items[links.offsets[bundles[late]]]]
            for early in kept:
                if not _has(no, witness, early) and _agree(yes, no, early, late):
                    _absorb(yes, early, late)
                    _absorb(no, early, late)
                    labels[bundles[late]] = bundles[early]
                    break
            else:
                kept.append(late)


@kernel
def _tabulate(bundles: Ints, place: Longs, links: Lists, sole: Ints) -> tuple[Words, Words]:
    """Return two tables of bits: the bundles whose genes are SymBets, and those whose are not."""
    yes = np.zeros((len(bundles), (len(bundles) + 63) // 64), np.uint64)
    no, genomes = np.zeros_like(yes), sole[bundles]
    for row, bundle in enumerate(bundles):
        for other in links.items[links.offsets[bundle] : links.offsets[bundle + 1]]:
            _set(yes, row, place[other])
        for column in range(len(bundles)):
            if genomes[row] == SEVERAL or genomes[row] != genomes[column]:
                _set(no, row, column)
    return yes, no & ~yes


@kernel
def _has(table: Words, row: int, column: int) -> bool:
    return bool(table[row, column >> 6] >> np.uint64(column & 63) & np.uint64(1))


@kernel
def _set(table: Words, row: int, column: int) -> None:
    table[row, column >> 6] |= np.uint64(1) << np.uint64(column & 63)


@kernel
def _agree(yes: Words, no: Words, first: int, second: int) -> bool:
    for word in range(yes.shape[1]):
        if yes[first, word] & no[second, word] | no[first, word] & yes[second, word]:
            return False
    inner_yes = _has(yes, first, first) or _has(yes, second, second)
    return not (inner_yes and (_has(no, first, first) or _has(no, second, second)))


@kernel
def _absorb(table: Words, kept: int, gone: int) -> None:
    """Give a bundle what is said of another, in its row and in its column."""
    for column in range(len(table)):
        if _has(table, gone, column):
            _set(table, kept, column)
            _set(table, column, kept)
    if _has(table, kept, gone):
        _set(table, kept, kept)
