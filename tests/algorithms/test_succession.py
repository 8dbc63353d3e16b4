from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from symbet.algorithms.succession import succeed
from symbet.core.records import Groups

groupings = st.lists(st.sets(st.integers(0, 9)), max_size=6)


@given(groupings, groupings, st.integers(1, 2))
def test_ids_pass_along_the_closest_links_first(old, new, least):
    links = sorted(
        (-Fraction(len(a & b), len(a | b)), -len(a & b), i, j)
        for i, a in enumerate(old)
        for j, b in enumerate(new)
        if len(a & b) >= least
    )
    heirs = [-1] * len(old)
    for *_, i, j in links:
        if heirs[i] < 0 and j not in heirs:
            heirs[i] = j
    arrays = [Groups.from_lists([sorted(group) for group in groups]) for groups in (old, new)]
    kinds = np.ones(len(old), np.bool_), np.ones(len(new), np.bool_)
    assert succeed(*arrays, kinds, least).heir.tolist() == heirs
