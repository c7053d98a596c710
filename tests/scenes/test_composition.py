import numpy as np

from optstudio.language.dialects import parse_text
from optstudio.scenes.composition import Trail, frame_for
from optstudio.scenes.scene import Scene, scene_for


def trail(*points):
    return Trail(np.arange(len(points)), np.array(points, dtype=float))


def test_a_pinned_detour_does_not_shrink_the_picture():
    own, detour = trail((0, 0), (1, 2), (2, 1)), trail((0, 0), (0, 20), (2, 1))
    assert frame_for(Scene(), own, [detour], None) == frame_for(Scene(), own, [], None)


def test_the_ends_of_a_pinned_path_stay_in_the_picture():
    left, _, _, top = frame_for(Scene(), trail((0, 0), (2, 1)), [trail((-9, 0), (0, 9))], None)
    assert left < -9 and top > 9


def test_a_wall_beyond_the_start_does_not_flatten_a_graph():
    scene = scene_for(parse_text("min x^4 - 2 x^2 + x\nstart x = 2"), {})
    _, _, bottom, top = frame_for(scene, trail((2, 10), (0.84, -0.07)), [], None)
    assert bottom < -0.07 and 10 < top < 20
