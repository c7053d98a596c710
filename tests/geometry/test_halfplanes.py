from fractions import Fraction

from optstudio.geometry.halfplanes import HalfPlane, clipped, convex_hull, intersect

QUADRANT = [HalfPlane(-1, 0, 0), HalfPlane(0, -1, 0)]


def test_a_triangle_runs_counter_clockwise():
    region = intersect([*QUADRANT, HalfPlane(1, 1, 1), HalfPlane(1, 0, 5)])
    assert region.is_bounded and region.vertices == [(1, 0), (0, 1), (0, 0)]


def test_flat_single_and_empty_regions_are_told_apart():
    third = Fraction(1, 3)
    flat = [*QUADRANT, HalfPlane.of(1, 1, third), HalfPlane.of(-1, -1, -third)]
    assert set(intersect(flat).vertices) == {(third, 0), (0, third)}
    assert intersect([*QUADRANT, HalfPlane(1, 1, 0)]).vertices == [(0, 0)]
    assert intersect([*QUADRANT, HalfPlane.of(1, 1, -1e-300)]).is_empty


def test_an_open_region_is_clipped_to_the_box():
    assert not intersect(QUADRANT).is_bounded
    assert set(clipped(QUADRANT, (-1, 2, -1, 3))) == {(0, 0), (2, 0), (2, 3), (0, 3)}


def test_the_hull_drops_inner_and_collinear_points():
    assert convex_hull([(0, 0), (1, 0), (2, 0), (1, 1), (1, 3)]) == [(0, 0), (2, 0), (1, 3)]
