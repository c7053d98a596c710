from fractions import Fraction

import numpy as np
import pytest

import optstudio
from optstudio.checks.verdict import check
from optstudio.model.claim import Claim
from tests.support.networks import MAX_FLOW, MIN_COST, TRANSPORT

PATH = MIN_COST.replace("minimize cost", "shortest path s -> t")
LOOP = "network\narc a -> b cost 1\narc b -> a cost -2 capacity 9\narc b -> a cost -1"
ASIDE = "network\narc s -> t\nedge a - b cost -1\narc s -> a\nshortest path s -> t"
BEST, PRICES = [2, 2, 2, 0, 4], [4, 2, 1, 0]
TINY = Fraction(1, 10**40)


def status(text, outcome, x=None, **evidence):
    point = None if x is None else np.array(x, dtype=object)
    return check(optstudio.parse(text), Claim(outcome, point, evidence=evidence)).status


def test_true_claims_pass():
    assert status(MIN_COST, "optimal", BEST, potentials=PRICES) == "optimal"
    assert status(MAX_FLOW, "optimal", [3, 2, 1, 2, 3], cut={0}) == "optimal"
    assert status(PATH, "optimal", [0, 1, 0, 0, 1], potentials=[0, -2, -2, -3]) == "optimal"
    prices = [-6, 0, -9, -12, -13, 0]
    assert status(TRANSPORT, "optimal", [0, 20, 0, 10, 5, 15], potentials=prices) == "optimal"


@pytest.mark.parametrize(
    ("text", "outcome", "x", "evidence"),
    [
        (MIN_COST, "optimal", [2, 2, 0, 2, 2], {"potentials": PRICES}),
        (MIN_COST, "optimal", [2, 2, 2 - TINY, TINY, 4 - TINY], {"potentials": PRICES}),
        (MIN_COST, "optimal", [0, 4, 0, 0, 4], {"potentials": [3, 1, 1, 0]}),
        (MIN_COST, "optimal", [0] * 5, {"potentials": [0] * 4}),
        (MIN_COST, "optimal", BEST, {"potentials": [np.nan] * 4}),
        (MIN_COST, "optimal", BEST, {}),
        (MIN_COST, "optimal", None, {"potentials": PRICES}),
        (MIN_COST, "infeasible", None, {"cut": {0}}),
        (MIN_COST, "infeasible", None, {"cut": set()}),
        (LOOP, "unbounded", [0, 0, 0], {"arcs": [0, 1]}),
        (LOOP, "unbounded", [0, 0, 0], {"arcs": [0, 2]}),
        (LOOP, "unbounded", [0, 0, 0], {"arcs": [2]}),
        (MAX_FLOW, "optimal", [2, 2, 0, 2, 2], {"cut": {0}}),
        (MAX_FLOW, "optimal", [0] * 5, {"cut": {0, 1, 2, 3}}),
        (MAX_FLOW, "optimal", [3, 2, 0, 2, 3], {"cut": {0}}),
        (MAX_FLOW, "unbounded", [0] * 5, {"arcs": [0, 3]}),
        (MAX_FLOW, "infeasible", None, {"cut": {1}}),
        (PATH, "optimal", [1, 0, 0, 1, 0], {"potentials": [0, -2, -4, -5]}),
        (PATH, "optimal", [1, 0, 0, 1, 0], {"potentials": [0, -2, None, -5]}),
        (PATH, "infeasible", None, {}),
        (ASIDE, "unbounded", None, {"arcs": [1, 2]}),
        (TRANSPORT, "optimal", [10, 10, 0, 0, 15, 15], {"potentials": [-6, 0, -9, -12, -13, 0]}),
        (TRANSPORT, "optimal", [0] * 6, {"potentials": [0] * 6}),
        (TRANSPORT, "infeasible", None, {"cut": set()}),
        ("transport\nsupply 2 1\ndemand 1\n5\n1", "optimal", [1, 0], {"potentials": [3, -1, 0, 0]}),
        ("game\n1 -1\n-1 1", "optimal", [1, 0, 1, 0], {}),
        ("game\n1 -1\n-1 1", "optimal", [1, 1, 1, 1], {}),
        ("game\n1e-12 0 1e12\n0 1e-12 1e12", "optimal", [0.6, 0.4, 0.5, 0.5, 0.0], {}),
    ],
)
def test_false_claims_fail(text, outcome, x, evidence):
    assert status(text, outcome, x, **evidence) == "failed"
