"""Orthologs from a gene tree: two genes of different genomes that do not part at a duplication."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from symbet.algorithms.trees.gene_tree import GeneTree
from symbet.core.records import Ints, Longs

#: A table of two genomes' genes is made for about this many pairs at a time.
_PAIRS_AT_ONCE = 1 << 20


class OrthologPairs(NamedTuple):
    """Pairs of genes with ``a < b``.

    Attributes:
        a_copies: How many orthologs b has in a's genome. ``b_copies`` is the same for a.
    """

    a: Longs
    b: Longs
    a_copies: Longs
    b_copies: Longs


def parting_node(tree: GeneTree, first: int, second: int) -> int:
    """Return the last common ancestor of two of the family's genes."""
    left, right = np.flatnonzero(np.isin(tree.genes, [first, second]))
    return int(np.flatnonzero(tree.ends[:left] > right)[-1])


def ortholog_pairs(tree: GeneTree, genomes: Ints) -> Iterator[OrthologPairs]:
    """List in order the pairs of a family whose genes are sorted by genome, some genomes a time."""
    count, place = len(genomes), np.argsort(tree.order)
    _, starts, column = np.unique(genomes, return_index=True, return_inverse=True)
    sides = tree.duplications
    cuts = starts[np.unique(starts * count // _PAIRS_AT_ONCE, return_index=True)[1]].tolist()
    for first, last in zip(cuts, [*cuts[1:], count], strict=True):
        places = np.sort(place[first:last])
        table = np.ones((last - first, count), np.bool_)
        for (start, middle, end), (top, between, bottom) in zip(
            sides.tolist(), np.searchsorted(places, sides).tolist(), strict=True
        ):
            table[top:between, middle:end] = table[between:bottom, start:middle] = False
        table = table[np.ix_(np.searchsorted(places, place[first:last]), place)]
        table &= genomes[first:last, None] < genomes
        a, b = np.nonzero(table)
        own = starts[column[first] : column[last - 1] + 1] - first
        here = np.add.reduceat(table, own, axis=0, dtype=np.int64)
        there = np.add.reduceat(table, starts, axis=1, dtype=np.int64)
        yield OrthologPairs(
            a + first, b, here[column[a + first] - column[first], b], there[a, column[b]]
        )
