import numpy as np
import pytest

from optstudio import parse
from optstudio.model.derivatives import Oracle, graphs
from optstudio.model.expressions import UNARY_FUNCTIONS
from optstudio.model.start import start_point


def differences(function, x, h=1e-6):
    return np.array([(function(x + h * e) - function(x - h * e)) / (2 * h) for e in np.eye(len(x))])


@pytest.mark.parametrize("function", UNARY_FUNCTIONS)
def test_derivatives_agree_with_differences_of_the_numpy_values(function):
    program = parse(f"max {function}(x y) / (1 + y^3) + x^y\n norm(x, y) + max(x, y) y <= 9")
    f, x = Oracle(program), np.array([0.4, 0.7])
    assert f.value(x) == pytest.approx(-program.objective_at(x))
    assert f.gradient(x) == pytest.approx(-differences(program.objective_at, x), abs=1e-7)
    assert f.hessian(x) == pytest.approx(differences(f.gradient, x), abs=1e-6)
    assert f.jacobian(x, sparse=True).toarray() == pytest.approx(differences(program.rows_at, x).T)


def test_a_deep_chain_of_lets_needs_no_recursion():
    program = parse("let s[0] = x\nlet s[i] = sin(s[i - 1]) for i in 1..5000\nmin s[5000]")
    assert Oracle(program).value(np.ones(1)) == pytest.approx(program.objective_at(np.ones(1)))


@pytest.mark.parametrize(
    "text", ["min x - log(x)", "min 1/x + sqrt(y - 3)", "min -log(x) - log(1 - x)"]
)
def test_the_default_start_is_inside_the_domain(text):
    program = parse(text)
    assert np.isfinite(Oracle(program).gradient(start_point(program))).all()


def test_a_given_start_is_kept_and_the_rest_respects_bounds():
    assert start_point(parse("min x^2 + y^2\nx, y >= 2\nstart x = -1")).tolist() == [-1, 2]


def test_texts_share_their_derivatives_only_if_the_functions_are_the_same():
    first = graphs(parse("min (x - 1)^2 + sin(y)\nstart x = 1"))
    assert graphs(parse("min (x - 1)^2 + sin(y)\nstart x = 2\ny >= 0")) is first
    for other in ("min (x - 2)^2 + sin(y)", "min (y - 1)^2 + sin(x)", "max (x - 1)^2 + sin(y)"):
        assert graphs(parse(other)) is not first
