"""The check for smooth constrained problems, against true and false claims."""

import numpy as np
import pytest

import optstudio
from optstudio.checks.kkt.cones import cone_weights, least_curvature
from optstudio.checks.verdict import check
from optstudio.model.claim import Claim


def verdict(text, x, outcome="optimal", **evidence):
    problem = optstudio.parse(text.replace(";", "\n"))
    arrays = {name: np.array(value, dtype=float) for name, value in evidence.items()}
    with np.errstate(all="ignore"):
        return check(problem, Claim(outcome, np.array(x, dtype=float), **arrays))


@pytest.mark.parametrize("weight", [1e-12, 1, 1e12])
@pytest.mark.parametrize("row", [1e-9, 1e9])
@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_the_verdict_does_not_depend_on_any_scale(weight, row, unit):
    x, y = f"(x/{unit})", f"(y/{unit})"
    text = f"min {weight} (({x} - 3)^2 + ({y} - 4)^2); {row} ({x}^2 + {y}^2) <= {row}"
    best, turn = np.array([0.6, 0.8]) * unit, np.array([[1, -1e-3], [1e-3, 1]]) / np.hypot(1, 1e-3)
    assert verdict(text, best).status == "optimal"
    for wrong in (best * (1 + 1e-6), best * (1 - 1e-5), turn @ best, 0 * best):
        assert verdict(text, wrong).status == "failed"


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("min exp(-x); x >= 0", [40]),
        ("min exp(-x); x >= 0", [1e4]),
        ("min 1 + exp(-x); x >= 0", [300]),
        ("min exp(-1000000 x); x >= 0", [1e-4]),
        ("min 1 + exp(-x) + (x - y)^2; x >= 0", [35, 35]),
        ("min 1/x; x >= 1", [1e12]),
        ("min sum(exp(-x[i]) for i in 1..400); x[1] >= 0", [30] * 400),
        ("min sum(exp(-x[i]) for i in 1..400); x[1] >= 0", [1e3] * 400),
        ("min -log(x); x >= 1", [1e15]),
        ("min x; x y >= 1; x, y >= 0", [1e-10, 1e10]),
        ("min x^2 + 1e-12 y; x >= 1", [1, 0]),
        ("min 1e9 + (x - 1)^2; 0 <= x <= 5", [3]),
        ("min 1e20 (x - 1)^2; x >= 0", [1 + 1e-8]),
        ("min 1e12 x + (y - 1)^2; x >= 0", [0, 1.01]),
        ("min 1e10 (x - y)^2 + 1e-3 (x + y - 2)^2; x >= 0", [2, 2]),
        ("min (x - 1)^2; x >= 0", [0]),  # the multiplier has the wrong sign
        ("min (x - y)^2; x - y >= 1; x - y <= 0", [1e12, 1e12]),
        ("min x^2; exp(x) <= 0", [-100]),
        ("min 4 pi r^2 + 2 pi r h; pi r^2 h >= 330; r, h >= 0", [330 / np.pi / 8e5**2, 8e5]),
        ("min log(x); x >= 0", [0]),
        ("min x^2; x >= 1", [np.nan]),
    ],
)
def test_false_claims_are_not_confirmed(text, x):
    assert verdict(text, x).status in ("failed", "feasible")


