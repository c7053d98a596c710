import numpy as np
import pytest

from tests.support.runs import run

CIRCLE = "min 4x^2 - 3x y\n x^2 + y^2 = 1\n start x = {}, y = {}"


def test_the_residual_falls_quadratically():
    result, steps = run(CIRCLE.format(0.4, 1.1), "lagrange-newton", damping=False)
    errors = np.array([step.measures["KKT residual"] for step in steps[1:]])
    assert (errors[1:] <= 2 * errors[:-1] ** 2 + 1e-14).all()
    assert (result.status, result.objective) == ("local", pytest.approx(-0.5))


def test_a_maximum_is_found_and_called_one():
    result, _ = run(CIRCLE.format(1.6, 0.4), "lagrange-newton")
    assert (result.status, result.objective) == ("stationary", pytest.approx(4.5))
    assert "local maximum" in result.message


def test_a_singular_system_is_the_stated_reason():
    result, _ = run(CIRCLE.format(0, 0), "lagrange-newton")
    assert result.status == "failed" and "singular" in result.message


@pytest.mark.parametrize("ncp", ["fischer-burmeister", "min"])
def test_both_ncp_functions_find_the_active_constraints(ncp):
    text = "min (x - 3)^2 + (y - 2)^2\n x^2 - y <= 3\n y <= 1\n x >= 0"
    result, _ = run(text, "lagrange-newton", ncp=ncp)
    assert result.x == pytest.approx({"x": 2, "y": 1})
