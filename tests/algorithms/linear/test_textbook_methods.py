"""What the dual, enumerating and interior methods have in common."""

from functools import cache

import pytest

import optstudio
from optstudio.algorithms.method import find_method
from tests.support.linear import BEALE, klee_minty, random_lp
from tests.support.runs import run

EXACT = ["dual-simplex", "primal-dual-simplex", "vertex-enumeration"]
ROUNDING = ["karmarkar", "ellipsoid"]
case_of = cache(random_lp)


@pytest.mark.parametrize("method", EXACT + ROUNDING)
def test_agrees_with_highs_on_random_programs(method):
    seen = set()
    for seed in range(100 if "simplex" in method else 40):
        case = case_of(seed)
        result = optstudio.solve(optstudio.parse(case.text), method)
        seen.add(case.status)
        assert result.status == case.status, case.text
        assert result.objective == pytest.approx(case.objective), case.text
        assert result.certificate.get("arithmetic", "exact") == "exact"
    assert len(seen) == 3


@pytest.mark.parametrize("method", EXACT + ROUNDING)
@pytest.mark.parametrize(
    ("text", "value"),
    [
        (BEALE, -0.05),
        (klee_minty(4), 1e6),
        ("min x + y\n x + y >= 1", 1),
        ("min x + y\n x + y <= 0\n x, y >= 0", 0),
        ("min x\n x >= 3", 3),
        ("min x + y\n x + y = 3\n 2x + 2y = 6\n x - y = 1", 3),
        ("min 0 x + 5\n x + y <= 1", 5),
        ("max x\n x - 1000 y <= 0\n y - 1000 w <= 0\n w <= 1\n x, y, w >= 0", 1e6),
        ("min x\n x - 100 y >= 0\n y - 100 w >= 0\n w >= 1\n x, y >= 0", 1e4),
        ("max 1e-7 x + 3e-7 y\n 1e6 x + 2e6 y <= 4e6\n x, y >= 0", 6e-7),
        ("max x + y\n sqrt(2) x + y <= 2\n x, y >= 0", 2),
    ],
)
def test_awkward_programs(method, text, value):
    result, _ = run(text, method)
    assert (result.status, result.objective) == ("optimal", pytest.approx(value, abs=1e-15))


@pytest.mark.parametrize("method", EXACT + ROUNDING)
def test_equations_without_a_solution_are_proved_so(method):
    result, _ = run("min x\n a: x + y = 1\n b: 2x + 2y = 3", method)
    assert result.status == "infeasible" and result.certificate["clashing"] == ["a", "b"]


@pytest.mark.parametrize("method", EXACT + ROUNDING)
def test_a_large_program_is_refused(method):
    program = optstudio.parse("min x[1]\n x[i] + x[i + 1] >= 1 for i in 1..250")
    assert "at most" in find_method(method).refusal(program)
