import numpy as np
import pytest
from scipy.spatial.distance import pdist

from optstudio.geometry.graph_layout import lay_out

DIAMOND = ((0, 1), (0, 2), (1, 3), (2, 3))


@pytest.mark.parametrize(
    ("count", "links"),
    [(2, ()), (5, ()), (4, DIAMOND), (7, DIAMOND), (9, tuple((0, k) for k in range(9)))],
)
def test_nodes_keep_apart(count, links):
    assert pdist(lay_out(count, links, (0,) * count)).min() > 1


def test_the_flow_runs_to_the_right():
    across = lay_out(4, DIAMOND, (1, 0, 0, -1))[:, 0]
    assert (across.argmin(), across.argmax()) == (3, 0)


def test_pinned_nodes_stay_and_set_the_scale():
    places = lay_out(4, DIAMOND, (0,) * 4, ((0, (0.0, 0.0)), (3, (0.0, 500.0))))
    assert np.array_equal(places[[0, 3]], [(0, 0), (0, 500)]) and pdist(places).min() > 150
