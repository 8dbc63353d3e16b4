"""A tree of genomes by the groups that they share."""

from collections.abc import Sequence

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.sparse import csr_array

from symbet.algorithms.genome_tree import GenomeTree


def content_tree(genomes: Sequence[str], patterns: Sequence[Sequence[str]]) -> GenomeTree:
    """Join genomes by average linkage on the Jaccard distance between their sets of groups.

    >>> content_tree(["a", "b", "c"], [["a", "c"], ["a", "b", "c"]]).genomes
    ['b', 'a', 'c']
    """
    names = sorted(genomes)
    if len(names) < 2 or not patterns:
        return GenomeTree(names, [], "name")
    number = {name: position for position, name in enumerate(names)}
    columns = [number[name] for pattern in patterns for name in pattern]
    rows = np.repeat(np.arange(len(patterns)), [len(pattern) for pattern in patterns])
    present = csr_array((np.ones(len(rows)), (rows, columns)), (len(patterns), len(names)))
    shared = (present.T @ present).toarray()
    either = shared.diagonal()[:, None] + shared.diagonal() - shared
    distances = (1 - shared / np.maximum(either, 1))[np.triu_indices(len(names), 1)]
    joins = linkage(distances, "average")[:, :2].astype(int).tolist()
    return GenomeTree.ordered(names, joins, "gene content")
