from itertools import pairwise

import numpy as np
import pytest

from optstudio import parse
from optstudio.algorithms.unconstrained.descent import descend, minimise
from optstudio.algorithms.unconstrained.directions import Bfgs, LimitedBfgs, Steepest
from optstudio.algorithms.unconstrained.objective import Objective
from optstudio.algorithms.unconstrained.step_rules import Armijo, Exact, WolfePowell
from optstudio.model.derivatives import Oracle
from tests.support.runs import run
from tests.support.smooth import BANANA, WITH_GRADIENTS, random_quadratic


def objective(text):
    oracle = Oracle(parse(text))
    return Objective(oracle.value, oracle.gradient, oracle.hessian)


def first_moves(directions, rule, count=15):
    f = objective(BANANA)
    moves = descend(f, f.at(np.array([-1.2, 1.0])), directions, rule)
    return f, [move for _, move in zip(range(count), moves, strict=False)]


@pytest.mark.parametrize("size", [1, 2, 3, 5, 6])
@pytest.mark.parametrize("seed", range(3))
def test_on_a_convex_quadratic_newton_takes_one_step_and_cg_takes_n(size, seed):
    text, solution = random_quadratic(size, seed)
    for method, options, steps in (
        ("newton", {}, 1),
        ("cg", {}, size),
        ("cg", {"formula": "fletcher-reeves"}, size),
        ("bfgs", {"search": "exact"}, size),
    ):
        result, _ = run(text, method, **options)
        assert (result.status, result.iterations) == ("optimal", steps), method
        assert list(result.x.values()) == pytest.approx(solution, abs=1e-8)


@pytest.mark.parametrize("directions", [Steepest, Bfgs, LimitedBfgs])
def test_armijo_takes_the_first_power_of_beta_that_falls_enough(directions):
    f, moves = first_moves(directions(), Armijo(0.3, 0.6))
    for origin, proposal, t, end, *_ in moves:
        bound = 0.3 * origin.gradient @ proposal.direction
        assert end.value <= origin.value + t * bound
        assert np.log(t) / np.log(0.6) == pytest.approx(round(np.log(t) / np.log(0.6)))
        if t < 1:
            assert f.value(origin.x + t / 0.6 * proposal.direction) > origin.value + t / 0.6 * bound


@pytest.mark.parametrize("directions", [Steepest, Bfgs, LimitedBfgs])
@pytest.mark.parametrize(("sigma", "rho"), [(1e-4, 0.9), (0.3, 0.4)])
def test_wolfe_powell_steps_meet_both_inequalities(directions, sigma, rho):
    for origin, proposal, t, end, *_ in first_moves(directions(), WolfePowell(sigma, rho))[1]:
        slope = origin.gradient @ proposal.direction
        assert end.value <= origin.value + sigma * t * slope
        assert end.gradient @ proposal.direction >= rho * slope


def test_exact_steps_end_where_the_slope_vanishes():
    for origin, proposal, _, end, *_ in first_moves(Steepest(), Exact())[1]:
        assert end.value < origin.value
        assert abs(end.gradient @ proposal.direction) <= 1e-9 * origin.gradient @ origin.gradient


def test_steepest_descent_meets_kantorovichs_bound_from_the_worst_start():
    _, steps = run("min x^2 + 9 y^2\nstart x = 9, y = 1", "gradient-descent", search="exact")
    ratios = [b.objective / a.objective for a, b in pairwise(steps[:20])]
    assert ratios == pytest.approx([0.8**2] * 19)


def test_diagonal_scaling_solves_a_separable_quadratic_at_once():
    result, _ = run("min x^2 + 900 y^2\nstart x = 9, y = 1", "gradient-descent", scaling="diagonal")
    assert (result.status, result.iterations) == ("optimal", 1)


def test_a_constant_step_is_taken_even_when_it_diverges():
    text = "min x^2\nstart x = 1"
    _, steps = run(text, "gradient-descent", search="constant", t=0.25)
    assert [step.x[0] for step in steps[:3]] == [1, 0.5, 0.25]
    result, _ = run(text, "gradient-descent", search="constant", t=1.5)
    assert result.status == "failed" and "diverge" in result.message and result.x == {"x": 1}


