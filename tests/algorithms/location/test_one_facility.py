import itertools
from fractions import Fraction

import numpy as np
import pytest

import optstudio
from optstudio.algorithms.location.subproblems import weighted_median
from optstudio.running.auto import applicable
from tests.support.location import (
    DISTANCES,
    GAUGE,
    least_value,
    points_line,
    random_sites,
    section_search,
    text_of,
    values,
)
from tests.support.runs import run

TRIANGLE = [(0, 0), (4, 0), (0, 3)]
PAIRS = list(itertools.product(DISTANCES, ["sum", "max"]))


def point(result):
    return np.array([result.x["x"], result.x["y"]])


@pytest.mark.parametrize(("distance", "objective"), PAIRS)
def test_every_method_agrees_with_an_independent_minimiser(distance, objective):
    random = np.random.default_rng(PAIRS.index((distance, objective)))
    for _ in range(8):
        data = (*random_sites(random), distance, objective)
        problem, least = optstudio.parse(text_of(*data)), least_value(*data)
        for method in applicable(problem):
            result, _ = run(problem, method.id)
            assert result.status == "optimal", (method.id, problem.text)
            assert result.objective == pytest.approx(least, rel=1e-7, abs=1e-7)
            assert values(point(result), *data) == pytest.approx(result.objective)
            for corner in result.certificate.get("optimal set", ()):
                assert values(corner, *data) == pytest.approx(least, rel=1e-6)


@pytest.mark.parametrize(("distance", "objective"), PAIRS)
def test_units_and_a_far_origin_do_not_matter(distance, objective):
    sites, weights = np.array([*TRIANGLE, (5, 5), (-1, 2)]), np.array([1, 2, 3, 1, 0.5])
    usual = run(text_of(sites, weights, distance, objective))[0].objective
    for unit, shift, mass in [(1e-30, 0, 1e20), (1e30, 0, 1e-20), (1, 1e7, 1)]:
        result, _ = run(text_of(sites * unit + shift, weights * mass, distance, objective))
        factor = mass * unit ** (2 if distance == "l2^2" else 1)
        assert (result.status, result.objective / factor) == ("optimal", pytest.approx(usual))


@pytest.mark.parametrize(("distance", "objective"), PAIRS)
def test_many_sites_are_measured_in_blocks(distance, objective):
    random = np.random.default_rng(0)
    data = (
        random.normal(0, 3, (17_000, 2)).round(2),
        1 + np.arange(17_000) % 3,
        distance,
        objective,
    )
    result = optstudio.solve(optstudio.parse(text_of(*data)))
    assert result.status == "optimal"
    assert values(point(result), *data) == pytest.approx(result.objective)


@pytest.mark.parametrize(
    ("distance", "objective", "sites", "corners"),
    [
        ("l1", "sum", [(0, 0), (4, 3)], [(0, 0), (0, 3), (4, 0), (4, 3)]),
        ("linf", "sum", [(0, 0), (4, 0)], [(0, 0), (2, -2), (2, 2), (4, 0)]),
        ("l2", "sum", [(0, 0), (1, 1), (3, 3), (9, 9)], [(1, 1), (3, 3)]),
        ("linf", "max", [(0, 0), (4, 1)], [(2, -1), (2, 2)]),
        ("l1", "sum", TRIANGLE, []),
    ],
)
def test_the_whole_optimal_set_is_found(distance, objective, sites, corners):
    result, _ = run(text_of(sites, None, distance, objective))
    assert sorted(map(tuple, result.certificate.get("optimal set", ()))) == corners


def test_rational_answers_are_exact():
    assert run(text_of(TRIANGLE, None, "l2^2"))[0].exact == Fraction(50, 3)
    assert run(text_of(TRIANGLE, None, "l2^2", "max"))[0].exact == Fraction(25, 4)
    result, _ = run("distance l1\nobjective max\nsite (0, 0) weight 2\nsite (0.1, 1/3)")
    assert (result.exact, result.certificate["gap"]) == (Fraction(13, 45), 0)


