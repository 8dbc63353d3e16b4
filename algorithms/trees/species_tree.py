"""The rooted species tree: inferred from the families, or given and completed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from symbet.algorithms.trees.family import Family
from symbet.algorithms.trees.genome_distances import GenomeDistances, genome_distances
from symbet.algorithms.trees.neighbour_joining import Joins, neighbour_joining
from symbet.algorithms.trees.rooting import clock_misfit, through_root
from symbet.algorithms.trees.shared_duplications import (
    Duplications,
    count_duplications,
    missed_clades,
    with_clades,
)
from symbet.algorithms.trees.species_root import Root, judge_roots
from symbet.core.records import Longs
from symbet.core.tree import Tree
from symbet.core.wording import listed

_REPLICATES = 100
#: The bootstrap takes fewer replicates, down to 10, if their genomes cubed would exceed this.
_BOOTSTRAP_WORK = 25e9


@dataclass(frozen=True)
class SpeciesTree:
    """A tree of two genomes or more.

    Attributes:
        resolved: The same tree with its polytomies resolved, for reconciliation.
        shown: For each node of ``resolved``, the first and the end of its nodes in ``tree``.
        rooted_by: "given tree", "outgroup", "duplications" or "clock".
        root: What the duplications say of the root.
        notes: What the user should know, in sentences.
    """

    tree: Tree
    resolved: Tree
    shown: Longs
    rooted_by: str
    root: Root
    replicates: int
    notes: list[str]


def species_tree(
    names: Sequence[str], families: Sequence[Family], given: Tree | None, outgroup: Sequence[str]
) -> SpeciesTree:
    """Infer the tree, or fit a given one to these genomes. An outgroup roots either."""
    distances = genome_distances(families, len(names))
    matrix = distances.matrix()
    notes = [
        f"{names[genome]} shares no family with another genome, so its place is a guess."
        for genome in distances.strangers()
    ]
    inferred, duplicated = neighbour_joining(matrix, matrix**2), count_duplications(families)
    if missed := missed_clades(inferred, duplicated):
        inferred = neighbour_joining(matrix, matrix**2, with_clades(inferred, missed, names), names)
    wanted = sum(1 << genome for genome, name in enumerate(names) if name in outgroup)
    notes += [
        f"The outgroup {name} is not in the project." for name in outgroup if name not in names
    ]
    if given and len(set(given.leaves) & set(names)) > 1:
        given = _completed(
            given, _as_tree(inferred, names, _rooting(inferred, duplicated, 0)[0]), notes
        )
        given = _rooted_at(given, outgroup) if wanted else given
        joins = neighbour_joining(matrix, matrix**2, given, names)
        root = judge_roots(joins, duplicated)[0][joins.pairs[-1, 0]]
        rooted_by = "given tree"
    else:
        notes += (
            ["The given tree has fewer than two of the genomes, and is unused."] if given else []
        )
        joins, given = inferred, None
        root, rooted_by = _rooting(joins, duplicated, wanted)
    supports, replicates = _bootstrap(joins, distances)
    resolved = _as_tree(joins, names, root, supports)
    if wanted:
        rooted_by, sides = "outgroup", [set(resolved.leaves_below(c)) for c in resolved.children[0]]
        if set(outgroup) & set(names) not in sides:
            notes.append("The outgroup is no clade. The root is on the branch that fits it best.")
    tree, shown = _as_given(resolved, given or resolved)
    return SpeciesTree(tree, resolved, shown, rooted_by, root, replicates, notes)


def _rooting(joins: Joins, duplicated: Duplications, outgroup: int) -> tuple[Root, str]:
    roots, best = judge_roots(joins, duplicated)
    if outgroup:
        return roots[_best_side(joins.masks()[:-1], outgroup, joins.leaves)], "outgroup"
    root = roots[best]
    return root, "duplications" if root.confidence > 0.5 and root.agreeing else "clock"


def _best_side(masks: Sequence[int], outgroup: int, count: int) -> int:
    """Return the branch that parts the outgroup from the rest with the fewest exceptions."""
    wrong = np.array([(mask ^ outgroup).bit_count() for mask in masks])
    return int(np.argmin(np.minimum(wrong, count - wrong)))


def _rooted_at(tree: Tree, outgroup: Sequence[str]) -> Tree:
    bits = {name: 1 << place for place, name in enumerate(tree.leaves)}
    masks = [sum(map(bits.__getitem__, tree.leaves_below(node))) for node in range(1, len(tree))]
    wanted = sum(bit for name, bit in bits.items() if name in outgroup)
    node = 1 + _best_side(masks, wanted, len(bits))
    if tree.parents[node] == 0 and len(tree.children[0]) == 2:
        return tree
    # The names of the clades that held the outgroup no longer fit.
    names = ["" if v < node < tree.ends[v] else name for v, name in enumerate(tree.names)]
    return replace(tree, names=names).rerooted(node)


def _as_tree(
    joins: Joins, names: Sequence[str], root: Root, supports: Sequence[float] = ()
) -> Tree:
    count, length = joins.leaves, through_root(joins)[root.node]
    tree = Tree.from_children(
        2 * count - 2,
        [*[()] * count, *joins.pairs.tolist()],
        [*names, *map(str, range(count, 2 * count - 1))],
        joins.lengths.tolist(),
        [None] * count + list(supports[count:]) if supports else (),
    )
    # The tree is rooted anew even on the same branch, to place the root along it.
    inner = root.node >= count
    label = str(root.node) if inner else names[root.node]
    node = next(
        v for v in range(len(tree)) if (tree.names[v], bool(tree.children[v])) == (label, inner)
    )
    share = clock_misfit(joins)[1][root.node] / length if length else 0.5
    tree = replace(
        tree, names=["" if c else n for n, c in zip(tree.names, tree.children, strict=True)]
    )
    return _with_root_share(tree.rerooted(node), float(np.clip(share, 0.05, 0.95))).ordered()


def _with_root_share(tree: Tree, share: float) -> Tree:
    lengths, (first, second) = list(tree.lengths), tree.children[0]
    whole = (lengths[first] or 0.0) + (lengths[second] or 0.0)
    lengths[first], lengths[second] = whole * share, whole * (1 - share)
    return replace(tree, lengths=lengths)


def _completed(given: Tree, inferred: Tree, notes: list[str]) -> Tree:
    """Drop other leaves, and put each missing genome beside its relatives of the inferred tree."""
    tree = given.pruned(set(inferred.leaves))
    missing = [tip for tip in inferred.tips if inferred.names[tip] not in set(tree.leaves)]
    if missing:
        lacking = listed(sorted(inferred.names[tip] for tip in missing))
        notes.append(f"The given tree lacks {lacking}, which symbet placed by their proteins.")
    for tip in missing:
        node_of, clade = {tree.names[leaf]: leaf for leaf in tree.tips}, tip
        while not (relatives := [node_of[n] for n in inferred.leaves_below(clade) if n in node_of]):
            clade = inferred.parents[clade]
        sister, joint = tree.common_ancestor(min(relatives), max(relatives)), len(tree)
        children = [[joint if child == sister else child for child in c] for c in tree.children]
        children += [[sister, joint + 1], []]
        names = [*tree.names, "", inferred.names[tip]]
        tree = Tree.from_children(0 if sister else joint, children, names)
    return tree


def _bootstrap(joins: Joins, distances: GenomeDistances) -> tuple[list[float], int]:
    """Return how often each node's branch is found again when the families are drawn anew."""
    replicates = int(np.clip(_BOOTSTRAP_WORK / joins.leaves**3, 10, _REPLICATES))
    masks, blocks = joins.masks(), len(distances.sums)
    splits = [min(mask, mask ^ masks[-1]) for mask in masks]
    # The stream of this older generator is frozen, so every NumPy draws alike.
    random, found = np.random.RandomState(0), np.zeros(len(masks))
    for _ in range(replicates):
        matrix = distances.matrix(
            np.bincount(random.randint(blocks, size=blocks), minlength=blocks)
        )
        tree = neighbour_joining(matrix, matrix**2)
        lengths = through_root(tree).tolist()
        drawn = {
            min(m, m ^ masks[-1]) for m, size in zip(tree.masks(), lengths, strict=True) if size
        }
        found += [
            split in drawn or min(split.bit_count(), (split ^ masks[-1]).bit_count()) < 2
            for split in splits
        ]
    return (found / replicates).tolist(), replicates


