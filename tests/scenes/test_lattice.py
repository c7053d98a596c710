import numpy as np
import pytest

import optstudio
from optstudio.display.marks import Curve, Points, Polygon
from optstudio.display.viewport import Viewport
from optstudio.scenes.scene import Stage, scene_for
from tests.support.integer import LATTICE, NO_LATTICE_POINT

VIEW = Viewport(-2, 8, -2, 6)


def overlay(text, viewport=VIEW, **view):
    return scene_for(optstudio.parse(text), view).overlay_marks(Stage(viewport))


def points(marks, kind=Points, role="plain"):
    chosen = [m for m in marks if isinstance(m, kind) and m.role == role]
    arrays = [m.at if kind is Points else m.corners for m in chosen]
    return {tuple(point) for array in arrays for point in array.tolist()}


def test_the_integer_points_their_hull_and_the_relaxed_optimum():
    marks = overlay(LATTICE)
    assert points(marks) == {(x, y) for x in range(3) for y in range(4)} - {(2, 0)}
    assert points(marks, Polygon, "good") == {(0, 0), (1, 0), (2, 1), (2, 3), (0, 3)}
    assert marks[-1].label == "relaxed: 59/7 at (20/7, 3)"
    assert not points(overlay(LATTICE, lattice=False)) and not points(overlay(NO_LATTICE_POINT))


@pytest.mark.parametrize(("whole", "axis"), [("x", 0), ("y", 1)])
def test_a_mixed_problem_is_a_comb(whole, axis):
    marks = overlay(f"max x + y\n2 x + 2 y <= 5\nx, y >= 0\ninteger {whole}")
    teeth = [np.array(mark.points) for mark in marks if isinstance(mark, Curve)]
    assert [(t[0, axis], t[1, 1 - axis]) for t in teeth] == [(0, 2.5), (1, 1.5), (2, 0.5)]


def test_one_variable_has_its_points_on_the_graph():
    assert points(overlay("max 2 x\n1 <= 2 x <= 7\ninteger x")) == {(1, 2), (2, 4), (3, 6)}


def test_an_open_region_shows_only_the_true_corners_of_its_hull():
    marks = overlay("max x\n2 x + 2 y >= 3\nx, y >= 0\ninteger x, y")
    assert set(filter(VIEW.contains, points(marks, Polygon, "good"))) == {(2, 0), (0, 2)}
    assert not any(mark.label for mark in marks)


def test_a_crowded_lattice_is_left_out():
    text = "max x + y\nx + 2 y <= 1e9\nx, y >= 0\ninteger x, y"
    assert not points(overlay(text, Viewport(0, 1e9, 0, 1e9)))