def test_without_any_weight_everything_is_optimal():
    result, _ = run(text_of(TRIANGLE, [0, 0, 0], more=["forbid (-1, -1) (1, -1) (0, 1)"]))
    assert (result.status, result.objective) == ("optimal", 0)


def test_the_sampled_median_agrees_with_sorting():
    random = np.random.default_rng(1)
    for spread, count in itertools.product([1, 2, 50, 10**9], [6000, 6001]):
        numbers = random.integers(spread, size=count) * 1.0
        ordered = np.sort(numbers)
        wanted = ordered[(count - 1) // 2], ordered[count // 2]
        assert weighted_median(numbers, np.ones(count)) == wanted
    assert weighted_median(np.repeat([1.0, 2.0], 3000), np.full(6000, 0.1)) == (1, 2)


def test_weiszfeld_takes_the_textbook_step_and_descends():
    sites = np.array(TRIANGLE)
    _, steps = run(text_of(sites), "weiszfeld")
    shares = 1 / np.linalg.norm(sites - sites.mean(axis=0), axis=1)
    assert steps[2].x == pytest.approx(shares @ sites / shares.sum())
    assert (np.diff([step.objective for step in steps]) <= 1e-13).all()
    assert steps[-1].objective == pytest.approx((25 + 12 * 3**0.5) ** 0.5)


@pytest.mark.parametrize("distance", ["l2", "lp 1.5", "lp 4"])
def test_weiszfeld_leaves_a_site_that_is_not_optimal(distance):
    text = text_of([(4, 1), (0, 0), (1, 4), (6, 6)], None, distance)
    result, steps = run(text, "weiszfeld", start="site")
    assert result.status == "optimal" and "On a site" in steps[2].explain().text
    assert steps[2].objective < steps[0].objective
    assert "cutting planes" not in steps[-1].explain().text


def test_weiszfeld_finds_an_optimal_site_by_the_test():
    result, steps = run(text_of(TRIANGLE, [2, 1, 1]), "weiszfeld")
    assert (result.x, len(steps)) == ({"x": 0, "y": 0}, 2)
    crowd = np.random.default_rng(0).normal(size=(60, 2))
    result, _ = run(text_of(crowd, [70] + [1] * 59), "weiszfeld")
    assert (point(result) == crowd[0]).all()


def test_weiszfeld_does_not_crawl_for_ever_beside_a_site():
    result, steps = run(text_of(TRIANGLE, [1.414, 1, 1]), "weiszfeld")
    assert result.status == "optimal" and "cutting planes" in steps[-1].explain().text


def test_the_enclosing_ball_grows_to_the_circumcircle():
    result, steps = run(text_of([(2, 1), (0, 0), (4, 0), (2, 3)], None, "l2", "max"))
    assert point(result) == pytest.approx([2, 5 / 6]) and "A2, A3 and A4" in result.verdict.proof
    radii = [step.objective - step.measures["gap"] for step in steps]
    assert radii == sorted(radii) and radii[-1] == pytest.approx(13 / 6)


def test_construction_lines_visit_cell_corners():
    sites = np.random.default_rng(2).normal(size=(9, 2))
    result, steps = run(text_of(sites, None, "l1"), "construction-lines")
    assert all(np.isclose(step.x, sites).any(axis=0).all() for step in steps)
    assert (np.diff([step.objective for step in steps]) < 0).all()
    assert "cutting planes" not in result.verdict.proof


@pytest.mark.parametrize("objective", ["sum", "max"])
def test_the_gauge_lp_opens_as_a_problem_with_the_same_optimum(objective):
    result, steps = run(
        text_of([(-6, -1), (-2, -1), (1, 3)], [1, 2, 1], GAUGE, objective), "gauge-lp"
    )
    assert run(steps[0].explain().derived[0].text, "simplex")[0].exact == result.exact


def inside(points, polygon):
    """By the angle that the outline sweeps out. Points on an edge are outside."""
    offsets = (polygon - points[..., None, :]) @ [1, 1j]
    angles = np.angle(np.roll(offsets, -1, axis=-1) * offsets.conj())
    is_on_edge = (abs(angles) > np.pi - 1e-9).any(axis=-1) | (abs(offsets) < 1e-9).any(axis=-1)
    return (abs(angles.sum(axis=-1)) > 6) & ~is_on_edge


@pytest.mark.parametrize(("distance", "objective"), PAIRS)
def test_no_allowed_point_beats_the_answer_among_overlapping_stars(distance, objective):
    random = np.random.default_rng(PAIRS.index((distance, objective)))
    data = (*random_sites(random), distance, objective)
    angles = np.arange(8)[:, None] * np.pi / 4
    circle, free = np.hstack([np.cos(angles), np.sin(angles)]), point(run(text_of(*data))[0])
    stars = [
        free + k * random.normal(size=2) + circle * random.uniform(1, 5, (8, 1)) for k in range(3)
    ]
    result, _ = run(text_of(*data, more=[points_line("forbid", star) for star in stars]))
    samples = np.concatenate(
        [np.linspace(s, np.roll(s, 1, axis=0), 400).reshape(-1, 2) for s in stars]
    )
    allowed = samples[~np.any([inside(samples, star) for star in stars], axis=0)]
    sampled = values(allowed, *data).min()
    assert (result.method, result.status) == ("restricted", "optimal")
    assert not any(inside(point(result), star) for star in stars)
    assert sampled * 0.97 <= result.objective <= sampled * (1 + 1e-9)


def test_a_very_long_strip_is_closed():
    result, _ = run("site (3, 0)\nforbid (-1e9, -1) (1e9, -1) (1e9, 2) (-1e9, 2)")
    assert (result.status, result.x) == ("optimal", {"x": pytest.approx(3), "y": -1})


def test_a_shared_edge_and_a_single_meeting_point_are_allowed():
    halves = "forbid (-5, -5) (1, -5) (1, 5) (-5, 5)\nforbid (1, -5) (5, -5) (5, 5) (1, 5)"
    assert run(f"site (0, 0)\n{halves}")[0].x == {"x": 1, "y": 0}
    three = ["(-9, 1) (9, 1) (9, 9) (-9, 9)", "(-7, 9) (9, -7) (-9, -9)", "(-7, -7) (9, 9) (9, -9)"]
    result, _ = run("site (0, 0)\n" + "".join(f"forbid {corners}\n" for corners in three))
    assert (result.status, result.x) == ("optimal", {"x": 1, "y": 1})


@pytest.mark.parametrize("distance", ["vertical", "vertical^2", "l2", "l2^2"])
@pytest.mark.parametrize("objective", ["sum", "max"])
def test_no_sampled_direction_beats_the_fitted_line(distance, objective):
    random, power = np.random.default_rng(3), 2 if "^" in distance else 1
    angles = np.linspace(0, np.pi, 1001)[1:-1]
    normals = np.array([np.cos(angles), np.sin(angles)])
    normals /= normals[1] if "vertical" in distance else 1
    for _ in range(6):
        sites, weights = random_sites(random)
        heights = (sites @ normals).T

        def cost(offsets, heights=heights, weights=weights):
            return getattr(np, objective)(weights * abs(heights - offsets[..., None]) ** power, -1)

        sampled = section_search(cost, heights.min(axis=1), heights.max(axis=1), 8).min()
        result, _ = run(text_of(sites, weights, distance, objective, "line"))
        assert (result.method, result.status) == ("line-fit", "optimal")
        assert sampled * 0.97 - 0.05 <= result.objective <= sampled + 1e-9


def test_least_squares_agree_with_numpy():
    sites = np.random.default_rng(4).normal(size=(30, 2)) * (1, 3) + (2000, 0)
    result, _ = run(text_of(sites, None, "vertical^2", "sum", "line"))
    assert list(result.x.values()) == pytest.approx(np.polyfit(*sites.T, 1))
