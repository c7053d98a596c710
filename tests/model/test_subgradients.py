import numpy as np
import pytest

from optstudio.model.subgradients import Subgradients
from tests.support.nonsmooth import parse


def oracle_of(text):
    program = parse(f"min {text}; x + y <= 99")
    return program, Subgradients(program, program.objective)


@pytest.mark.parametrize(
    "text",
    [
        "norm(x, y) + x/2",
        "sqrt(x^2 + 2 y^2) - y",
        "(abs(x)^3 + abs(y)^3)^(1/3)",
        "max(x, y, -x - y) + abs(x - y)",
        "exp(abs(x)) + max(0, x + y)^2 - min(x, y)",
        "abs(max(x, 0)) + norm(abs(x), y)",
    ],
)
def test_the_plane_at_a_kink_stays_below(text):
    program, oracle = oracle_of(text)
    value, s = oracle(np.zeros(2))
    points = np.random.default_rng(0).normal(size=(2, 500)) * np.logspace(-3, 0, 500)
    assert (program.objective_tape(points)[0] >= value + s @ points - 1e-12).all()


@pytest.mark.parametrize(
    "text",
    [
        "sin(x) cos(y) tan(x y) + asin(x) - acos(y)/atan(y)",
        "x^y + 2^x + log(x) log10(y) + sqrt(y) + erf(x) + sinh(x) + cosh(y) tanh(x)",
        "sum(abs(x - k y) + k for k in 1..12) + 3 x - y",
    ],
)
def test_it_is_the_gradient_where_there_is_one(text):
    program, oracle = oracle_of(text)
    x, f = np.array([0.3, 0.7]), program.objective_at
    value, s = oracle(x)
    assert value == pytest.approx(f(x))
    assert s == pytest.approx([(f(x + h) - f(x - h)) / 2e-6 for h in 1e-6 * np.eye(2)], rel=1e-6)


def test_no_finite_slope_is_made_up_on_the_edge_of_the_domain():
    assert not np.isfinite(oracle_of("-sqrt(x y)")[1](np.zeros(2))[1]).all()
    assert np.isnan(oracle_of("max(1, log(x)) + y")[1](-np.ones(2))[0])
