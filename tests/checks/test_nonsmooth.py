import numpy as np
import pytest

from optstudio.checks.verdict import check
from optstudio.model.claim import Claim
from tests.support.nonsmooth import BOWLS, KINK, least_deviations, parse


def judge(text, x, outcome="optimal", ray=None):
    ray = None if ray is None else np.array(ray, dtype=float)
    with np.errstate(all="ignore"):
        return check(parse(text), Claim(outcome, np.array(x, dtype=float), ray=ray))


@pytest.mark.parametrize(
    ("text", "x"),
    [
        (KINK, [0, 0]),
        (BOWLS, [1 + 1e-9, 1]),
        ("min abs(x) + (y - 1)^2 + y", [0, 0.50001]),
        ("min 5 norm(x, y) + norm(x - 4, y) + norm(x, y - 3)", [0, 0]),
        ("min 1e-9 abs(x - 1) + 2e-9 abs(x + 3)", [-3]),
        ("min 1e9 abs(x - 1) + 1e9 x^2", [0.5]),
        ("max min(x, y); x^2 + y^2 <= 2", [1, 1]),
        ("min abs(x^2 - 1) + abs(y - x)", [-1, -1]),
    ],
)
def test_a_bare_optimum_is_proved(text, x):
    assert judge(text, x, "feasible").status == "optimal"


@pytest.mark.parametrize(
    ("text", "x"),
    [
        (KINK, [1, 0]),
        (BOWLS, [1.0001, 1]),
        ("min 1e-12 abs(x - 1)", [0]),
        ("min 1e12 + abs(x - 1)", [0]),
        ("min abs(y) + 1e-12 x", [0, 0]),
        ("min abs(y) + 1e-9 abs(x - 1e9)", [0, 0]),
        ("min abs(x - y - 5)", [1e15, 1e15]),
        ("min abs(x) + exp(-y)", [0, 40]),
        ("min abs(x) + exp(-y)", [0, 1000]),
        ("min abs(x) + 1/y; y >= 1", [0, 1e12]),
        ("min abs(x) - log(y)", [0, 1e14]),
        ("min abs(x) - sqrt(y); 0 <= y <= 1", [0, 0]),
        ("min x; x^2 + abs(y) <= 0", [-1e-4, 0]),
        ("min x; 1e-9 abs(x) <= 1e-9", [-2]),
        ("min abs(x); x + y >= 1; y <= 0", [0, 0]),
        ("min x; abs(x^2 + y^2 - 1) = 0", [0, 1]),
        ("min 1e6 abs(x) + (y^2 - 1)^2", [0, 0.5]),
    ],
)
def test_a_false_optimum_is_rejected(text, x):
    assert judge(text, x).status == "failed"


def test_a_heuristic_point_stays_feasible():
    verdict = judge(KINK, [1, 0], "feasible")
    assert (verdict.status, verdict.objective) == ("feasible", 1)


def test_a_ridge_is_stationary_and_says_that_it_is_no_minimum():
    verdict = judge("min -abs(x); -1 <= x <= 2", [0])
    assert verdict.status == "stationary" and verdict.improvable
    assert "no minimum" in verdict.message


@pytest.mark.parametrize(
    ("text", "x", "status"),
    [
        ("min abs(x^2 - 1) + x/2", [1], "local"),
        ("min abs(x) + y^3 - 3 y", [0, 1], "local"),
        ("min x + 2 y; abs(x) + abs(y) = 1", [0, -1], "local"),
        ("min 2 abs(x^2 + y^2 - 1) - x", [1, 0], "local"),
        ("min abs(x) + y^3", [0, 1e-6], "stationary"),
        ("min 2 abs(x^2 + y^2 - 1) + x", [1, 0], "stationary"),
        ("min x; abs(x^2 + y^2 - 1) <= 0", [1, 0], "stationary"),
        ("min max(x, 0) + x^3", [0], "stationary"),
    ],
)
def test_the_second_order_test(text, x, status):
    assert judge(text, x).status == status


@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_an_lp_solver(seed):
    program, x, least = least_deviations(seed)
    assert check(program, Claim("optimal", x)).status == "optimal"
    moved = x + np.random.default_rng(seed).uniform(0, 1e-4, len(x))
    is_as_good = program.objective_at(moved) - least < 1e-9
    assert (check(program, Claim("optimal", moved)).status == "optimal") == is_as_good


def test_duals_are_rates_in_the_problems_own_sense():
    verdict = judge("max min(x, 2 y); budget: x + y <= 3", [2, 1])
    assert verdict.duals["budget"] == pytest.approx(2 / 3)


def test_infeasibility_needs_convex_constraints_that_clash():
    verdict = judge(
        "min sin(x); a: norm(x, y) <= 1; b: x + y >= 2; c: x - y <= 9", [5, 5], "infeasible"
    )
    assert (verdict.status, list(verdict.clashing)) == ("infeasible", ["a", "b"])
    assert judge("min x; norm(x, y) <= 1; x + y >= 1.4", [5, 5], "infeasible").status == "failed"
    assert judge("min x; abs(x) >= 1; x <= 0.5", [0], "infeasible").status == "failed"


@pytest.mark.parametrize(
    ("text", "ray", "status"),
    [
        ("min abs(x - 3 y) - y", [1, 0.33333333], "unbounded"),
        ("min norm(x, y) - 2 x; abs(y) <= 1", [1, 0], "unbounded"),
        ("min abs(x) - log(y + 1)", [0, 1], "unbounded"),
        ("min max(-x, -1e30) + abs(y)", [1, 0], "failed"),
        ("min abs(y) - x + 1e-30 x^2", [1, 0], "failed"),
        ("min abs(y) + exp(-x)", [1, 0], "failed"),
        ("min -x; abs(y) + 1e-12 x <= 1", [1, 0], "failed"),
        ("min abs(y) - x + sin(sqrt(1e20 - x))", [1, 0], "failed"),
    ],
)
def test_rays(text, ray, status):
    assert judge(text, [0, 0], "unbounded", ray).status == status
