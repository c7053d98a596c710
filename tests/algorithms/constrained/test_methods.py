"""What all constrained methods have in common."""

import pytest

import optstudio
from tests.support.runs import run

GENERAL = [
    *("sqp", "ipopt", "penalty", "barrier", "augmented-lagrangian"),
    *("lagrange-newton", "projected-gradient"),
]
PARABOLA = "min (x1 - 3)^2 + (x2 - 2)^2\n a: x1^2 - x2 - 3 <= 0\n b: x2 - 1 <= 0\n c: -x1 <= 0"


@pytest.mark.parametrize("method", GENERAL)
def test_the_parabola_is_solved_with_its_shadow_prices(method):
    result, steps = run(PARABOLA, method)
    assert result.status == "optimal"
    assert result.x == pytest.approx({"x1": 2, "x2": 1}, abs=1e-6)
    assert result.duals == pytest.approx({"a": -0.5, "b": -2.5, "c": 0}, abs=1e-6)
    assert list(steps[0].x) == [0, 0]


@pytest.mark.parametrize("method", [*GENERAL, "active-set", "null-space"])
def test_dependent_equations_and_an_infeasible_start_are_ordinary_input(method):
    text = "max -x^2 - 2y^2 - z^4\n x + y = 3\n 2x + 2y = 6\n x + y + z = 4\n start x = 9"
    result, _ = run(text, method)
    assert (result.status, result.objective) == ("optimal", pytest.approx(-7))


@pytest.mark.parametrize("method", [*GENERAL, "active-set"])
@pytest.mark.parametrize(
    "text",
    [
        "min exp(x) + log(y)\n x + y <= 1\n x + y >= 2",
        "min log(x)\n x + y <= -1\n x, y >= 0",
        "min x^2\n x >= 2\n x <= 1",
    ],
)
def test_contradictory_linear_constraints_are_proved_infeasible(method, text):
    assert run(text, method)[0].status == "infeasible"


@pytest.mark.parametrize("method", [*GENERAL, "active-set"])
def test_an_unbounded_qp_gets_its_ray(method):
    result, _ = run("max y - x^2/2\n 0 <= x <= 40\n y >= 0", method)
    assert result.status == "unbounded"
    assert result.certificate["ray"] == {"y": 1}


@pytest.mark.parametrize("method", GENERAL)
def test_an_empty_curved_region_is_infeasible_only_with_a_proof(method):
    result, _ = run("min x + y^2\n x^2 + y^2 <= 1\n x >= 2", method)
    assert result.status == "failed" or result.certificate["clashing"] == ["c1"]


@pytest.mark.parametrize("method", [*GENERAL, "active-set"])
def test_functions_that_are_undefined_beyond_the_bounds(method):
    result, _ = run(
        "max sqrt(x) + 2 sqrt(y)\n x + y <= 5\n x, y >= 0\n start x = -1, y = 0", method
    )
    assert (result.status, result.objective) == ("optimal", pytest.approx(5))


@pytest.mark.parametrize("method", ["sqp", "barrier", "active-set", "projected-gradient"])
def test_a_linear_program_passes_the_linear_check(method):
    result, _ = run("max 3x + 5y\n x + 2y <= 170\n x + y <= 150\n x, y >= 0\n y <= 60", method)
    assert (result.status, result.objective) == ("optimal", pytest.approx(490))


def test_auto_takes_sqp_for_a_small_problem_and_ipopt_for_a_large_one():
    assert optstudio.solve(optstudio.parse(PARABOLA)).method == "sqp"
    large = "min sum((x[i] - i)^2 for i in 1..400)\n x[i] + x[i+1] <= 100 for i in 1..399"
    result = optstudio.solve(optstudio.parse(large))
    assert (result.method, result.status) == ("ipopt", "optimal")


def test_ipopt_leaves_no_violation_of_a_bound():
    result, _ = run("min (x + 1)^2 + exp(y)\n x, y >= 0", "ipopt")
    assert result.status == "optimal" and min(result.x.values()) >= 0


@pytest.mark.parametrize("method", [*GENERAL, "active-set"])
def test_a_pole_is_a_failure_with_a_reason(method):
    result, _ = run("max 1/x\n x + y + 0z >= -1\n x, z >= 0", method, max_iterations=150)
    assert result.status in ("failed", "limit")
