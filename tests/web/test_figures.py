from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from symbet.views import Part
from symbet.web.branches import Branch, branches_of, groups_at, main_branches
from symbet.web.charts import pattern_path
from symbet.web.stringency_axis import Axis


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


@given(trees(), st.data())
def test_the_main_branches_hold_the_pages_group_and_hang_together(parts, data):
    group = data.draw(st.sampled_from(parts))
    branches = branches_of(parts)
    kept = main_branches(branches, 5, group.id)
    assert len(kept) == min(5, len(branches))
    assert any(group in branch.parts for branch in kept)
    assert {branch.parent for branch in kept[1:]} <= {branch.row for branch in kept}


@given(trees(), st.booleans())
def test_the_axis_counts_the_groups_of_each_stringency(parts, whole):
    axis = Axis(parts, 0, whole)
    for level in range(3, max(part.max_stringency for part in parts) + 1):
        assert axis.stage(level).groups == len(groups_at(branches_of(parts), level))


def test_letters_go_on_after_z():
    assert [Branch(row, None, []).letter for row in (0, 25, 26, 702)] == ["A", "Z", "AA", "AAA"]


def test_a_pattern_is_a_box_for_each_run_of_genomes():
    assert pattern_path(["d", "a", "c"], list("abcd")) == "M0 0h1v1h-1zM2 0h2v1h-2z"
