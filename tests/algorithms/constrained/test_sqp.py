import numpy as np
import pytest

from tests.support.runs import run

# Problem 71 of Hock and Schittkowski, with a factor on the objective and one on a constraint.
HS71 = """min {} (a d (a + b + c) + c)
{} a b c d >= 25 * {}
a^2 + b^2 + c^2 + d^2 = 40
1 <= a, b, c, d <= 5
start a = 1, b = 5, c = 5, d = 1"""
MARATOS = "min 2(x^2 + y^2 - 1) - x\n x^2 + y^2 = 1\n start x = 0.96, y = 0.28"


@pytest.mark.parametrize("hessian", ["exact", "bfgs"])
@pytest.mark.parametrize(("weight", "row"), [(1, 1), (1e-8, 1e6), (1e8, 1e-6)])
def test_the_answer_does_not_depend_on_the_units(hessian, weight, row):
    result, _ = run(HS71.format(weight, row, row), "sqp", hessian=hessian)
    assert (result.status, result.objective / weight) == ("local", pytest.approx(17.0140173))


def test_a_convex_qp_takes_one_step():
    result, _ = run("min (x - 1000)^2 + (y - 2.5)^2\n x - 2y <= 2\n x + 2y <= 6\n y >= 0", "sqp")
    assert (result.status, result.iterations) == ("optimal", 1)


@pytest.mark.parametrize("merit", ["l1", "none"])
def test_convergence_is_quadratic_in_spite_of_the_maratos_effect(merit):
    _, steps = run(MARATOS, "sqp", merit=merit)
    errors = np.array([np.linalg.norm(step.x - [1, 0]) for step in steps])
    assert (errors[1:] <= 5 * errors[:-1] ** 2 + 1e-12).all() and errors[-1] < 1e-9
    assert ("Maratos" in steps[1].explain().text) == (merit == "l1")


def test_an_infeasible_subproblem_is_relaxed():
    result, steps = run("min (x - 3)^2 + y^2\n x^2 >= 4\n x <= 2.5\n start x = 0.1", "sqp")
    assert "at a price" in steps[1].explain().text
    assert result.objective == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("text", "best"),
    [
        ("min 4x^2 - 3x y\n x^2 + y^2 = 1", -0.5),  # every gradient is 0 at the start
        ("max x y\n x + y <= 10\n x, y >= 0", 25),  # the start is a saddle
        ("max x y z\n x + y + z <= 3\n x, y, z >= 0", 1),  # and here a flat one
        ("min x^3\n x >= -1\n start x = 1", -1),  # an inflection lies on the way
    ],
)
def test_it_goes_on_from_points_that_are_only_stationary(text, best):
    result, _ = run(text, "sqp")
    assert (result.status, result.objective) == ("local", pytest.approx(best))


def test_it_ends_in_the_tip_of_a_cusp():
    result, _ = run("min -x\n y + x^3 <= 0\n y >= 0\n start x = -1, y = 0.5")
    assert (result.method, result.status, result.x) == ("sqp", "feasible", {"x": 0, "y": 0})
    assert "Fritz John" in result.message


def test_a_step_shows_the_linearised_constraints_and_the_merit_function():
    _, steps = run("min x + y\n disc: x^2 + y^2 <= 1\n start x = -2, y = 0", "sqp")
    detail = steps[1].explain()
    (line,) = [mark for mark in detail.marks if mark.label == "disc, linearised"]
    assert (line.normal, line.offset) == ((-4, 0), 5)
    assert detail.charts
