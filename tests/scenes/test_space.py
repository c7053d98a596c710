import numpy as np
import pytest

import optstudio
from optstudio.display.facets import Facets
from optstudio.display.marks import Arrow, Curve, Ellipse, Line, Point, Text
from optstudio.display.viewport import fit
from optstudio.geometry.camera import Camera
from optstudio.running.solving import run_to_end
from optstudio.scenes.scene import scene_for
from optstudio.scenes.space.base import Look
from optstudio.scenes.space.picture import SCREEN, Spaces, space_marks, trail_of
from optstudio.scenes.space.surface import Surface
from tests.support.linear import klee_minty, random_lp

VIEWPORT = fit(SCREEN, 800, 500, True)
CUBE = "max x + 2 y + 3 z\nlid: z <= 1\n0 <= x, y <= 1\nz >= 0"


def picture(text, camera=None, method="auto", **options):
    program = optstudio.parse(text)
    solved = run_to_end(program, method, options)
    verdict, trail = solved.result.verdict, trail_of(program, solved.trace)
    space = Spaces().get(program, {}, scene_for(program, {}), [trail], verdict)
    step = solved.trace.entries[-1].step if len(solved.trace) else None
    look = Look(camera or space.camera, VIEWPORT, step and step.x, clashing=verdict.clashing)
    marks = space_marks(space, look, trail, None, step.explain().marks if step else (), verdict)
    return space, look, marks


def words(marks):
    return {mark.label for mark in marks if isinstance(mark, Text)}


def test_only_faces_in_front_are_labelled():
    assert {"lid", "x", "y", "z"} <= words(picture(CUBE)[2])
    assert "lid" not in words(picture(CUBE, Camera(30, -30))[2])


def test_the_answer_stands_on_its_vertex_which_tells_about_itself():
    space, look, marks = picture(CUBE)
    (star,) = (mark for mark in marks if isinstance(mark, Point) and mark.shape == "star")
    handle = space.handle_at(tuple(star.at), look)
    assert handle.tooltip.startswith("(1, 1, 1)\nobjective 6") and "lid" in handle.keys
    top = look.camera.project(space.lift(np.array([0.5, 0.5, 1])))
    assert space.handle_at(tuple(top), look).keys == ("lid",)


def test_a_path_is_dashed_behind_the_solid_but_not_inside_it():
    space, look, _ = picture(CUBE)
    paths = [[(0, 0, 0), (0, 0, 1)], [(1, 1, 0), (1, 1, 1)], [(0.2, 0.2, 0.2), (0.5, 0.5, 0.5)]]
    assert [mark.dashed for mark in space.flatten([*map(Curve, paths)], look)] == [
        True,
        False,
        False,
    ]


def test_marks_of_the_plane_are_left_out_and_an_ellipsoid_becomes_rings():
    space, look, _ = picture(CUBE)
    assert not space.flatten([Line((1, 0), 0), Point((1, 1)), Point((1e9, 0, 0))], look)
    assert len(space.flatten([Ellipse((0.5, 0.5, 0.5), np.eye(3) / 5)], look)) == 3


def test_an_unbounded_problem_shows_its_ray_and_an_empty_one_its_clash():
    marks = picture("max x + y + z\nx - y <= 1\nx, y, z >= 0")[2]
    assert any(isinstance(mark, Arrow) and mark.label == "unbounded" for mark in marks)
    shown = words(picture("max x\nlow: x + y + z <= 1\nhigh: x + y + z >= 2\nidle: x - y <= 1")[2])
    assert {"low", "high"} <= shown and "idle" not in shown


AWKWARD = [
    klee_minty(3),
    "min x + y + z",
    "min 0 x + 0 y + 0 z\nx = 1\ny = 1\nz = 1",
    "max x\n1e9 <= x, y, z <= 1e9 + 1",
    "max x + y + z\n1e200 x + y + 1e-200 z <= 1e250\nx, y, z >= 0",
    "min x^2 + y^2 + z^2\nx y z >= 1\nstart x = 2, y = 2, z = 2",
    "min 1/x + 1/y\nstart x = 1, y = 1",
    "min sqrt(-1 - x^2 - y^2)",
    "min 0 sin(x) + 0 y + cos(0 x y)",
    "max exp(exp(x)) + y^2\nstart x = 3, y = 1",
    "min 1e20 + x^2 + y^2",
    "min x y\nx^2 + y^2 = 1\nstart x = 1, y = 0",
]


@pytest.mark.parametrize("text", [*AWKWARD, *(random_lp(seed, 3).text for seed in range(12))])
def test_any_problem_gives_finite_shapes_from_any_side(text):
    for camera in (None, Camera(0, 90), Camera(90, 0)):
        marks = picture(text, camera, max_iterations=20)[2]
        outlines = [o for mark in marks if isinstance(mark, Facets) for o in mark.outlines]
        assert np.abs(np.concatenate(outlines)).max() < 3


def test_a_hill_hides_what_lies_behind_it():
    hill = Surface(optstudio.parse("max exp(-x^2 - y^2)"), {"log height": False}, (-3, 3, -3, 3))
    points = hill.lift(np.array([(-1.5, 0), (1.5, 0), (0, 0)]))
    assert hill.is_hidden(points, Camera(0, 10)).tolist() == [True, False, False]
    assert not hill.is_hidden(points, Camera(0, 85)).any()


def test_steep_walls_get_a_logarithmic_height_with_true_ticks():
    program = optstudio.parse("min exp(x^2 + y^2)")
    steep = Surface(program, {}, (-3, 3, -3, 3))
    assert steep.is_logarithmic and not Surface(program, {}, (-0.5, 0.5, -0.5, 0.5)).is_logarithmic
    place, value = steep.height_ticks()[2]
    point = steep.lift(np.array([np.sqrt(np.log(value)), 0]))
    assert point[2] == pytest.approx(steep.room.model([0, 0, place])[2])
