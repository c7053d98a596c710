import numpy as np
import pytest
from scipy.spatial import ConvexHull

import optstudio
from optstudio.geometry.generators import generators
from optstudio.model.matrices import exact_data


def region(text, most=1000):
    return generators(exact_data(optstudio.parse(text)), most)


@pytest.mark.parametrize(
    ("constraints", "counts"),
    [
        ("0 <= x, y, w <= 1", (8, 0, 0, 3)),
        ("x, y, w >= 0\n x + y + w = 1", (3, 0, 0, 2)),
        ("x, y >= 0", (1, 2, 1, 3)),
        ("x + y <= 0\n x, y >= 0\n w = 2", (1, 0, 0, 0)),
        ("w >= 0\n x + w <= 1\n w - x <= 1\n y + w <= 1\n w - y <= 1", (5, 0, 0, 3)),
    ],
)
def test_known_shapes(constraints, counts):
    found = region(f"min x + y + w\n {constraints}")
    assert (len(found.points), len(found.rays), len(found.lines), found.dimension) == counts


def test_an_empty_region_and_too_many_vertices():
    assert not region("min x\n x + y <= 1\n x + y >= 2").points
    assert region("min x[1]\n 0 <= x[i] <= 1 for i in 1..8", most=100) is None


@pytest.mark.parametrize("seed", range(8))
def test_the_vertices_are_the_facets_of_the_polar(seed):
    normals = np.vstack(
        [np.random.default_rng(seed).integers(-2, 3, (8, 4)), np.eye(4), -np.eye(4)]
    )
    rows = [" + ".join(f"({a:.0f}) x{j}" for j, a in enumerate(row)) + " <= 1" for row in normals]
    facets = ConvexHull(normals).equations
    expected = {tuple(np.round(-f[:4] / f[4], 7) + 0.0) for f in facets}
    points = np.array(region("\n".join(["min x0", *rows])).points, dtype=float)
    assert {tuple(np.round(p, 7)) for p in points} == expected and len(points) == len(expected)
