import numpy as np
import pytest

from optstudio import parse
from optstudio.checks.verdict import check
from optstudio.model.claim import Claim
from tests.support.runs import run


def judge(text, *x, outcome="optimal", ray=None):
    with np.errstate(all="ignore"):
        return check(parse(text), Claim(outcome, np.array(x, dtype=float), ray=ray))


@pytest.mark.parametrize("scale", ["1e-30", "1", "1e30"])
@pytest.mark.parametrize(
    ("function", "x", "status", "point"),
    [
        ("(x - 1)^2 + (y - x)^2", (1, 1), "optimal", "minimum"),
        ("(x + y - 1)^2", (0.3, 0.7), "optimal", "undecided"),
        ("x^4", (0,), "optimal", "undecided"),
        ("(x - 1)^4", (1 + 1e-7,), "optimal", "undecided"),
        ("cos(x)", (np.pi,), "local", "minimum"),
        ("x^3 - 3 x", (1,), "local", "minimum"),
        ("x^3 - 3 x + 1e-18 (y - 1)^2", (1, 1), "local", "minimum"),
        ("cos(x) + cos(y)", (0, 0), "stationary", "maximum"),
        ("cos(x) + cos(y)", (0, np.pi), "stationary", "saddle"),
        ("x y", (0, 0), "stationary", "saddle"),
        ("-x^4", (0,), "stationary", "maximum"),
        ("x^3", (0,), "stationary", "saddle"),
        ("(x - 1)^3", (1 + 1e-9,), "stationary", "saddle"),
        ("(x - 1)^3", (1 - 1e-9,), "stationary", "saddle"),
        ("x^3 - 3 x^2 + 3 x", (1 + 1e-8,), "stationary", "saddle"),
        ("x^4 + 1e9 cos(y)", (1e-9, np.pi), "stationary", "undecided"),
        ("x^2 y", (0, 0), "stationary", "saddle"),
        ("(y - x^2) (y - 2 x^2)", (0, 0), "stationary", "undecided"),
        ("(x y - 1)^2", (2, 0.5), "stationary", "undecided"),
    ],
)
def test_the_kind_of_point_does_not_depend_on_the_scale(function, x, status, point, scale):
    verdict = judge(f"min {scale} ({function})", *x)
    assert (verdict.status, verdict.certificate["point"]) == (status, point)
    assert verdict.improvable == (point in ("saddle", "maximum"))


@pytest.mark.parametrize(
    ("function", "x"),
    [
        ("1e-30 (x - 1)^2", (1.1,)),
        ("1e30 + (x - 1)^2", (0,)),
        ("(1e9 x - 1)^2", (0,)),
        ("x^4 + 1e-20 y", (0, 0)),
        ("x^2 + 1e-20 (y - 5)^2", (0, 0)),
        ("exp(-x)", (40,)),
        ("exp(-x)", (800,)),
        ("exp(-x)", (1e9,)),
        ("exp(-1e9 x)", (1e-7,)),
        ("exp(-x)^2 + y^2", (800, 0)),
        ("1/x^2", (1e100,)),
        ("tanh(x)", (-30,)),
        ("-exp(-x^2)", (40,)),
        ("sqrt(1 + x^2) - x", (1e9,)),
        ("log(1 + exp(x)) - x", (40,)),
        ("(x - y)^2 + exp(-x - y)", (20, 20)),
        ("(0.3 x - 0.7 y)^2 + exp(-x - y) + 1", (70, 30)),
        ("exp(x - 2 y) + exp(y - 2 x)", (800, 800)),
        ("(x y - 1)^2 + x^2", (1e-4, 1e4)),
        ("sqrt(x^2 + y^2) - 1.2 x + x^2", (1e-30, 2e-30)),
        ("sqrt(x) - x", (1e-100,)),
        ("tan(x)", (-np.pi / 2,)),
        ("1/(x - 1)", (1 - 2e-16,)),
        ("cosh(x - y) + 1e-12 x", (0.5, 0.5)),
        ("x^2 + y^2 - 2 x y + 1e-10 x + z^4", (-1.7e5, -1.7e5, 0)),
        ("(x - y)^2 + 1e-30 (x - 1e9)^2", (0, 0)),
        ("log(x)^2", (-1,)),
        ("x^2", (np.nan,)),
    ],
)
def test_no_false_success(function, x):
    assert judge(f"min {function}", *x).status == "failed"


@pytest.mark.parametrize("method", ["auto", "bfgs", "nelder-mead"])
@pytest.mark.parametrize("slope", ["1e-10", "1e-30"])
def test_a_quadratic_valley_with_the_slightest_slope_is_unbounded(method, slope):
    result, _ = run(f"min x^2 + y^2 - 2 x y + {slope} x\nstart x = 1", method)
    assert result.status == "unbounded" and result.certificate["ray"] == [-1, -1]


def test_the_words_follow_the_sense():
    assert "local maximum" in judge("max 3 x - x^3", 1).message
    assert "minimum, not a maximum" in judge("max cos(x)", np.pi).message
    assert "concave" in judge("max log(x) - x", 1).message


@pytest.mark.parametrize(
    ("extra", "status", "point"),
    [
        ("1 - cos(y)", "local", "minimum"),
        ("cos(y)", "stationary", "saddle"),
        ("y^3", "stationary", "saddle"),
        ("y^4", "optimal", "undecided"),
        ("exp(y - 900)", "failed", "plateau"),
        ("(y - 1)^2", "failed", None),
    ],
)
def test_one_bad_variable_among_many_is_found(extra, status, point):
    text = f"min x[1]^2 + sum((x[i] - x[i + 1])^2 for i in 1..199) + {extra}"
    verdict = judge(text, *[0] * 201)
    assert (verdict.status, verdict.certificate.get("point")) == (status, point)


def test_unbounded_needs_an_exact_proof():
    assert judge("min x^2 + y", 0, 0, outcome="unbounded", ray=[1e-9, -1]).status == "unbounded"
    for text in ("min 1e-200 x^4 - x^2", "min exp(-x)", "min -x + exp(x - 1e30)"):
        assert judge(text, 0, outcome="unbounded", ray=[1]).status == "failed"


@pytest.mark.parametrize(
    "method", ["auto", "newton", "bfgs", "cg", "nelder-mead", "golden-section"]
)
def test_runs_that_have_no_minimum_end_in_a_sentence(method):
    for function in ("exp(-x)", "-exp(x)", "1/x", "log(x)", "atan(x)", "x^3"):
        result, _ = run(f"min {function}\nstart x = 1", method, max_iterations=1000)
        assert result.status not in ("optimal", "local"), function
        assert result.status != "stationary" or "saddle" in result.message
        assert result.status != "unbounded" or function in ("x^3", "-exp(x)")
