from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import optstudio
from optstudio.algorithms.method import find_method
from optstudio.checks.verdict import check
from optstudio.model.claim import Claim
from optstudio.model.integer_proof import Combination, IntegerProof, Leaf
from optstudio.model.numbers import exact_array
from tests.support.integer import LATTICE, WITHOUT_OPTIMUM, random_ip

PROBLEM = optstudio.parse(LATTICE)


def claim_of(id):
    method = find_method(id)
    options = {option.name: option.default for option in method.options[:-1]}
    steps = method.generator(PROBLEM, **options)
    while True:
        try:
            next(steps)
        except StopIteration as ended:
            return ended.value


def by_engine(text, x, bound, outcome="optimal"):
    point = None if x is None else np.array(x, dtype=float)
    claim = Claim(outcome, point, bound=bound, evidence={"bound from": "HiGHS"})
    return check(optstudio.parse(text), claim)


def with_proof(claim, **changes):
    proof = replace(claim.evidence["proof"], **changes)
    return check(PROBLEM, replace(claim, evidence={"proof": proof}))


def test_the_certificate_says_whose_bound_it_is():
    engine, own = by_engine(LATTICE, [2, 1], -7).certificate, check(PROBLEM, claim_of("gomory"))
    assert (engine["bound_from"], engine["bound_verified"], engine["bound"]) == ("HiGHS", False, 7)
    assert own.certificate["bound_verified"] and own.certificate["arithmetic"] == "exact"


@pytest.mark.parametrize(
    ("text", "x", "bound", "cause"),
    [
        (LATTICE, [2, 0.5], -7.5, "not a whole number"),
        (LATTICE, [3, 3], -9, "violates c1"),
        (LATTICE, [2, 2], -7, "short"),
        (LATTICE, [2, 1], -6, "better than its own bound"),
        (LATTICE, [2, 1], None, "no bound"),
        (LATTICE, [2, 1], float("nan"), "no bound"),
        (LATTICE, [2, np.nan], -7, "no point"),
        ("min 1000 y + x\nx <= 1e9 y\nx >= 1\nbinary y", [1, 1e-9], 1, "violates c1"),
        ("max x\n1e9 x + y <= 2999999999\ny >= 0\ninteger x, y", [3, 0], -3, "violates c1"),
        ("max x\nx <= 2.99999999\ninteger x", [3], -3, "bounds of x"),
        ("min x + 1e12\nx >= 0\ninteger x", [1], 1e12, "short"),
        ("min 1e-12 x\nx >= 0\ninteger x", [1], 0, "short"),
        ("min x\nx >= 1e9\ninteger x", [1e9 + 1], 1e9, "short"),
        ("min x + y\nx, y >= 0\ninteger x", [0, 0.5], 0.1, "short"),
    ],
)
def test_a_false_optimum_is_rejected(text, x, bound, cause):
    verdict = by_engine(text, x, bound)
    assert verdict.status == "failed" and cause in verdict.message


def test_a_bound_is_rounded_to_the_next_value_of_the_objective():
    assert by_engine(LATTICE, [2, 1], -7.9).status == "optimal"
    assert by_engine(LATTICE, [2, 1], -8).status == "failed"


def test_a_point_without_a_closed_bound_is_only_feasible():
    verdict = by_engine(LATTICE, [2, 2], -8, "feasible")
    assert (verdict.status, verdict.objective, verdict.improvable) == ("feasible", 6, True)


def test_a_tampered_tree_is_rejected():
    claim = claim_of("branch-and-bound")
    root, *rest = tree = list(claim.evidence["proof"].tree)
    assert with_proof(claim).status == "optimal"
    nothing = Combination(exact_array([0, 0]))
    for forged in (
        tree[:-1],
        [replace(root, below=0), *rest],
        [replace(root, below=root.above), *rest],
        [replace(root, floor=1), *rest],
        [replace(root, floor=Fraction(5, 2)), *rest],
        [Leaf(nothing, is_empty=True)],
        [Leaf(nothing)],
    ):
        assert with_proof(claim, tree=forged).status == "failed"
    assert check(PROBLEM, replace(claim, x=exact_array([2, 2]))).status == "failed"
    assert check(PROBLEM, replace(claim, outcome="infeasible")).status == "failed"


@pytest.mark.parametrize("method", ["branch-and-bound", "gomory"])
def test_a_proof_does_not_hold_where_a_variable_is_continuous(method):
    mixed = optstudio.parse(LATTICE.replace("integer x1, x2", "integer x1"))
    assert "loses feasible points" in check(mixed, claim_of(method)).message


def test_a_tampered_cut_is_rejected():
    claim = claim_of("gomory")
    first, second = claim.evidence["proof"].cuts
    circular = Combination(exact_array([0, 0]), {0: Fraction(1)})
    for forged in (
        replace(first, limit=first.limit + 1),
        replace(first, floor=first.floor + 1),
        replace(first, split=first.split / 2),
        replace(first, below=circular, above=circular),
    ):
        assert with_proof(claim, cuts=[forged, second]).status == "failed"
    assert with_proof(claim, cuts=[]).status == "failed"


def test_infeasibility_needs_evidence():
    assert check(PROBLEM, Claim("infeasible")).status == "failed"
    assert (
        check(PROBLEM, Claim("infeasible", evidence={"proof": IntegerProof([])})).status == "failed"
    )
    assert by_engine(LATTICE, None, 1e20, "infeasible").status == "failed"
    assert "HiGHS" in by_engine(WITHOUT_OPTIMUM[0][0], None, np.inf, "infeasible").message


def test_a_ray_needs_an_integer_start_and_a_rational_slope():
    def status(text, x, ray):
        return check(
            optstudio.parse(text), Claim("unbounded", np.array(x), ray=np.array(ray))
        ).status

    assert status("max x\n2 x - 2 y = 1\ninteger x, y", [0.5, 0], [1.0, 1]) == "failed"
    assert status("max x\ny = sqrt(2) x\ninteger x, y", [0.0, 0], [1, 2**0.5]) == "failed"
    assert status("max x\ny = sqrt(2) x\ninteger x", [0.0, 0], [1, 2**0.5]) == "unbounded"


@pytest.mark.parametrize(("text", "status"), WITHOUT_OPTIMUM)
def test_the_engine_s_verdicts_without_an_optimum_pass(text, status):
    assert optstudio.solve(optstudio.parse(text), "highs").status == status


def test_the_engine_s_optima_pass():
    for seed in range(15):
        case = random_ip(seed, mixed=True)
        result = optstudio.solve(optstudio.parse(case.text), "highs")
        assert (result.status, result.objective) == (
            case.status,
            pytest.approx(case.objective, abs=1e-5),
        )
