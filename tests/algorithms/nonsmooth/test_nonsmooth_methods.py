from itertools import pairwise

import numpy as np
import pytest

from tests.support.nonsmooth import BOWLS, KINK, least_deviations, parse
from tests.support.runs import run

CUTTING = ["kelley", "proximal-cutting-plane", "bundle", "epigraph"]
FREE = [
    (KINK, 0),
    (BOWLS, 2),
    ("max min(x, 2 y, 10 - x - y)", 4),
    ("min 5 norm(x, y) + norm(x - 4, y) + norm(x, y - 3); start x = 2, y = 2", 7),
    ("min 1e9 + abs(x - 1) + abs(x - 2) + (y - 3)^2", 1e9 + 1),
    ("min abs(x) - log(y) + y; start y = 5", 1),
]
CONSTRAINED = [
    ("min abs(x) + 2 abs(y); x + y = 3", 3),
    ("min abs(x - 3) + abs(y - 2); x^2 + y^2 <= 1; start x = 9", 5 - 2**0.5),
    ("min x + 2 y + 3 z; norm(x, y, z) <= 1", -(14**0.5)),
    ("min abs(x - 1) - sqrt(y) + y; y >= 0; start y = 0", -0.25),
]


def solved(text, method, **options):
    return run(parse(text), method, **options)


@pytest.mark.parametrize("method", [*CUTTING, "epsilon-descent"])
@pytest.mark.parametrize(("text", "optimum"), FREE)
def test_known_optima(method, text, optimum):
    result, _ = solved(text, method)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, 1e-13, 1e-6))


@pytest.mark.parametrize("method", CUTTING)
@pytest.mark.parametrize(("text", "optimum"), CONSTRAINED)
def test_known_optima_on_a_convex_set(method, text, optimum):
    result, _ = solved(text, method)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, abs=1e-7))


@pytest.mark.parametrize("method", CUTTING)
@pytest.mark.parametrize("seed", range(3))
def test_random_problems_against_an_lp_solver(method, seed):
    program, _, least = least_deviations(seed)
    assert run(program, method)[0].objective == pytest.approx(least, abs=1e-8)


@pytest.mark.parametrize("method", ["subgradient", "dual-ascent", *CUTTING])
def test_contradictory_linear_constraints(method):
    assert solved("min abs(x); x + y >= 2; x + y <= 1", method)[0].status == "infeasible"


@pytest.mark.parametrize("method", ["kelley", "bundle", "epsilon-descent", "epigraph"])
def test_unbounded(method):
    assert solved("min abs(x - 3 y) - y", method)[0].status == "unbounded"


def test_a_subgradient_step_can_ascend_and_the_best_point_is_kept():
    result, steps = solved(KINK, "subgradient", max_iterations=1)
    assert steps[1].x == pytest.approx([1 - 5**-0.5, -2 * 5**-0.5])
    assert steps[1].objective == pytest.approx(1 + 3 * 5**-0.5)
    assert "uphill" in steps[1].explain().text
    assert (result.status, result.objective) == ("limit", 1)


def test_polyaks_step_always_nears_the_minimum():
    result, steps = solved(KINK, "subgradient", step="polyak", target="known")
    distances = [np.linalg.norm(step.x) for step in steps]
    assert result.status == "optimal" and all(b < a for a, b in pairwise(distances))


def test_polyaks_step_finds_its_own_target():
    result, _ = solved("min abs(x - 1) + 2 abs(y + x) + 3", "subgradient", step="polyak")
    assert result.objective == pytest.approx(3, abs=1e-6)


def test_subgradient_steps_are_projected():
    _, steps = solved("min abs(x - 3) + abs(y); x + y <= 1", "subgradient", max_iterations=20)
    assert all(step.x.sum() <= 1 + 1e-12 for step in steps)


def test_kelleys_bound_rises_towards_the_minimum():
    _, steps = solved(f"{BOWLS}; -3 <= x <= 3; -3 <= y <= 3", "kelley")
    bounds = [step.measures["bound"] for step in steps[1:]]
    assert all(a <= b + 1e-12 <= 2 + 1e-9 for a, b in pairwise(bounds))


