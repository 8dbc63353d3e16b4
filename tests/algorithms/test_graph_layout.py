from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist, pdist

from symbet.algorithms.graph_layout import lay_out


@given(st.integers(2, 30), st.floats(0, 1) | st.just(1.0), st.integers(0, 99))
def test_every_vertex_of_any_graph_has_a_place_of_its_own(vertices, density, seed):
    random = np.random.default_rng(seed)
    edges = [pair for pair in combinations(range(vertices), 2) if random.random() < density]
    places = lay_out(vertices, edges, spacing=0.03)
    assert np.abs(places).max() < 0.6
    assert pdist(places).min() > 0.02
    assert np.array_equal(places, lay_out(vertices, edges[::-1], spacing=0.03))


@pytest.mark.parametrize("vertices", [20, 150])
def test_two_cliques_with_a_few_edges_between_them_stand_apart(vertices):
    even, odd = range(0, vertices, 2), range(1, vertices, 2)
    places = lay_out(
        vertices, [*combinations(even, 2), *combinations(odd, 2), (0, 1), (0, 3), (2, 3)], 0.01
    )
    usual = max(pdist(places[even]).mean(), pdist(places[odd]).mean())
    assert cdist(places[4::2], places[5::2]).min() > usual


def test_wide_vertices_do_not_cover_narrow_ones():
    widths = np.array([0.4, 0.3, *[0.05] * 20])
    places = lay_out(22, list(combinations(range(22), 2)), widths.tolist())
    needed = np.add.outer(widths, widths)[np.triu_indices(22, 1)] / 2
    assert (pdist(places) > 0.9 * needed).all()
