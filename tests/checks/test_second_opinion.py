"""Verdicts beyond the test for a stationary point, and the cases that must not get them."""

import math

import pytest

import optstudio

WEBER = "min 3sqrt(x^2 + y^2) + sqrt((x - 1)^2 + y^2) + sqrt(x^2 + (y - 1)^2)"


def solved(text, method="auto"):
    return optstudio.solve(optstudio.parse(text.replace("; ", "\n")), method)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("min sqrt(x^2 + y^2); start x = 1, y = 2", 0),
        ("min (4x^2 + (y - 1)^2)^0.5 + x", 0),
        (f"{WEBER}; start x = 1, y = 2", 2),
        (f"{WEBER}; x + y <= 4", 2),
        (WEBER.replace("3sqrt", "sqrt"), math.sqrt(2 + math.sqrt(3))),
        ("min t; sqrt(x^2 + y^2) <= t; start x = 1, y = 1, t = 3", 0),
    ],
)
def test_a_root_of_squares_is_solved_as_a_norm(text, value):
    result = solved(text)
    assert (result.status, result.objective) == ("optimal", pytest.approx(value, abs=1e-7))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("min sqrt(x); x >= 0", 0),
        ("min x^1.5 + x; start x = 1", 0),
    ],
)
def test_the_end_of_the_range_is_optimal(text, value):
    result = solved(text)
    assert (result.status, result.objective) == ("optimal", pytest.approx(value, abs=1e-15))


@pytest.mark.parametrize("text", ["min (x^2 - 1)^2", "min (x^2 - 2)^2 + 3; x >= 0.5", "max sin(x)"])
def test_meeting_the_end_of_the_range_up_to_rounding_is_only_remarked_on(text):
    result = solved(text)
    assert result.status == "local" and "cannot pass" in result.verdict.proof


@pytest.mark.parametrize(
    ("objective", "remark"),
    [
        ("1e-30((x^2 - 1)^2 + (x - 1)^2/10)", "is within 3.9e-31 of that"),
        ("(x^2 - 1)^2 + 1e-22(x - 1)^2", "is within 4e-22 of that"),
        ("(x^2 - 1)^2 + x^2/10", "Another start may lead to a better one"),
    ],
)
def test_a_small_value_is_not_the_end_of_the_range(objective, remark):
    result = solved(f"min {objective}; start x = -1.1")
    assert result.status == "local" and remark in result.verdict.proof.replace("−", "-")


@pytest.mark.parametrize(
    "text",
    [
        "min x + y; x^2 + y^2 <= 1; x + y >= 3",
        "min x; x^2 + y^2 <= 1; (x - 3)^2 + y^2 <= 1",
        "min x*y; x^2 + y^2 = 1; x >= 2",
        "min x; exp(x) <= -1",
        "min x; sin(x) >= 2",
    ],
)
def test_curved_constraints_are_proved_infeasible(text):
    assert solved(text).status == "infeasible"


@pytest.mark.parametrize(
    "text",
    [
        "max x + y; y >= x^2",
        "max log(x); x >= 1",
        "max x*y*z; x, y, z >= 1",
        "min x^3 + y^2; x + y <= 1",
        "min x + exp(y)",
        "min x - exp(x); start x = 1",
    ],
)
def test_a_ray_proves_a_curved_problem_unbounded(text):
    assert solved(text).status == "unbounded"


@pytest.mark.parametrize(
    ("text", "method"),
    [
        ("min 1/x; x >= 1", "sqp"),
        ("min x; x*y >= 1; x, y >= 0", "sqp"),
        ("max x; 1e-40x^2 <= 1", "sqp"),
        ("min 1e-40x^4 - x^3; x >= 1", "sqp"),
        ("min x; x^3 - 3x >= 30; start x = -1", "sqp"),
    ],
)
def test_a_breakdown_alone_proves_nothing(text, method):
    assert solved(text, method).status not in ("infeasible", "unbounded")


@pytest.mark.parametrize(
    ("text", "method"),
    [
        ("min norm(x, 1) - x", "bundle"),
        ("min (y + 3)^2 - 2x + y + 2sqrt(y^2 + (x + 5y)^2); start x = 3, y = 3", "trust-region"),
        ("min (x - y)^2 - 1e-11y; x >= 0", "barrier"),
        ("min (x - y)^2 - 1e-11y; x >= 0", "penalty"),
        ("min 1e8(x - y)^2 - 1e-7(x + y); 0 <= x <= 5e8; y >= 0", "barrier"),
        ("min sin(1e100 x); start x = 1", "trust-region"),
        ("min sin(1e100 x); x >= 0; start x = 1", "sqp"),
    ],
)
def test_rounding_is_no_minimum(text, method):
    assert solved(text, method).status not in ("optimal", "local")