def _as_given(resolved: Tree, given: Tree) -> tuple[Tree, Longs]:
    """Undo the resolution of polytomies. Given names stay, and lengths if all are given."""
    known = {frozenset(given.leaves_below(node)): node for node in range(len(given))}
    twins = [known.get(frozenset(resolved.leaves_below(node))) for node in range(len(resolved))]
    before = np.concatenate([[0], np.cumsum([twin is not None for twin in twins])])
    measured = all(given.length(node) is not None for node in range(1, len(given)))
    parents, names = [-1], [given.names[0]]
    lengths: list[float | None] = [None]
    supports: list[float | None] = [None]
    # Each node's nearest ancestor that stays, and the length of the way there.
    anchors, ways = [0], [0.0]
    for node, twin in enumerate(twins[1:], 1):
        parent = resolved.parents[node]
        way = ways[parent] + (resolved.length(node) or 0.0)
        anchors.append(anchors[parent] if twin is None else len(parents))
        ways.append(way if twin is None else 0.0)
        if twin is not None:
            parents.append(anchors[parent])
            names.append(given.names[twin])
            lengths.append(given.length(twin) if measured else way)
            supports.append(resolved.support(node) if resolved.children[node] else None)
    shown = np.column_stack([before[:-1], before[resolved.ends]])
    return Tree(parents, names, lengths, supports), shown