@pytest.mark.parametrize(
    ("text", "x", "status", "words"),
    [
        ("min x^2 - y^2; 2 y = x", [0, 0], "local", "local minimum"),
        # Only on the cone.
        ("min x^2 + y^2 + 3 x (y - x/6); x, y >= 0", [0, 0], "local", "local minimum"),
        ("min x^2 + y^2 - 3 x y; x, y >= 0", [0, 0], "stationary", "saddle"),
        ("max x^2 + y^2; x^2 + y^2 <= 1", [0, 0], "stationary", "local minimum"),
        ("min y; y + x^2 >= 0", [0, 0], "stationary", "saddle"),  # the constraint's curvature
        ("min x^3; x >= -1", [1e-9], "stationary", "not decide"),
        ("min (x - 1)^3 + (x - y)^2; x >= -9", [1 + 3e-8] * 2, "stationary", "not decide"),
        ("min x^2 + y^2; x^2 + y^2 >= 1", [0.6, 0.8], "stationary", "not decide"),
        ("min (x - 1)^4 + y; y >= 0", [1 + 1e-4, 0], "optimal", "convex"),
        ("min x^1.5 + x; x >= 0", [0], "optimal", "convex"),
        ("min -x; y + x^3 <= 0; y >= 0", [0, 0], "feasible", "Fritz John"),
        ("min sqrt(x) - x; x >= 0", [0], "feasible", "derivative"),
    ],
)
def test_kkt_points_are_classified(text, x, status, words):
    found = verdict(text, x)
    assert found.status == status and words in found.message


def test_shadow_prices_are_in_the_problems_own_sense():
    found = verdict("max x y; fence: 2x + 2y = 10; cap: 2x <= 4", [2, 3])
    assert found.duals == pytest.approx({"fence": 1, "cap": 0.5})


@pytest.mark.parametrize(
    ("objective", "ray", "status"),
    [
        ("(x - y)^2 - x", [1, 1], "unbounded"),
        ("(x - y)^2 - x", [1, 1.001], "failed"),
        ("1e-20 x^2 - x + y^2", [1, 0], "failed"),
        ("x - y^2", [1, 1], "unbounded"),
        ("x - y^2", [0, -1], "failed"),
        ("exp(-x) - y", [0, 1], "failed"),
    ],
)
def test_a_ray_must_stay_feasible_and_fall_without_end(objective, ray, status):
    assert verdict(f"min {objective}; x, y >= 0", [0, 0], "unbounded", ray=ray).status == status


def test_a_farkas_vector_may_not_use_a_curved_row():
    text = "min exp(x); x + y >= 2; x + y <= 1; x^2 + y <= 9"
    assert verdict(text, [0, 0], "infeasible", duals=[1, -1, 0]).status == "infeasible"
    assert verdict(text, [0, 0], "infeasible", duals=[1, 0, -1]).status == "failed"


@pytest.mark.parametrize(
    ("term", "dual", "status"),
    [("x[i]^2", 2, "optimal"), ("x[i]^3 / 3", 1, "local"), ("-x[i]^2", -2, "stationary")],
)
def test_a_large_problem_is_checked_with_its_multipliers(term, dual, status):
    text = f"min sum({term} for i in 1..400); sum(x[i] for i in 1..400) = 400"
    x = np.ones(400)
    assert verdict(text, x, duals=[dual]).status == status
    x[:2] += [0.01, -0.01]
    assert verdict(text, x, duals=[dual]).status == "failed"


def test_cone_weights_agree_with_scipy():
    from scipy.optimize import nnls

    random = np.random.default_rng(0)
    for _ in range(50):
        rows, target = random.integers(-2, 3, (6, 4)).astype(float), random.normal(size=4)
        weights = cone_weights(rows, target, np.zeros(6, dtype=bool))
        assert weights.min() >= -1e-12
        assert np.linalg.norm(weights @ rows - target) == pytest.approx(
            nnls(rows.T, target)[1], abs=1e-9
        )


def test_the_least_curvature_on_a_cone_is_attained_and_never_undercut():
    random = np.random.default_rng(0)
    for _ in range(20):
        half, walls = random.normal(size=(3, 3)), random.normal(size=(3, 3))
        least, direction = least_curvature(half + half.T, np.zeros((0, 3)), walls)
        samples = -np.linalg.solve(walls, random.random((3, 500)) ** 3)
        samples /= np.linalg.norm(samples, axis=0)
        assert (samples * ((half + half.T) @ samples)).sum(axis=0).min() >= least - 1e-9
        assert (walls @ direction <= 1e-8).all()
