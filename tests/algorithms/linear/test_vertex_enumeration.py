from collections import Counter

import pytest

import optstudio
from optstudio.algorithms.method import find_method
from optstudio.checks.verdict import check
from optstudio.model.claim import Claim
from optstudio.model.numbers import exact_array
from tests.support.linear import PRODUCTION
from tests.support.runs import run

QUADRILATERAL = "\n x + 2y <= 8\n 3x + y <= 9\n x, y >= 0"


def test_every_choice_of_columns_is_classified():
    result, steps = run(PRODUCTION, "vertex-enumeration")
    outcomes = Counter(row[1] for row in steps[-1].explain().tables[0].rows)
    assert outcomes == {"feasible": 5, "infeasible": 4, "singular": 1}
    assert result.iterations == 10 and result.exact == 490


@pytest.mark.parametrize(
    ("objective", "value"), [("max (x - 2)^2 + (y - 1)^2", 13), ("min -x^2 - (y - 3)^2", -18)]
)
def test_a_convex_function_is_maximised_with_a_proof(objective, value):
    result, _ = run(objective + QUADRILATERAL)
    assert (result.method, result.status, result.exact) == ("vertex-enumeration", "optimal", value)
    assert result.certificate["vertices"] == 4


def test_what_has_no_optimal_vertex_is_refused_or_fails():
    method = find_method("vertex-enumeration")
    for objective in ("min x^2 + y^2", "max x y", "max x^2 - y^2"):
        assert "convex" in method.refusal(optstudio.parse(objective + QUADRILATERAL))
    assert "linear" in method.refusal(optstudio.parse("max x^2\n x^2 + y^2 <= 1"))
    assert run("max x^2 + y^2\n x + y >= 1\n x, y >= 0", method.id)[0].status == "failed"
    assert run("max x^2\n x + y <= -1\n x, y >= 0", method.id)[0].status == "infeasible"


def test_too_many_bases_are_refused_at_once():
    program = optstudio.parse("max x[1]\n 0 <= x[i] <= 1 for i in 1..12")
    assert "bases" in find_method("vertex-enumeration").refusal(program)


@pytest.mark.parametrize(
    ("text", "x", "reason"),
    [
        ("max x^2 + y^2" + QUADRILATERAL, (2, 3), "another vertex"),
        ("max x^2 + y^2" + QUADRILATERAL, (0, 5), "no vertex"),
        ("max -(x - 1)^2 - (y - 1)^2" + QUADRILATERAL, (0, 0), "nothing shows"),
        ("max x^2 + y^2\n x, y >= 0", (0, 0), "unbounded"),
        ("max x^2 + y^2\n 0 <= x <= 1", (1, 0), "unbounded"),
    ],
)
def test_the_check_is_not_fooled(text, x, reason):
    claim = Claim("optimal", exact_array(x), evidence={"vertices": True})
    verdict = check(optstudio.parse(text), claim)
    assert verdict.status == "failed" and reason in verdict.message
