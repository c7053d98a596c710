"""What holds for every solver in floating point."""

from functools import cache

import pytest

from tests.support.linear import random_lp
from tests.support.runs import run
from tests.support.sparse import awkward_lp, transport

SOLVERS = ["revised-simplex", "mehrotra", "highs"]
small, awkward = cache(random_lp), cache(awkward_lp)
# Rows that change nothing, but make a problem too large for fractions.
PADDING = "\n0 <= p[i] + p[i + 1] <= 9 for i in 1..70"


@pytest.mark.parametrize("method", ["revised-simplex", "mehrotra"])
def test_random_small_problems(method):
    for case in map(small, range(80)):
        result, _ = run(case.text, method)
        expected = (case.status, pytest.approx(case.objective, abs=1e-9))
        assert (result.status, result.objective) == expected, case.text


@pytest.mark.parametrize("method", SOLVERS)
def test_badly_scaled_degenerate_problems(method):
    cases = [awkward(seed) for seed in range(16)]
    assert {case.status for case in cases} == {"optimal", "infeasible", "unbounded"}
    for seed, case in enumerate(cases):
        result, _ = run(case.text, method)
        assert (result.status, result.objective) == (case.status, pytest.approx(case.objective)), (
            seed
        )


@pytest.mark.parametrize("method", SOLVERS)
def test_dependent_rows(method):
    assert run(transport(12), method)[0].objective == pytest.approx(
        run(transport(12), "highs")[0].objective
    )
    assert run(transport(12, shortage=1), method)[0].status == "infeasible"


@pytest.mark.parametrize("method", SOLVERS)
@pytest.mark.parametrize("padding", ["", PADDING], ids=["small", "large"])
@pytest.mark.parametrize("margin", ["1e-6", "1e-8", "1e-10"])
def test_a_barely_infeasible_model_is_proved_infeasible(method, padding, margin):
    text = f"max x + 2 y\n x + y <= 1\n x - y >= 1 + {margin}\n y >= 0{padding}"
    assert run(text, method)[0].status == "infeasible"


@pytest.mark.parametrize("method", SOLVERS)
@pytest.mark.parametrize("padding", ["", PADDING], ids=["small", "large"])
def test_a_barely_unbounded_model_is_never_optimal(method, padding):
    text = f"min x - 1.00000001 y\n x - y >= 0\n x, y >= 0{padding}"
    assert run(text, method)[0].status in ("unbounded", "failed")


@pytest.mark.parametrize("method", [*SOLVERS, "path-following"])
@pytest.mark.parametrize(
    ("text", "status", "objective"),
    [
        ("min x\n x >= 2\n x <= 1", "infeasible", None),
        ("min x + y\n x = 1\n y = 2", "optimal", 3),
        ("min x", "unbounded", None),
        ("min x + y\n x + y = 2", "optimal", 2),
        ("max x + y\n 0 <= x, y <= 3", "optimal", 6),
        ("max x + y\n x + 2 y <= 4e-12\n x, y >= 0", "optimal", 4e-12),
        ("max x + y\n x + 2 y <= 4e15\n x, y >= 0", "optimal", 4e15),
        ("max x + y\n x + 2 y <= 4\n x - y <= 1e30\n x, y >= 0", "optimal", 4),
    ],
)
def test_edge_cases(method, text, status, objective):
    result, _ = run(text, method)
    assert (result.status, result.objective) == (status, pytest.approx(objective, abs=1e-20))


def test_highs_reports_its_objective_while_it_runs():
    result, steps = run(transport(14), "highs")
    during = [step for step in steps[:-1] if "infeasibility" in step.measures]
    assert during[0].measures["infeasibility"] > during[-1].measures["infeasibility"] == 0
    assert during[-1].objective == pytest.approx(result.objective, rel=1e-3)
