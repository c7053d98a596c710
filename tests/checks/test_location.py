"""Attempts to get a false answer past the checks of location problems."""

import itertools
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import optstudio
from optstudio.algorithms.location.discrete_location import discrete_location
from optstudio.algorithms.location.line_fit import line_fit
from optstudio.checks.verdict import check
from optstudio.model.claim import Claim
from optstudio.model.location.discrete import ProofNode
from tests.support.location import DISTANCES, points_line, text_of

SITES = np.array([(0, 0), (7, 1), (1, 5), (6, 6), (3, -2)])
LAKE = "site (0, 0)\nforbid (-3, -2) (1, -2) (1, 4) (-3, 4)"


def status(text, x, outcome="optimal"):
    return check(optstudio.parse(text), Claim(outcome, None if x is None else np.array(x))).status


def claim_of(run):
    try:
        while True:
            next(run)
    except StopIteration as ended:
        return ended.value


@pytest.mark.parametrize("distance", DISTANCES)
@pytest.mark.parametrize("objective", ["sum", "max"])
@pytest.mark.parametrize("unit", [1e-20, 1, 1e20])
def test_a_point_beside_the_optimum_is_rejected(distance, objective, unit):
    problem = optstudio.parse(text_of(SITES * unit, [2, 1, 1, 2, 1], distance, objective))
    best = optstudio.solve(problem)
    for way in [(1, 0), (0, -1), (-1, 1), (1, 1)]:
        x = best.verdict.x.astype(float) + 0.01 * unit * np.array(way)
        is_worse = problem.value_at(x) > best.objective * (1 + 2e-9)
        assert check(problem, Claim("optimal", x)).status == ("failed" if is_worse else "optimal")


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("site (0, 0) weight 1e12\nsite (1, 0)", (1e-14, 0.0)),  # near is not enough
        ("site (1e9, 0) weight 1.001\nsite (1000000001, 0)", (1e9 + 1, 0.0)),  # a flat valley
        ("site (0, 0)\nsite (0, 0)\nsite (1, 0)", (1e200, 0.0)),
        ("site (0, 0)\nsite (1, 0)", (np.nan, 0.0)),
        ("site (0, 0)\nsite (1, 0)", None),
        ("distance l1\nobjective max\nsite (0, 0)\nsite (2, 2)", (Fraction(1), Fraction(2))),
        (LAKE, (0.0, 0.0)),  # forbidden
        (LAKE, (1 - 1e-9, 0.0)),
        ("site (0, 0)\nforbid (-1e18, -1) (1e18, -1) (1e18, 1) (-1e18, 1)", (0.0, 0.0)),
        (LAKE, (0.0, -2.0)),  # a local optimum on the wrong shore
        (LAKE + "\nforbid (1, -9) (9, -9) (9, 9) (1, 9)", (0.0, -2.0)),  # the seam is better
        ("locate 2\n" + LAKE, (0.0, 0.0, 5.0, 5.0)),
        ("site (0, 0)\ncandidate (1, 1)", (0.0, 0.0)),
        ("locate 2\nsite (0, 0)\ncandidate (1, 1)\ncandidate (2, 2)", (1.0, 1.0, 1.0, 1.0)),
        ("locate line\nsite (0, 0)", (0.0, 0.0, 0.0)),
        ("locate line\ndistance vertical\nsite (1, 0)\nsite (1, 1)\nsite (1, 1)", (1e15, -1e15)),
    ],
)
def test_false_optima_are_rejected(text, x):
    with np.errstate(all="ignore"):
        assert status(text, x) == "failed"


def test_a_heuristic_is_never_called_optimal_on_its_word():
    assert status(text_of(SITES, locate=2), (0.0, 0.0, 6.0, 6.0)) == "feasible"
    assert status("site (0, 0)\ncandidate (1, 1)", None, "infeasible") == "failed"


@pytest.mark.parametrize("objective", ["sum", "max"])
def test_no_tree_proves_a_worse_choice(objective):
    random = np.random.default_rng(0)
    sites = random.normal(size=(9, 2))
    more = [points_line("candidate", [site]) for site in sites]
    problem = optstudio.parse(text_of(sites, None, "l2", objective, 2, more))
    true = claim_of(discrete_location(problem))
    best, prices = check(problem, true).objective, np.ones(9)
    forged = [
        true.evidence["tree"],
        [],
        [ProofNode(prices * 1e17)],
        [ProofNode(prices * np.nan)],
        [ProofNode(prices, closed=range(8)), ProofNode(prices)],
        [ProofNode(prices, opened=range(3)), ProofNode(prices)],
        [ProofNode(prices, split=0), ProofNode(prices)],
    ]
    for chosen, tree in itertools.product(itertools.combinations(range(9), 2), forged):
        verdict = check(
            problem, Claim("optimal", problem.point_of(chosen), evidence={"tree": tree})
        )
        assert verdict.status == "failed" or verdict.objective == best


@pytest.mark.parametrize("distance", ["vertical", "vertical^2", "l2", "l2^2"])
@pytest.mark.parametrize("objective", ["sum", "max"])
def test_no_forces_prove_a_worse_line(distance, objective):
    problem = optstudio.parse(text_of(SITES, [2, 1, 1, 2, 1], distance, objective, "line"))
    true, random = claim_of(line_fit(problem)), np.random.default_rng(0)
    assert check(problem, true).status == "optimal"
    huge = {"forces": [lambda: random.normal(0, 1e6, 5)] * 50}
    for evidence, shift in itertools.product([true.evidence, huge], np.eye(len(true.x)) * 0.01):
        worse = replace(true, x=true.x + shift, evidence=evidence)
        assert check(problem, worse).status == "failed"
