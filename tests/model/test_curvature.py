import random

import numpy as np
import pytest

import optstudio
from optstudio.model.curvature import curvature, is_convex
from optstudio.model.errors import InputError

CONVEX = [
    "min x^2 - 2 x y + y^2",
    "min x^2 + x y + y^2 + abs(x) + exp(y)",
    "min max(x^2 + y^4, (2 - x)^2, 2 exp(y - x))",
    "min x^3; x >= 0",
    "min (x - 0.1)^3 + 1/(3x - 0.3); x >= 0.1",
    "min 1/x - log(x)",
    "min sqrt(1 + x^2 + (x - y)^2)",
    "min (abs(x)^3 + abs(y)^3)^(1/3)",
    "min log(exp(x) + 2 exp(y^2) + 1)",
    "min x log(x) + (1 - x) log(1 - x)",
    "min x log(x/y); y >= 0",
    "min (x^2 + z^2)/y; y >= 0",
    "min 1/(x y); x, y >= 0",
    "min x^4 - 2x^3 + 3x^2",
    "min (x^2 - 2x + 2)^2",
    "min 2^x + 0.5^y + cosh(x)",
    "min norm(x - 1, abs(y) + 1)",
    "max x^0.3 y^0.7; x + y <= 1",
    "max sqrt(x y); x, y >= 0",
    "max x/(1 + x); x >= 0",
    "max sin(x); 0 <= x <= pi",
    "max min(x, log(y)); x^2 + y^2 <= 4; sqrt(y) >= x",
]
UNPROVED = [
    "min x^3",
    "min 1/x",
    "min 1/x^2",
    "min x^-2",
    "min x^2 + y^2 - 2.00000000000000000001 x y",
    "min 1e12 x^2 - 1e-12 y^2",
    "min 1e12 x^2 + 1e-12 y^2 + 2.001 x y",
    "min (x^2 - 1)^2",
    "min (x^2 - 1)^1.5",
    "min sqrt(x^2 - 1)",
    "min sqrt(abs(x))",
    "min abs(abs(x) - 1)",
    "min x^4 - 2x^3 + 1.49 x^2",
    "min (x - y - 1)^3; x >= 1e20; y <= 1e20",
    "max sqrt(x y)",
    "max x^0.5 y^0.51",
    "max abs(x); 0 <= x <= 1",
    "max sin(x); 0 <= x <= 3.2",
    "min x; x^2 + y^2 = 1",
    "min x; x^2 >= 1",
    "min x^2; integer x",
]


def parse(text):
    return optstudio.parse(text.replace("; ", "\n"))


@pytest.mark.parametrize("text", CONVEX)
def test_proves(text):
    assert is_convex(parse(text))


@pytest.mark.parametrize("text", UNPROVED)
def test_does_not_prove(text):
    assert not is_convex(parse(text))


@pytest.mark.parametrize("size", [30, 100, 400])
def test_a_singular_chain_is_convex_until_it_is_bent(size):
    chain = f"min sum(x[i]^2 - 2 x[i] x[i+1] + x[i+1]^2 for i in 1..{size})"
    assert is_convex(parse(chain))
    assert not is_convex(parse(f"{chain} - 1e-7 x[1]^2"))


def random_expression(rng, depth):
    if depth == 0:
        return rng.choice(["x", "y", "x", "(x + y)", "(2 - x)", "(x - 2y + 1)", "(y + 3)", "2"])
    a, b = random_expression(rng, depth - 1), random_expression(rng, rng.randrange(depth))
    unary = "sqrt exp log abs sin cos tan asin acos atan sinh cosh tanh erf".split()  # noqa: SIM905
    p, q = (
        rng.choice(["2", "3", "4", "-1", "-2", "-3", "0.5", "1.5", "-0.5", "0.3"]) for _ in "pq"
    )
    forms = [
        *(f"{rng.choice(unary)}({a})" for _ in range(4)),
        *(f"({a} {sign} {b})" for sign in "+-*/"),
        *(f"{name}({a}, {b})" for name in ("max", "min", "norm")),
        *(f"({a})^({p})", f"(-{a})", f"(-3/{a})", f"(0.5^({a}))", f"(({a})^({p}) * ({b})^({q}))"),
        *(f"(({a})^({p}) + ({b})^({p}))^({q})", f"({a} * log({b}))", f"log(exp({a}) + exp({b}))"),
    ]
    return rng.choice(forms)


def test_no_chord_or_value_contradicts_a_proof(count=1500):
    rng, points, proved = random.Random(1), np.random.default_rng(1), 0
    boxes = [(-9e99, 9e99), (0, 9e99), (-9e99, 0), (0, 1), (-1, 2), (0.5, 3), (-3, -1)]
    for _ in range(count):
        box = np.array([rng.choice(boxes), rng.choice(boxes)])
        bounds = [
            f"{name} {sign} {end}"
            for name, ends in zip("xy", box, strict=True)
            for sign, end in zip((">=", "<="), ends, strict=True)
            if abs(end) < 100
        ]
        text = "; ".join(
            [f"min {random_expression(rng, rng.randint(1, 3))}", "x + y <= 99", *bounds]
        )
        try:
            program = parse(text)
        except InputError:
            continue
        shape = curvature(program, program.objective)
        low, high = np.clip(box, -5, 5).T[:, :, None]
        a, b = points.uniform(low, high, (2, 2, 200))
        fa, fb, middle = (program.objective_tape(p)[0] + 0 * p[0] for p in (a, b, (a + b) / 2))
        kept = (np.abs(fa) < 1e100) & (np.abs(fb) < 1e100)
        fa, fb, middle = fa[kept], fb[kept], middle[kept]
        slack = 1e-9 * (1 + np.abs(fa) + np.abs(fb))
        assert ((fa >= float(shape.low) - slack) & (fa <= float(shape.high) + slack)).all(), text
        assert not shape.convex or (middle <= (fa + fb) / 2 + slack).all(), text
        assert not shape.concave or (middle >= (fa + fb) / 2 - slack).all(), text
        proved += shape.known
    assert proved > count / 5
