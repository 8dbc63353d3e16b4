"""Duplications that several genomes share, which show that those genomes are a clade.

Distances can miss such a clade. After a genome has doubled, its heirs keep different copies, and so
seem further from each other than from a relative that did not double.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from symbet.algorithms.trees.family import Family
from symbet.algorithms.trees.neighbour_joining import Joins
from symbet.algorithms.trees.support import quartets
from symbet.core.records import Longs
from symbet.core.tree import Tree

#: The firmness that the branch of a duplication must have.
_FIRM = 1.0
#: A duplication speaks for a root only if this share of its genomes have both copies.
_COMPLETE = 0.75
#: Duplications overrule the distances if there are so many, and so many times their rivals.
_LEAST_VOTES, _OUTVOTES = 10, 5
_PAIRINGS = ((0, 1), (2, 3)), ((0, 2), (1, 3)), ((0, 3), (1, 2))


class Spread(NamedTuple):
    """The genomes that have both copies, either copy, and the family. A genome is a bit."""

    both: int
    either: int
    family: int


Duplications = Counter[Spread]


def count_duplications(families: Sequence[Family]) -> Duplications:
    return Counter(
        spread
        for family in families
        if len(set(family.genomes.tolist())) + 1 < len(family.genomes)
        for spread in _sister_copies(family)
        if spread.both.bit_count() > 1
    )


def support(sides: Sequence[int], duplications: Duplications) -> Longs:
    """Count the duplications of exactly each set of genomes, beyond those that chance would give.

    Misplaced genes make false ones. How many is seen from the sets that contradict the set.
    """
    counts = Counter[int]()
    for (both, either, _), count in duplications.items():
        if both.bit_count() >= _COMPLETE * either.bit_count():
            counts[either] += count
    ranked = counts.most_common()
    rivals = (next((n for mask, n in ranked if _cross(mask, side)), 0) for side in sides)
    return np.array([max(counts[s] - 2 * n, 0) for s, n in zip(sides, rivals, strict=True)])


def _sister_copies(family: Family) -> Iterator[Spread]:
    """Yield the genomes of each two subtrees that share some, and have others beside them."""
    tree, leaves = family.tree, [0] * family.tree.leaves
    for protein, genome in zip(family.proteins.tolist(), family.genomes.tolist(), strict=True):
        leaves[protein] |= 1 << genome
    below, firm = tree.masks(leaves), (tree.firmness >= _FIRM).tolist()
    above = [0] * len(below)
    for node, (a, b) in reversed(list(enumerate(tree.pairs.tolist(), tree.leaves))):
        above[a], above[b] = above[node] | below[b], above[node] | below[a]
        around = below[a], below[b], above[node]
        for third, branch in enumerate((a, b, node)):
            first, second = around[third - 1], around[third - 2]
            if first & second and around[third] & ~(first | second) and firm[branch]:
                yield Spread(first & second, first | second, below[-1])


def missed_clades(tree: Joins, duplications: Duplications) -> list[int]:
    """Return the clades that duplications demand in place of a branch. No two of them cross.

    Four subtrees meet at a branch. If all have a family, a duplication in just two of them is a
    vote for these as sisters.
    """
    masks, found = tree.masks(), list[int]()
    masks += [mask ^ masks[-1] for mask in masks]
    for corners in quartets(tree.pairs)[1].tolist() if tree.leaves > 3 else ():
        parts, votes = [masks[corner] for corner in corners], Counter[tuple[int, ...]]()
        for (both, _, family), count in duplications.items():
            if all(family & part for part in parts):
                votes[tuple(part for part in range(4) if both & parts[part])] += count
        tallies = [votes[one] + votes[other] for one, other in _PAIRINGS]
        best = int(np.argmax(tallies))
        if best and tallies[best] >= max(_LEAST_VOTES, _OUTVOTES * (sum(tallies) - tallies[best])):
            clade = sum(parts[part] for part in max(_PAIRINGS[best], key=votes.__getitem__))
            found += [] if any(_cross(clade, other) for other in found) else [clade]
    return found


def _cross(one: int, other: int) -> bool:
    return one & other not in (0, one, other)


def with_clades(tree: Joins, clades: Sequence[int], names: Sequence[str]) -> Tree:
    """Return the tree with these clades in place of the branches that contradict them.

    Its root, beside the first genome, means nothing.
    """
    whole = (1 << len(names)) - 1
    new, old = ({m ^ whole if m & 1 else m for m in some} for some in (clades, tree.masks()))
    kept = new | {mask for mask in old if not any(_cross(mask, clade) for clade in new)}
    inner = sorted((m for m in kept if m.bit_count() > 1), key=lambda m: (m.bit_count(), m))
    masks = [*(1 << genome for genome in range(len(names))), *inner, whole]
    children: list[list[int]] = [[] for _ in masks]
    for node, mask in enumerate(masks[:-1]):
        children[next(v for v in range(node + 1, len(masks)) if masks[v] & mask == mask)] += [node]
    return Tree.from_children(len(masks) - 1, children, [*names, *[""] * (len(inner) + 1)])
