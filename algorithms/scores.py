"""How well one grouping matches another.

The F-measure is that of Paccanaro et al., as Wittkop et al. (2007) use it: each reference group's
best 2 * shared / (sum of the two sizes), averaged by size. Only the reference's genes count, and
one that no found group holds is a group of its own. Groups may overlap on both sides.

>>> found, reference = Groups.from_lists([[0, 1], [2, 3]]), Groups.from_lists([[0, 1, 2, 3]])
>>> comparison = compare_groups(found, reference)
>>> round(comparison.f_measure, 2), comparison.pair_precision, round(comparison.pair_recall, 2)
(0.67, 1.0, 0.33)
>>> comparison.splits
[Overlap(group=0, others=(0, 1), shared=(2, 2))]
"""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.sparse import csr_array

from symbet.core.records import Groups, Ints, Longs, pair_codes

_Matrix: TypeAlias = "csr_array[np.int64]"


class Overlap(NamedTuple):
    """A group, those of the other grouping that it meets, and the genes shared, most first."""

    group: int
    others: tuple[int, ...]
    shared: tuple[int, ...]


@dataclass(frozen=True)
class Comparison:
    """The agreement of found groups with a reference.

    Attributes:
        pair_precision: The share of the found groups' pairs that a reference group holds too.
        pair_recall: The share of the reference groups' pairs that a found group holds too.
        splits: Each reference group that meets several found ones and lies within none. Those with
            the most genes outside their best match come first.
        merges: The same for each found group that meets several reference ones.
    """

    f_measure: float
    pair_precision: float
    pair_recall: float
    splits: list[Overlap]
    merges: list[Overlap]


def compare_groups(found: Groups, reference: Groups) -> Comparison:
    """Compare two groupings of genes that are numbered alike."""
    labelled = np.unique(reference.members)
    in_found, in_reference = _membership(found, labelled), _membership(reference, labelled)
    found_sizes = np.bincount(in_found.indices, minlength=len(found))
    shared = csr_array(in_reference.T @ in_found)
    is_alone = (np.diff(in_found.indptr) == 0).astype(np.int64)
    best = np.where(in_reference.T @ is_alone > 0, 2 / (reference.sizes + 1), 0)
    cells = shared.tocoo()
    matches = 2 * cells.data / (reference.sizes[cells.row] + found_sizes[cells.col])
    np.maximum.at(best, cells.row, matches)
    agreed = _count_pairs(_intersections(in_found, in_reference))
    return Comparison(
        math.fsum(best * reference.sizes) / max(len(reference.members), 1),
        agreed / max(_count_pairs(in_found), 1),
        agreed / max(_count_pairs(in_reference), 1),
        _overlaps(shared, reference.sizes),
        _overlaps(csr_array(shared.T), found_sizes),
    )


def _membership(groups: Groups, labelled: Ints) -> _Matrix:
    """Return a row for each labelled gene, with a 1 in the column of each of its groups."""
    kept = np.isin(groups.members, labelled)
    rows = np.searchsorted(labelled, groups.members[kept])
    ones = np.ones(len(rows), np.int64)
    return csr_array((ones, (rows, groups.owners()[kept])), (len(labelled), len(groups)))


def _intersections(first: _Matrix, second: _Matrix) -> _Matrix:
    """Return the membership of the grouping that intersects each group with each other one."""
    left = first.tocoo()
    right = second[left.row].tocoo()
    codes, cells = np.unique(pair_codes(left.col[right.row], right.col), False, True)
    return csr_array((right.data, (left.row[right.row], cells)), (first.shape[0], len(codes)))


def _count_pairs(membership: _Matrix) -> int:
    """Count the pairs of genes that share a group, taking genes of the same groups together."""
    homes = [
        membership.indices[start:end].tobytes()
        for start, end in pairwise(membership.indptr.tolist())
    ]
    example = {home: gene for gene, home in enumerate(homes) if home}
    tally = Counter(homes)
    counts = np.array([tally[home] for home in example], np.int64)
    kinds = membership[np.array(list(example.values()), np.int64)]
    together = (kinds @ kinds.T).tocoo()
    return int(counts[together.row] @ counts[together.col] - counts.sum()) // 2


def _overlaps(shared: _Matrix, sizes: Longs) -> list[Overlap]:
    overlaps = []
    for group in np.flatnonzero(np.diff(shared.indptr) > 1).tolist():
        row = slice(shared.indptr[group], shared.indptr[group + 1])
        others, counts = shared.indices[row], shared.data[row]
        if counts.max() < sizes[group]:
            order = np.lexsort((others, -counts))
            overlaps.append(
                Overlap(group, tuple(others[order].tolist()), tuple(counts[order].tolist()))
            )
    return sorted(overlaps, key=lambda overlap: overlap.shared[0] - sizes[overlap.group])
