from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from symbet.core.links import Links, unmatched

rows = st.lists(st.tuples(st.integers(1, 3), st.integers(1, 2), st.sampled_from("ab")), max_size=8)


@given(rows, rows)
def test_rows_are_unmatched_where_the_other_side_has_them_fewer_times(old, new):
    links = [
        Links.of([r[0] for r in side], [r[1] for r in side], mark=[r[2] for r in side])
        for side in (old, new)
    ]
    surplus, lacking = unmatched(*links)
    assert surplus.tolist() == [row in Counter(old) - Counter(new) for row in old]
    assert lacking.tolist() == [row in Counter(new) - Counter(old) for row in new]
