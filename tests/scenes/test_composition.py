import numpy as np

from optstudio.scenes.composition import Trail, frame_for
from optstudio.scenes.scene import Scene


def trail(*points):
    return Trail(np.arange(len(points)), np.array(points, dtype=float))


def test_a_pinned_detour_does_not_shrink_the_picture():
    own, detour = trail((0, 0), (1, 2), (2, 1)), trail((0, 0), (0, 20), (2, 1))
    assert frame_for(Scene(), own, [detour], None) == frame_for(Scene(), own, [], None)


def test_the_ends_of_a_pinned_path_stay_in_the_picture():
    left, _, _, top = frame_for(Scene(), trail((0, 0), (2, 1)), [trail((-9, 0), (0, 9))], None)
    assert left < -9 and top > 9
