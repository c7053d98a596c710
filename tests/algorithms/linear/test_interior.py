from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linprog

from optstudio import parse
from optstudio.algorithms.linear.interior.central_path import central_path, neighbourhood_marks
from optstudio.display.marks import Curve, Point, Shade
from tests.support.linear import PRODUCTION, random_lp
from tests.support.runs import run

# PRODUCTION as NORMALS·x ≥ SIDES, minimising COST·x.
NORMALS = np.array([[-1, -2], [-1, -1], [0, -1], [1, 0], [0, 1]])
SIDES, COST = np.array([-170, -150, -60, 0, 0]), np.array([-3, -5])


def products(step):
    return np.array([row[2] for row in step.explain().tables[0].rows])


def test_mehrotra_ends_on_the_vertex_and_shows_its_predictor():
    result, steps = run(PRODUCTION, "mehrotra")
    assert list(result.x.values()) == pytest.approx([130, 20], abs=1e-11)
    assert result.duals["c"] == 0 and result.iterations < 10
    marks = steps[1].explain().marks
    assert {mark.label for mark in marks if isinstance(mark, Point | Curve)} == {
        "predictor",
        "central path",
    }


def test_mehrotra_keeps_a_dense_column_out_of_the_normal_equations():
    text = """min t
      x[i] + x[i + 1] + t >= 1 + (-1)^i / 2 for i in 1..400
      0 <= x[i] <= 1/4 for i in 1..401
      t >= 0"""
    result, steps = run(text, "mehrotra")
    assert (result.status, result.objective) == ("optimal", pytest.approx(1))
    assert "1 dense column is kept out" in steps[0].explain().text


def test_path_following_keeps_to_the_neighbourhood_and_takes_the_longest_step():
    result, steps = run(PRODUCTION, "path-following", gamma=0.6, sigma=0.1)
    assert result.objective == pytest.approx(490)
    following = [pair for pair in pairwise(steps[:-1]) if "Newton" in pair[1].explain().text]
    assert any(step.measures["step length"] < 1 for _, step in following)
    for before, step in following:
        t, mu = step.measures["step length"], step.measures["μ"]
        assert mu == pytest.approx((1 - 0.9 * t) * before.measures["μ"])
        assert (NORMALS @ step.x > SIDES).all()
        least = products(step).min() / mu
        assert least > 0.595 and (t == 1 or least < 0.605)  # the table has three digits


def test_the_fixed_step_is_the_one_of_the_convergence_proof():
    result, steps = run(PRODUCTION, "path-following", gamma=0.5, sigma=0.5, step="fixed")
    assert result.status == "optimal"
    assert steps[-2].measures["step length"] == pytest.approx(2**1.5 * 0.25 / 5 / 3)


def test_a_strictly_feasible_start_is_used_and_centred():
    result, steps = run(PRODUCTION + "start x1 = 1, x2 = 59", "path-following")
    assert result.status == "optimal" and steps[0].x == pytest.approx([1, 59])
    assert "centring step" in steps[1].explain().text


def test_path_following_gives_the_verdict_or_says_that_there_is_no_interior():
    answered = 0
    for case in map(random_lp, range(60)):
        result, _ = run(case.text, "path-following")
        if not (case.status == "optimal" and result.message.startswith("No strictly feasible")):
            expected = (case.status, pytest.approx(case.objective, abs=1e-8))
            assert (result.status, result.objective) == expected, case.text
            answered += case.status == "optimal"
    assert answered > 10


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("min x\n x + y <= 1\n x + y >= 1\n x, y >= 0", "room to spare"),
        ("min x\n x + y >= 1\n x, y >= 0", "for the dual"),
    ],
)
def test_it_says_which_side_has_no_interior(text, words):
    result, _ = run(text, "path-following")
    assert result.status == "failed" and words in result.message


def test_the_drawn_path_minimises_the_barrier():
    path = central_path(parse(PRODUCTION))
    assert path[-1] == pytest.approx([130, 20], abs=0.1)
    for x in path[len(path) // 3 :]:
        pull = NORMALS.T @ (1 / (NORMALS @ x - SIDES))
        assert pull / np.linalg.norm(pull) == pytest.approx(COST / np.linalg.norm(COST), abs=0.02)


def test_the_drawn_neighbourhood_holds_the_points_that_have_such_prices():
    (shade,) = neighbourhood_marks(parse(PRODUCTION), 0.5)
    assert isinstance(shade, Shade)
    outcomes = set()
    for x in np.random.default_rng(0).uniform((0, 0), (130, 60), (80, 2)):
        s = NORMALS @ x - SIDES
        shortfalls = 0.5 * np.tile(s / 5, (5, 1)) - np.diag(s)
        judged = (s > 0).all() and linprog(0 * s, shortfalls, 0 * s, NORMALS.T, COST).success
        assert (shade.function(x[:1], x[1:])[0] <= 0) == judged
        outcomes.add(bool(judged))
    assert outcomes == {True, False}
