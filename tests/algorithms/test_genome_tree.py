from hypothesis import given
from hypothesis import strategies as st

from symbet.algorithms.content_tree import content_tree
from symbet.algorithms.genome_tree import GenomeTree

NAMES = list("abcdefg")
subsets = st.sets(st.sampled_from(NAMES), min_size=1).map(sorted)


def clades(tree):
    below = list(tree.genomes)
    for join in tree.joins:
        below.append("".join(below[child] for child in join))
    return below[len(tree.genomes) :]


def test_genomes_with_the_same_groups_are_joined_first():
    tree = content_tree(list("abcd"), [list("ac"), list("bd"), list("abcd")])
    assert set(clades(tree)[:2]) == {"ac", "bd"}


@given(st.lists(subsets, min_size=1))
def test_no_branches_cross_and_the_order_of_the_input_does_not_matter(patterns):
    tree = content_tree(NAMES, patterns)
    assert sorted(tree.genomes) == NAMES
    assert all(clade in "".join(tree.genomes) for clade in clades(tree))
    assert tree == content_tree(NAMES[::-1], patterns[::-1])


@given(st.lists(subsets, min_size=1), subsets)
def test_a_fitted_tree_keeps_the_clades_of_its_genomes_and_adds_the_others(patterns, kept):
    tree = content_tree(NAMES, patterns)
    fitted = tree.fitted([*kept, "z"])
    wanted = {"".join(name for name in clade if name in kept) for clade in clades(tree)}
    assert sorted(clades(fitted)) == sorted(clade for clade in wanted if len(clade) > 1)
    assert fitted.genomes == [*(name for name in tree.genomes if name in kept), "z"]


def test_a_genome_in_no_join_stands_last():
    tree = GenomeTree.ordered(list("abcd"), [[3, 0], [2, 4]], "")
    assert (tree.genomes, clades(tree)) == (list("cdab"), ["da", "cda"])


def test_a_tree_in_preorder_keeps_its_leaves_order():
    tree = GenomeTree.from_preorder(
        ["", "c", "", "b", "a", "d"], [[1, 2, 5], [], [3, 4], [], [], []], ""
    )
    assert clades(tree) == ["ba", "cbad"]
