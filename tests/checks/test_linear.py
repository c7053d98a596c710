from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from optstudio import parse
from optstudio.algorithms.linear.simplex import simplex
from optstudio.checks.verdict import check
from optstudio.model.claim import Claim
from tests.support.linear import PRODUCTION, random_lp


def claim_for(program):
    steps = simplex(program, rule="bland")
    try:
        while True:
            next(steps)
    except StopIteration as ended:
        return ended.value


def in_floats(claim):
    vectors = {name: getattr(claim, name) for name in ("x", "duals", "ray")}
    return replace(claim, **{k: v.astype(float) for k, v in vectors.items() if v is not None})


@pytest.mark.parametrize("convert", [lambda claim: claim, in_floats], ids=["exact", "floats"])
def test_no_tampering_gets_a_false_verdict_through(convert):
    rejected = 0
    for seed in range(150):
        case, random = random_lp(seed), np.random.default_rng(seed)
        program = parse(case.text)
        honest = claim_for(program)
        assert check(program, convert(honest)).status == case.status

        def noise(size, random=random):
            return random.integers(-2, 3, size).astype(object) * Fraction(1, 2)

        n, m = len(program.variables), len(program.rows)
        x = noise(n) if honest.x is None else honest.x
        duals = noise(m) if honest.duals is None else honest.duals
        for forged in [
            Claim("optimal", x + noise(n), duals),
            Claim("optimal", x, duals + noise(m)),
            Claim("infeasible", duals=duals + noise(m)),
            Claim("unbounded", x, ray=noise(n)),
        ]:
            verdict = check(program, convert(forged))
            rejected += verdict.status == "failed"
            assert verdict.status in ("failed", case.status)
            if verdict.status == "optimal":
                assert float(verdict.objective) == pytest.approx(case.objective)
    assert rejected > 400


def test_an_exact_claim_gets_no_tolerance():
    program = parse(PRODUCTION)
    claim = claim_for(program)
    assert check(program, replace(claim, x=claim.x - Fraction(1, 10**30))).status == "failed"


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        (PRODUCTION, Claim("optimal", np.array([np.nan, 20]), np.array([-2.0, -1]))),
        (PRODUCTION, Claim("optimal", np.array([130.0, 20]))),
        ("min x - 1e-12 y\nx, y >= 0", Claim("optimal", np.zeros(2), np.zeros(0))),
        ("min 0 x\nx - y <= 0\nx - y >= 1", Claim("optimal", np.full(2, 1e14), np.zeros(2))),
        ("min x\n1e-9 x + 1e-9 y >= 1e-9\nx >= 0", Claim("optimal", np.zeros(2), np.zeros(1))),
        ("min x\nx - y >= 1\ny - 0.9999999999 x >= 0", Claim("infeasible", duals=np.ones(2))),
        (
            "max x\nx - y <= 0\ny - 0.99999999999 x <= 1",
            Claim("unbounded", np.zeros(2), ray=np.ones(2)),
        ),
        ("min x\nx + 1e-12 y >= 1\nx <= 0", Claim("infeasible", duals=np.ones(1))),
        (
            "max x\n1e-12 x + y <= 1\ny >= 0",
            Claim("unbounded", np.zeros(2), ray=np.array([1.0, 0])),
        ),
    ],
)
def test_scale_hides_no_false_claim(text, claim):
    assert check(parse(text), claim).status == "failed"


def test_exact_numbers_beyond_the_floats_are_checked():
    program = parse("max 1e200 x + y\n 1e-200 x + y <= 1e200\n x, y >= 0")
    assert check(program, claim_for(program)).objective == 10**600
