import numpy as np
import pytest
from scipy.spatial import ConvexHull

import optstudio
from optstudio.geometry.camera import Camera
from optstudio.geometry.polytope import EVERYTHING, WALL, half_spaces, polytope, section, skeleton

LOW, HIGH = np.full(3, -5.0), np.full(3, 5.0)


def spaces(constraints):
    return half_spaces(optstudio.parse(f"max x + y + z\n{constraints}"))


def counts(shape):
    return len(shape.vertices), len(shape.edges), len(shape.faces)


def test_it_agrees_with_qhull():
    for seed in range(10):
        hull = ConvexHull(np.random.default_rng(seed).uniform(-4, 4, (14, 3)))
        rows = [(plane[:3], -plane[3]) for plane in hull.equations]
        shape = polytope(EVERYTHING.plus(rows, 0), LOW, HIGH)
        vertices, edges, faces = counts(shape)
        assert (vertices, faces) == (len(hull.vertices), len(hull.simplices))
        assert vertices - edges + faces == 2 and (shape.touching.sum(axis=1) == 2).all()
        areas = (np.cross(f.corners, np.roll(f.corners, -1, axis=0)).sum(0) for f in shape.faces)
        assert sum(map(np.linalg.norm, areas)) / 2 == pytest.approx(hull.area)


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ("0 <= x, y, z <= 1\nx <= 1\nx + y <= 2\nx + y + z <= 3", (8, 12, 6)),
        ("z >= 0\nx + z <= 1\nz - x <= 1\ny + z <= 1\nz - y <= 1", (5, 8, 5)),
        ("x + y + z = 1/3\nx, y, z >= 0", (3, 3, 2)),
        ("x = y\ny = 3 z\n0 <= x <= 1", (2, 1, 0)),
        ("x + y + z <= 0.3\nx, y, z >= 0.1", (1, 0, 0)),
        ("x + y + z <= 1\nx + y + z >= 1.000001", (0, 0, 0)),
        ("0 x >= 1\nx + y <= 1", (0, 0, 0)),
    ],
)
def test_degenerate_flat_and_empty_regions(constraints, expected):
    assert counts(polytope(spaces(constraints), LOW, HIGH)) == expected


def test_an_open_region_has_rays_and_is_closed_by_walls():
    octant = spaces("x, y, z >= 1")
    assert sorted(map(tuple, skeleton(octant).rays)) == [(0, 0, 1), (0, 1, 0), (1, 0, 0)]
    assert sum(face.owner == WALL for face in polytope(octant, LOW, HIGH).faces) == 3


def test_axes_of_very_different_scales():
    box = spaces("0 <= x <= 1e-4\n0 <= y <= 1\n0 <= z <= 1e7\n1e4 x + y + 1e-7 z <= 2.5")
    assert counts(polytope(box, np.array([-1e-5, -1, -1e6]), np.array([2e-4, 2, 2e7]))) == (
        10,
        15,
        7,
    )


def test_a_cube_has_a_hexagonal_section():
    assert len(section(spaces("-1 <= x, y, z <= 1"), np.ones(3), 0, LOW, HIGH)) == 6


def test_the_camera_is_a_rotation_and_survives_any_saved_setting():
    camera = Camera(70, 25)
    assert camera.axes @ camera.axes.T == pytest.approx(np.eye(3))
    assert np.linalg.det(camera.axes) == pytest.approx(1)
    assert camera.project(np.array([0, 0, 1.0]))[1] > 0
    assert Camera.saved([400, 200], camera) == Camera(40, 90)
    for setting in (None, "ab", [1], [1, "2"], [float("nan"), 0]):
        assert Camera.saved(setting, camera) is camera
