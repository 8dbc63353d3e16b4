import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from symbet.loader.formats.hsps import Hsps, summarise_hsps
from tests.loader.formats.forms import as_lists

LENGTHS = np.array([30, 40, 50, 25])
genes, positions = st.integers(0, 3), st.integers(1, 30)
evalues = st.sampled_from([0, 1e-300, 3e-21, 1e-7, 5e-4])
tables = st.lists(
    st.tuples(genes, genes, st.integers(20, 24), evalues, *[positions] * 4), max_size=30
)


def summarised(rows):
    types = ["i4", "i4", "f4", "f8", "i4", "i4", "i4", "i4"]
    columns = [np.array([row[i] for row in rows], kind) for i, kind in enumerate(types)]
    return summarise_hsps(Hsps(*columns), LENGTHS)


def by_definition(rows, a, b):
    forth, back = ([row for row in set(rows) if row[:2] == ends] for ends in ((a, b), (b, a)))
    found = [direction for direction in (forth, back) if direction]

    def share(gene, spans):
        covered = {i for span in spans for i in range(min(span), max(span) + 1)}
        return min(len(covered) / LENGTHS[gene], 1)

    def sum_of_hits(direction):
        scores = [-math.log10(row[3]) if row[3] else 323.3 for row in direction]
        return sum(scores) - math.log10(0.01 ** -(len(direction) - 1))

    return [
        *(max((row[2] for row in direction), default=0) for direction in (forth, back)),
        max(min(row[3] for row in direction) for direction in found),
        min(
            share(a, [row[4:6] for row in forth] + [row[6:] for row in back]),
            share(b, [row[6:] for row in forth] + [row[4:6] for row in back]),
        ),
        min(map(sum_of_hits, found)),
    ]


@given(tables)
def test_each_pair_gets_the_scores_of_the_definitions(rows):
    found = list(zip(*as_lists(summarised(rows)).values(), strict=True))
    pairs = sorted({(min(row[:2]), max(row[:2])) for row in rows if row[0] != row[1]})
    assert [row[:2] for row in found] == pairs
    for a, b, *scores in found:
        assert scores == pytest.approx(by_definition(rows, a, b), rel=1e-6, abs=0)


@given(tables, st.data())
def test_the_order_and_repetition_of_rows_change_nothing(rows, data):
    shuffled = data.draw(st.permutations(rows + rows[:3]))
    assert as_lists(summarised(shuffled)) == as_lists(summarised(rows))
