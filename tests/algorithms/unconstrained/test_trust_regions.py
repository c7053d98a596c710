from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import curve_fit
from scipy.sparse import csc_array, diags_array

from optstudio import parse
from optstudio.algorithms.unconstrained.subproblems import Quadratic
from optstudio.model.derivatives import Oracle
from tests.support.runs import run
from tests.support.smooth import BANANA, MISRA


@pytest.mark.parametrize("seed", range(30))
def test_subproblems_stay_inside_beat_the_cauchy_point_and_the_exact_one_is_optimal(seed):
    random = np.random.default_rng(seed)
    root, gradient = random.normal(size=(4, 4)), random.normal(size=4)
    hessian, radius = root @ root.T - seed % 3 * np.eye(4), 10 ** random.uniform(-1, 1)
    model = Quadratic(gradient, hessian)
    exact, cauchy = model.exact(radius), model.cauchy(radius)
    for step, _, predicted, *_ in (exact, cauchy, model.dogleg(radius), model.steihaug(radius)):
        assert np.linalg.norm(step) <= radius * (1 + 1e-9)
        assert predicted == pytest.approx(-gradient @ step - step @ hessian @ step / 2)
        assert cauchy.predicted * (1 - 1e-9) <= predicted <= exact.predicted * (1 + 1e-6)
    shifted = hessian + exact.shift * np.eye(4)
    assert shifted @ exact.step == pytest.approx(-gradient, abs=1e-5)
    assert np.linalg.eigvalsh(shifted)[0] >= -1e-9


def test_the_hard_case_goes_along_the_negative_curvature():
    curvatures, gradient = np.array([-1.0, *[2.0] * 9]), np.array([0.0, 1.0, *[0.0] * 8])
    for hessian in (np.diag(curvatures), csc_array(diags_array(curvatures))):
        step = Quadratic(gradient, hessian).exact(1.0).step
        assert np.abs(step[:2]) == pytest.approx([8**0.5 / 3, 1 / 3], abs=0.06)


@pytest.mark.parametrize("subproblem", ["exact", "dogleg", "steihaug", "cauchy"])
def test_a_null_step_keeps_x_and_shrinks_the_radius(subproblem):
    text = "min sqrt(1 + x^2) + sqrt(1 + (y - x)^2)\nstart x = 5, y = -3"
    result, steps = run(text, "trust-region", subproblem=subproblem, radius=100)
    assert result.objective == pytest.approx(2)
    assert "null step" in steps[1].explain().text and (steps[1].x == steps[0].x).all()
    assert steps[2].measures["radius"] <= 50
    for before, after in pairwise(steps):
        assert after.objective <= before.objective + 1e-14
        assert after.measures["step length"] <= after.measures["radius"] * (1 + 1e-9)


@pytest.mark.parametrize(
    ("text", "lowest"),
    [
        ("min cos(x)", -1),
        ("min sin(x)\nstart x = 20.42", -1),
        ("min x^2 + y^4 - y^2\nstart x = 1", -0.25),
        ("min (x^2 - 1)^2 + (y^2 - 1)^2", 0),
        ("min x^3 + x^4", -27 / 256),
        ("min sum((x[i]^2 - 1)^2 for i in 1..160)", 0),
    ],
)
def test_auto_leaves_a_saddle_or_a_maximum(text, lowest):
    result, _ = run(text)
    assert result.status == "local" and result.objective == pytest.approx(lowest, abs=1e-12)


@pytest.mark.parametrize(
    "method", ["newton", "trust-region", "levenberg-marquardt", "gauss-newton"]
)
def test_sparse_problems(method):
    text = (
        "min sum(100 (x[2 i] - x[2 i - 1]^2)^2 + (1 - x[2 i - 1])^2 for i in 1..80)\n"
        "start x[i] = -1 for i in 1..160"
    )
    result, _ = run(text, method)
    assert result.status == "local" and list(result.x.values()) == pytest.approx([1] * 160)


@pytest.mark.parametrize("gamma", [0, 3])
def test_the_first_step_solves_the_regularised_normal_equations(gamma):
    oracle, x = Oracle(parse(BANANA)), np.array([-1.2, 1])
    jacobian, residuals = oracle.residual_jacobian(x), oracle.residuals(x)
    wanted = np.linalg.solve(jacobian.T @ jacobian + gamma**2 * np.eye(2), -jacobian.T @ residuals)
    _, steps = run(BANANA, "gauss-newton", search="none", gamma=gamma, max_iterations=1)
    assert steps[1].x - x == pytest.approx(wanted)
    if gamma:
        _, steps = run(BANANA, "levenberg-marquardt", scaling="none", gamma=gamma)
        assert steps[1].x - x == pytest.approx(wanted, rel=1e-4)


def test_levenberg_marquardt_does_not_depend_on_the_units():
    _, plain = run(BANANA, "levenberg-marquardt")
    text = "min 100 (y - (1e6 x)^2)^2 + (1 - 1e6 x)^2\nstart x = -1.2e-6, y = 1"
    _, scaled = run(text, "levenberg-marquardt")
    assert [s.objective for s in scaled[:8]] == pytest.approx([s.objective for s in plain[:8]])


@pytest.mark.parametrize("start", ["", "start b1 = 500, b2 = 0.0001"])
def test_a_fit_gives_the_parameters_and_standard_errors_that_scipy_does(start):
    program = parse(MISRA + start)
    values, covariance = curve_fit(
        lambda x, b1, b2: b1 * (1 - np.exp(-b2 * x)),
        program.fit.columns["x"],
        program.fit.observed,
        [250, 5e-4],
    )
    result, _ = run(program)
    assert result.status == "local" and list(result.x.values()) == pytest.approx(values, rel=1e-5)
    errors = list(result.certificate["standard_errors"].values())
    assert errors == pytest.approx(np.sqrt(covariance.diagonal()), rel=1e-3)


def test_a_linear_fit_is_global_and_a_spare_parameter_is_named():
    data = "\ndata x y\n0 1\n1 2\n2 2\n3 4"
    result, _ = run("fit y = a x + b" + data)
    assert (result.status, result.iterations) == ("optimal", 1)
    assert result.x == pytest.approx({"a": 0.9, "b": 0.9})
    result, _ = run("fit y = a x + b + c" + data)
    assert "do not determine b and c" in result.verdict.proof
    assert result.certificate["standard_errors"]["a"] == pytest.approx(0.07**0.5)
