"""COGs and their split trees from bundles of SymBets, one connected component at a time.

>>> genes = np.arange(6, dtype=np.int32)
>>> of_gene = np.array([0, 0, 0, 1, 1, 2], np.int32)
>>> a, b = np.array([[0, 0, 0, 1], [0, 1, 2, 1]], np.int32)
>>> tree = bundle_hierarchy(Bundles(of_gene, a, b), genes, genes).expanded()
>>> [group.tolist() for group in tree.groups], tree.max_stringency.tolist()
([[0, 1, 2, 3, 4, 5], [0, 1, 2, 3, 4]], [4, 5])
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from symbet.algorithms.components import component_labels
from symbet.algorithms.stringency.batches import cog_batches
from symbet.algorithms.stringency.budget import Splits, resolve
from symbet.algorithms.stringency.levels import stack_groups
from symbet.algorithms.stringency.skeleton import skeleton_of
from symbet.algorithms.stringency.trees import sort_trees, split_trees, stack_trees
from symbet.core.bundles import Bundles
from symbet.core.records import Flags, Groups, Hierarchy, Ints, offsets_of
from symbet.core.settings import DEFAULT_BUDGET, require
from symbet.core.workers import Workers

#: Components travel together until they have this many genes and links.
_TASK_SIZE = 30_000
_ONE_THREAD = Workers()
_NONE = np.empty(0, np.int32)
_NO_TREES = Hierarchy(Groups.from_lists([]), _NONE, _NONE, _NONE, _NONE)


@dataclass(frozen=True)
class TwinHierarchy:
    """Split trees whose members are sets of twins: vertices that are in the same groups.

    Attributes:
        trees: Their members are positions in ``twins``.
        twins: Disjoint sets of vertices.
    """

    trees: Hierarchy
    twins: Groups

    def expanded(self) -> Hierarchy:
        """Return the trees with every vertex listed."""
        return replace(self.trees, groups=self.trees.groups.expand(self.twins))


@dataclass(frozen=True)
class _Piece:
    """Whole components, with arrays for their own genes that have a SymBet."""

    genes: Ints
    bundles: Bundles
    lineage_of: Ints
    vertex_of: Ints


def bundle_components(bundles: Bundles, representative: Ints) -> Groups:
    """Return the genes that SymBets and in-paralog sets connect, in the order of the first genes.

    A gene is in none if its in-paralog set has no SymBet.
    """
    count, genes = len(representative), np.flatnonzero(bundles.of_gene >= 0)
    ties = Groups.from_pairs(
        count + len(bundles),
        np.concatenate([representative[genes], bundles.a + count]),
        np.concatenate([bundles.of_gene[genes], bundles.b]) + count,
    )
    label = component_labels(ties.offsets, ties.members)[representative]
    genes = np.flatnonzero(ties.sizes[representative])
    firsts, component = np.unique(label[genes], return_inverse=True)
    return Groups.from_pairs(len(firsts), component, genes)


def bundle_hierarchy(
    bundles: Bundles,
    lineage_of: Ints,
    representative: Ints,
    workers: Workers = _ONE_THREAD,
    budget: int = DEFAULT_BUDGET,
    *,
    inside: Flags | None = None,
    advance: Callable[[float], None] = lambda genes: None,
) -> TwinHierarchy:
    """Return what `split_hierarchy` would for the SymBet graph that the bundles stand for.

    Its vertices are the representatives of in-paralog sets, and it has no edge inside a lineage.

    Args:
        inside: Flags of genes. Only the components that hold one of them are worked on.
        advance: Is told how many more genes of those components are done.
    """
    require(0 < budget < 2**62, "budget", budget, "a positive number of steps")
    components = bundle_components(bundles, representative)
    if inside is not None:
        components = components.take(np.unique(components.owners()[inside[components.members]]))
    tasks = ((piece, budget) for piece in _pieces(components, bundles, lineage_of, representative))
    found = {}
    for genes, result in workers.run(_piece_trees, tasks):
        found[int(genes[0])] = result
        advance(len(genes))
    results = [found[first] for first in sorted(found)]
    starts = offsets_of([len(result.twins) for result in results]).tolist()
    twins = stack_groups([result.twins for result in results])
    trees = stack_trees([_NO_TREES, *map(_shifted, results, starts)])
    first_twins = trees.groups.members[trees.groups.offsets[:-1][trees.parent < 0]]
    first_vertices = twins.members[twins.offsets[first_twins]].astype(np.int64)
    return TwinHierarchy(sort_trees(trees, first_vertices), twins)


def _shifted(result: TwinHierarchy, start: int) -> Hierarchy:
    groups = result.trees.groups
    return replace(result.trees, groups=Groups(groups.offsets, groups.members + start))


def _links_of(components: Groups, bundles: Bundles) -> Groups:
    """Return the rows of each component's links."""
    home = np.full(len(bundles) + 1, -1)
    home[bundles.of_gene[components.members]] = components.owners()
    rows = np.flatnonzero(home[bundles.a] >= 0)
    return Groups.from_pairs(len(components), home[bundles.a[rows]], rows)


def _pieces(
    components: Groups, bundles: Bundles, lineage_of: Ints, representative: Ints
) -> Iterator[_Piece]:
    """Yield the components with the most links first, as these may take longest."""
    links = _links_of(components, bundles)
    order = np.argsort(-links.sizes, kind="stable")
    task = offsets_of((components.sizes + links.sizes)[order])[:-1] // _TASK_SIZE
    for chosen in np.split(order, np.flatnonzero(np.diff(task)) + 1) if len(order) else ():
        genes, rows = np.sort(components.take(chosen).members), links.take(chosen).members
        paired = genes[bundles.of_gene[genes] >= 0]
        own, of_gene = np.unique(bundles.of_gene[paired], return_inverse=True)
        a, b = (np.searchsorted(own, ends[rows]) for ends in (bundles.a, bundles.b))
        local = Bundles(*(numbers.astype(np.int32) for numbers in (of_gene, a, b)))
        yield _Piece(genes, local, lineage_of[paired], representative[paired])


def _piece_trees(task: tuple[_Piece, int]) -> tuple[Ints, TwinHierarchy]:
    piece, budget = task
    skeleton = skeleton_of(piece.bundles, piece.lineage_of, piece.vertex_of)
    sizes = skeleton.twins.sizes
    forests = [
        split_trees(batch.cogs, resolve(Splits(batch, skeleton.cliques, sizes), budget), sizes)
        for batch in cog_batches(skeleton.graph, skeleton.lineage_of)
    ]
    return piece.genes, TwinHierarchy(stack_trees(forests), skeleton.twins)
