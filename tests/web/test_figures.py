from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from symbet.views import Part
from symbet.web.branches import Branch, branches_of, groups_at
from symbet.web.charts import pattern_path


@st.composite
def trees(draw, path="1", first=3):
    last = first + draw(st.integers(0, 2))
    parts = [Part(path, "", path, first, last, [0])]
    for child in range(draw(st.integers(0, 3)) if len(path) < 7 else 0):
        parts += draw(trees(f"{path}.{child + 1}", last + 1))
    return parts


@given(trees())
def test_branches_hold_each_group_at_exactly_its_stringencies(parts):
    branches = branches_of(parts)
    for level in range(3, 17):
        wanted = [part for part in parts if part.min_stringency <= level <= part.max_stringency]
        assert [part for _, part in groups_at(branches, level)] == wanted


@given(trees())
def test_the_line_to_a_branch_crosses_no_other_branch(parts):
    for above, below in combinations(branches_of(parts), 2):
        assert above.row <= below.parent or above.first >= below.first


def test_letters_go_on_after_z():
    assert [Branch(row, None, []).letter for row in (0, 25, 26, 702)] == ["A", "Z", "AA", "AAA"]


def test_a_pattern_is_a_box_for_each_run_of_genomes():
    assert pattern_path(["d", "a", "c"], list("abcd")) == "M0 0h1v1h-1zM2 0h2v1h-2z"
