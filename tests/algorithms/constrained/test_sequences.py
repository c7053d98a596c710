"""Penalty, barrier and multiplier methods."""

import numpy as np
import pytest

import optstudio
from optstudio.display.marks import LevelSets
from optstudio.running.solving import run_to_end
from tests.support.runs import run

ONE = "min x^2\n x - 1 = 0"
DISC = "min (x - 2)^2 + 2 (y - 1.5)^2\n x^2 + y^2 <= 1\n start x = 3, y = 3"


def test_the_penalty_iterates_are_alpha_over_alpha_plus_two():
    result, steps = run(ONE, "penalty", alpha=0.5, growth=3)
    alphas = 0.5 * 3.0 ** np.arange(len(steps) - 1)
    assert [step.x[0] for step in steps[1:]] == pytest.approx(alphas / (alphas + 2), rel=1e-12)
    assert result.status == "optimal"


def test_the_penalty_comes_from_outside_and_its_condition_number_grows_like_alpha():
    _, steps = run(DISC, "penalty")
    values = [step.objective for step in steps[1:]]
    assert values == sorted(values) and all(step.measures["violation"] > 0 for step in steps)
    conditions = [step.measures["condition number"] for step in steps[-2:]]
    assert conditions[1] / conditions[0] == pytest.approx(10, rel=1e-3)


def test_the_multiplier_method_needs_no_large_alpha():
    _, steps = run(ONE, "augmented-lagrangian", alpha=8)
    assert {step.measures["α"] for step in steps[1:]} == {8}
    # The error shrinks by 2/(2 + α) in each round.
    assert [1 - step.x[0] for step in steps[1:5]] == pytest.approx(0.2 ** np.arange(1, 5))


@pytest.mark.parametrize(("kind", "power"), [("log", 1), ("inverse", 0.5)])
def test_the_barrier_follows_its_central_path(kind, power):
    _, steps = run("min x\n x >= 1\n start x = 3", "barrier", kind=kind)
    for step in steps[1:8]:
        assert step.x[0] == pytest.approx(1 + step.measures["α"] ** power)


def test_the_barrier_finds_an_interior_start_and_stays_inside():
    result, steps = run(DISC, "barrier")
    assert result.status == "optimal"
    assert all(step.x @ step.x < 1 for step in steps[1:])


def test_the_barrier_says_when_there_is_no_interior():
    result, _ = run("min x^2 + y^2\n x + y <= 1\n x + y >= 1", "barrier")
    assert result.status == "failed" and "interior" in result.message


def test_a_subproblem_without_a_minimum_is_tried_again():
    result, steps = run("min -5 x^2 + y^2\n x + y = 1\n x - y = 1", "penalty")
    assert "falls without end" in steps[1].explain().text
    assert result.objective == pytest.approx(-5)


def test_inner_steps_show_the_landscape_that_they_descend():
    trace = run_to_end(optstudio.parse(DISC), "penalty", {"alpha": 4}).trace
    inner = next(entry.step for entry in trace.entries if entry.step.inner)
    (levels,) = [mark for mark in inner.explain().marks if isinstance(mark, LevelSets)]
    heights = levels.function(np.array([[0.0, 2.0]]), np.array([[0.0]]))
    assert heights.tolist() == [[8.5, 4.5 + 4 / 2 * 3**2]]