def test_the_bfgs_model_meets_the_secant_equation():
    for directions in (Bfgs(), LimitedBfgs(3)):
        for before, after in pairwise(first_moves(directions, WolfePowell())[1]):
            s, y = before.end.x - before.origin.x, before.end.gradient - before.origin.gradient
            assert after.proposal.hessian() @ s == pytest.approx(y, rel=1e-6)


def test_pure_newton_gives_the_textbook_iterates_and_goes_to_a_saddle():
    _, steps = run("min x - log(x)\nstart x = 0.5", "newton", search="none")
    assert [step.x[0] for step in steps[:4]] == pytest.approx([1 / 2, 3 / 4, 15 / 16, 255 / 256])
    text = "min (x^2 - 1)^2 + y^2\nstart x = 0.2, y = 1"
    assert "saddle" in run(text, "newton", search="none")[0].message
    result, steps = run(text, "newton")
    assert result.status == "local" and "sign changed" in steps[1].explain().text


def test_pure_newton_diverges_on_a_convex_function():
    result, steps = run("min sqrt(1 + x^2)\nstart x = 1.1", "newton", search="none")
    assert steps[1].x[0] == pytest.approx(-(1.1**3)) and "diverge" in result.message


def test_a_singular_hessian_ends_pure_newton_in_a_sentence():
    result, _ = run("min x^4 + x + y^2\nstart y = 1", "newton", search="none")
    assert result.status == "failed" and "singular" in result.message
    assert run("min x^4 + x + y^2\nstart y = 1", "newton")[0].status == "optimal"


@pytest.mark.parametrize("method", ["gradient-descent", "newton", "cg", "bfgs", "lbfgs"])
@pytest.mark.parametrize("search", ["armijo", "wolfe-powell", "exact", "constant"])
def test_every_direction_works_with_every_rule_and_stays_in_the_domain(method, search):
    text = "min 3 x - log(x) + y^2 + x y\nstart x = 4, y = 1"
    result, steps = run(text, method, search=search)
    assert result.status == "local" and result.x["x"] == pytest.approx(3 - 7**0.5)
    assert all(step.x[0] > 0 for step in steps)


@pytest.mark.parametrize("method", WITH_GRADIENTS)
@pytest.mark.parametrize("form", ["1e-20*({})", "1e14*({})", "1e10 + {}"])
def test_the_answer_does_not_depend_on_the_scale_of_f(method, form):
    result, _ = run("min " + form.format("(exp(x) - 2)^2 + (y - x)^2 + (y/3)^2"), method)
    reference, _ = run("min (exp(x) - 2)^2 + (y - x)^2 + (y/3)^2", "newton")
    assert result.status == "local" and result.x == pytest.approx(reference.x, abs=1e-6)


def test_a_start_outside_the_domain_is_named():
    result, _ = run("min log(x)^2\nstart x = -1", "bfgs")
    assert result.status == "failed" and "start (-1)" in result.message


def test_the_chart_shows_every_trial_with_both_lines():
    _, steps = run(BANANA, "gradient-descent", search="wolfe-powell", max_iterations=1)
    detail = steps[1].explain()
    marks, rows = detail.charts[0].marks, detail.tables[0].rows
    assert {"Armijo", "Wolfe"} <= {mark.label for mark in marks}
    assert [m.at[0] for m in marks if hasattr(m, "at")] == pytest.approx([r[0] for r in rows], 1e-3)


@pytest.mark.parametrize("has_hessian", [False, True])
def test_the_inner_minimiser_takes_plain_callables(has_hessian):
    hessian = (lambda x: np.diag(np.exp(x))) if has_hessian else None
    f = Objective(lambda x: np.sum(np.exp(x) - 2 * x), lambda x: np.exp(x) - 2, hessian)
    *_, last = minimise(f, np.array([3.0, -1.0]))
    assert last.end.x == pytest.approx([np.log(2)] * 2, abs=1e-9)
