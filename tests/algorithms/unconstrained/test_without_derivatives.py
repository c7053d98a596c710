from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import minimize, rosen

from tests.support.runs import run
from tests.support.smooth import BANANA

INTERVALS = {
    "uniform-search": 0.2,
    "dichotomous": 0.52,
    "golden-section": 0.618034,
    "bisection": 0.5,
}
DIRECT = ("cyclic-coordinates", "hooke-jeeves", "rosenbrock", "nelder-mead")


@pytest.mark.parametrize(("method", "factor"), INTERVALS.items())
def test_the_interval_shrinks_by_the_methods_factor(method, factor):
    result, steps = run("min exp(x) - 3 x\n-1 <= x <= 2.5", method)
    widths = [step.measures["interval"] for step in steps[:8]]
    assert widths == pytest.approx([3.5 * factor**k for k in range(8)], rel=1e-5)
    assert result.status == "optimal" and result.x["x"] == pytest.approx(np.log(3))


def test_golden_section_needs_one_new_value_a_step():
    _, steps = run("min (x - 1)^2\n0 <= x <= 3", "golden-section")
    assert {b.evaluations - a.evaluations for a, b in pairwise(steps[1:])} == {1}


@pytest.mark.parametrize("method", INTERVALS)
@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("min (x - 1000)^2", 1000),
        ("max -(x + 7)^2\nstart x = 3", -7),
        ("min (x - 2)^2\n0 <= x <= 1", 1),
        ("min x^2\nx >= 1\nstart x = 50", 1),
        ("min x^2\nx = 2", 2),
        ("min x - log(x)\nstart x = 30", 1),
        ("min x - log(x)\n-20 <= x <= 3", 1),
        ("min x^3\n-1 <= x <= 1", -1),
        ("min 1e20 (x - 1e-9)^2", 1e-9),
    ],
)
def test_bounds_brackets_and_domains(method, text, answer):
    result, _ = run(text, method)
    assert result.status in ("optimal", "local") and result.x["x"] == pytest.approx(answer, 1e-6, 0)


def test_cyclic_coordinates_is_gauss_seidel_on_a_quadratic():
    _, steps = run("min x^2 - x y + y^2\nstart x = 4, y = 4", "cyclic-coordinates")
    wanted = [[4, 4], [2, 4], [2, 1], [0.5, 1], [0.5, 0.25]]
    assert np.array([step.x for step in steps[:5]]) == pytest.approx(np.array(wanted))
    assert [step.iterations for step in steps[:5]] == [0, 0, 1, 0, 1]


def test_the_pattern_move_continues_the_rounds_displacement():
    _, steps = run("min x^2 - x y + y^2\nstart x = 4, y = 4", "hooke-jeeves")
    assert steps[3].x == pytest.approx([8 / 7, -2 / 7])


def test_rosenbrocks_axes_are_square_and_the_first_points_the_way_of_the_last_round():
    _, steps = run("min x^2 - x y + y^2\nstart x = 4, y = 4", "rosenbrock")
    first, second = steps[3].x - steps[2].x, steps[4].x - steps[3].x
    assert first[0] / first[1] == pytest.approx(2 / 3) and first @ second == pytest.approx(0)


def test_nelder_mead_makes_the_same_moves_as_scipys():
    simplex, theirs = [[-1.2, 1], [-0.9, 1], [-1.2, 1.25]], []
    options = {"initial_simplex": simplex, "maxiter": 40}
    minimize(rosen, simplex[0], method="Nelder-Mead", options=options, callback=theirs.append)
    _, steps = run(BANANA, "nelder-mead")
    assert np.array([step.x for step in steps[1:40]]) == pytest.approx(np.array(theirs))


@pytest.mark.parametrize("method", DIRECT)
def test_smooth_nonsmooth_and_maximised_objectives(method):
    assert run("min 3 (y - x^2)^2 + (1 - x)^2", method)[0].x == pytest.approx({"x": 1, "y": 1})
    assert run("max 1e-20 (log(x) - x - y^2)\nstart x = 9", method)[0].status == "optimal"
    result, _ = run("min |x - 1| + 2 |y + 3|", method)
    assert result.status in ("optimal", "feasible") and result.objective < 1e-7


def test_cyclic_coordinates_stuck_at_a_kink_is_no_optimum():
    result, _ = run("min 3 |x - y| + (x + y - 2)^2/4", "cyclic-coordinates")
    assert result.objective == pytest.approx(1) and result.status not in ("optimal", "local")