def test_the_first_proximal_step_is_gamma_times_the_subgradient():
    _, steps = solved(KINK, "proximal-cutting-plane", gamma=0.25)
    assert steps[1].x == pytest.approx([0.75, -0.5])


def test_the_plain_bundle_method_answers_an_ascent_with_a_null_step():
    result, steps = solved(KINK, "bundle", proximity="fixed", memory=0)
    assert steps[1].x == pytest.approx([1, 0]) and "Null step" in steps[1].explain().text
    assert steps[2].x == pytest.approx([0, 0]) and result.status == "optimal"


@pytest.mark.parametrize("text", [BOWLS, "min max(x + 3 y, x - 3 y, 2 - x); start x = 9, y = 4"])
def test_each_move_gains_epsilon_and_the_end_is_epsilon_optimal(text):
    result, steps = solved(text, "epsilon-descent", epsilon=0.3, shrink=1)
    values = sorted({step.objective for step in steps})
    assert len(values) > 2 and all(b - a > 0.3 for a, b in pairwise(values))
    assert result.objective <= solved(text, "auto")[0].objective + 0.3


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        ("min (x - 3)^2 + (y - 2)^2; x^2 - y <= 3; y <= 1; x >= 0", 2),
        ("min x^2 + y^2; x + y = 2; x - 2 y >= 1", 26 / 9),
        ("max -x^2; x >= 1", -1),
        ("min x + 2 y; x^2 + y^2 <= 5", -5),
        ("min x^2 - y^2; x^2 + y^2 <= 1; start x = 0.5, y = 0.25", -1),
        ("min (x - 3)^2 + (y - 1)^2; max(abs(x), abs(y)) <= 1", 4),
    ],
)
def test_dual_ascent_climbs_to_the_optimum(text, optimum):
    result, steps = solved(text, "dual-ascent")
    assert result.status in ("optimal", "local")
    assert result.objective == pytest.approx(optimum, abs=1e-6)
    bounds = [result.problem.sign * (step.measures["dual bound"] - optimum) for step in steps]
    assert all(a <= b + 1e-9 <= 1e-8 for a, b in pairwise(bounds))


def test_dual_ascent_names_a_gap():
    result, _ = solved("min -x^2; 2 x + y = 1; 0 <= x <= 1; 0 <= y <= 0.5", "dual-ascent")
    assert result.status == "failed" and "duality gap" in result.message


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        ("max abs(x - 1) + abs(y); x^2 + y^2 <= 4", 1 + 8**0.5),
        ("min min((x - 1)^2 + 1, (x + 2)^2); start x = 2", 0),
        ("min 100 abs(y - x^2) + (1 - x)^2; start x = -1.2, y = 1", 0),
        ("min abs(x) y + y^2; -1 <= x <= 2", -1),
        ("min x + 2 y; abs(x) + abs(y) = 1", -2),
        ("min x^2 + 2 y^2; norm(x - 0.2, y) >= 1", 0.64),
        ("min -sin(abs(t)); -1 <= t <= 0.5", -np.sin(1)),
        ("min sum(abs(x[i]^2 - 1) + x[i]/2 for i in 1..20); start x[i] = -3 for i in 1..20", -10),
    ],
)
def test_auto_without_convexity(text, optimum):
    result, _ = solved(text, "auto")
    assert result.status in ("optimal", "local")
    assert result.objective == pytest.approx(optimum, abs=1e-6)


def test_the_smooth_problem_opens_with_the_same_optimum():
    result, steps = solved(BOWLS, "epigraph")
    smooth, _ = run(steps[0].explain().derived[0].text)
    assert smooth.problem.is_smooth and smooth.objective == pytest.approx(result.objective)


def test_convex_constraints_are_proved_to_clash_beside_others():
    text = "min sin(x); norm(x, y) <= 1; norm(x - 3, y) <= 1; abs(y) >= 0.1"
    assert solved(text, "auto")[0].status == "infeasible"


def test_a_part_that_runs_off_gives_a_ray():
    assert solved("min abs(x - 1)/2 + abs(y)/3 - norm(x, 2 y)", "epigraph")[0].status == "unbounded"
