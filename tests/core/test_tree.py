from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symbet.core.tree import Tree


@st.composite
def trees(draw):
    count = draw(st.integers(3, 8))
    children, roots = [[] for _ in range(count)], draw(st.permutations(range(count)))
    while len(roots) > 1:
        size, at = draw(st.integers(2, 3)), draw(st.integers(0, len(roots) - 2))
        children.append(roots[at : at + size])
        roots[at : at + size] = [len(children) - 1]
    names = [f"g{node}" if node < count else "" for node in range(len(children))]
    lengths = [float(draw(st.integers(1, 9))) for _ in children]
    return Tree.from_children(roots[0], children, names, lengths)


def distances(tree):
    depth = [0.0]
    for node in range(1, len(tree)):
        depth.append(depth[tree.parents[node]] + tree.lengths[node])
    return {
        frozenset((tree.names[a], tree.names[b])): depth[a]
        + depth[b]
        - 2 * depth[tree.common_ancestor(a, b)]
        for a, b in combinations(tree.tips, 2)
    }


@settings(max_examples=40)
@given(trees(), st.data())
def test_rerooting_ordering_and_pruning_keep_the_distances_between_leaves(tree, data):
    node = data.draw(st.integers(1, len(tree) - 1))
    rerooted = tree.rerooted(node, 0.25)
    assert distances(rerooted) == pytest.approx(distances(tree))
    assert rerooted.leaves_below(1) == tree.leaves_below(node)
    assert all(len(below) != 1 for below in rerooted.children)
    assert distances(tree.ordered()) == distances(tree)
    kept = data.draw(st.sets(st.sampled_from(tree.leaves), min_size=1))
    assert distances(tree.pruned(kept)) == {p: d for p, d in distances(tree).items() if p <= kept}


def test_newick_has_quoted_names_support_lengths_and_comments():
    tree = Tree(
        [-1, 0, 1, 1, 0], ["", "", "a", "it's", "c"], [None, 1, 0.5, 2, 3], [None, 0.9, *[None] * 3]
    )
    assert tree.newick(["x", "", "", "y", ""]) == "((a:0.5,'it''s':2[y])0.9:1,c:3)[x];"
    assert Tree([-1], ["a"]).newick() == "a;"
