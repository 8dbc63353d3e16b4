import pytest
from hypothesis import given
from hypothesis import strategies as st

from symbet.algorithms.scores import Overlap, compare_groups
from symbet.core.records import Groups
from tests.reference.scores import naive_scores

GROUP = st.sets(st.integers(0, 15), min_size=1, max_size=8)


def compare(found, reference):
    return compare_groups(*(Groups.from_lists([*map(list, side)]) for side in (found, reference)))


def figures(comparison):
    return comparison.f_measure, comparison.pair_precision, comparison.pair_recall


@given(st.lists(GROUP, max_size=6), st.lists(GROUP, min_size=1, max_size=6))
def test_overlapping_groups_score_as_by_sets_of_pairs(found, reference):
    assert figures(compare(found, reference)) == pytest.approx(naive_scores(found, reference))


def test_splits_and_merges_come_worst_first():
    comparison = compare([[0, 1], [2, 3, 4, 9], [5, 6], [7]], [[0, 1, 2], [3, 4, 5, 6, 7]])
    assert comparison.splits == [Overlap(1, (1, 2, 3), (2, 2, 1)), Overlap(0, (0, 1), (2, 1))]
    assert comparison.merges == [Overlap(1, (1, 0), (2, 1))]


def test_overlapping_groups_neither_split_nor_merge_themselves():
    groups = [[0, 1, 2], [2, 3, 4]]
    comparison = compare(groups, groups)
    assert figures(comparison) == (1, 1, 1)
    assert comparison.splits == comparison.merges == []


def test_an_empty_reference_scores_zero():
    assert figures(compare([[0, 1]], [])) == (0, 0, 0)


def test_billions_of_pairs_are_counted_without_listing_them():
    comparison = compare([range(100_000)], [range(50_000), range(50_000, 100_000)])
    assert figures(comparison) == pytest.approx((2 / 3, 49_999 / 99_999, 1))
